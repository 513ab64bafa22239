"""The outlook on data that it was not fitted to. It fits three more models, and takes about ten minutes."""

import os
from dataclasses import replace
from functools import cache

import pandas as pd

from phasewatch import load
from phasewatch.sources import LIVE_FEEDS
from tests.support import SHARED, outlook_scores
from tests.support.questions import ADMISSIONS, Asked, answers, scored, with_releases
from training.data import Data
from training.left_out import SEASONS, in_use, model_without
from training.model import all_examples
from training.sources import other_cdc_indicator, paired

# The peak's questions are all from this season.
PEAK_SEASON = "2024/25"
released, settled_feed = cache(with_releases), cache(lambda name: Data().feed("cdc", name))


def with_true_companion(then, name):
    """Of the emergency visits, only COVID-19's first releases are known, and only from June 2025."""
    visits = released("covid-ed-visits")
    if name == "covid-admissions" and then.known_on >= visits.releases.days[0].date():
        return paired(then, visits.until(then.known_on))
    return then


def with_later_companion(then, name):
    return paired(then, settled_feed(other_cdc_indicator(name)).until(then.known_on))


VARIANTS = {
    "true releases only": with_true_companion,
    "with the companion as published later": with_later_companion,
    "a single file, without releases or companion": lambda then, name: replace(then, releases=None),
}


def releases_in(season):
    """Each of the season's releases, with the name of its set and the settled series."""
    first, last = map(pd.Timestamp, SEASONS[season])
    for name in ADMISSIONS[:2]:
        settled = released(name)
        for day in settled.releases.days.date:
            then = settled.until(day)
            if first <= then.dates[-1] <= last and len(then.dates) >= 3:
                yield name, then, settled


def said_in(season, variant, questions):
    """The chances, the hub forecasts, the chances of a new peak, and the forecasts of the season's peak."""
    chances, forecasts, new_peaks, peaks = [], {}, [], {}
    for name, then, settled in releases_in(season):
        series = variant(then, name)
        asked = questions[(questions["set"] == name) & (questions["as_of"] == pd.Timestamp(then.known_on))]
        chances.append(answers([Asked(series, asked)]))
        # If a week was released twice, the later release is the one that the hubs used.
        forecasts[name, then.dates[-1]] = outlook_scores.hub_forecasts(
            series, f"wk inc {name.partition('-')[0]} hosp"
        )
        if variant is with_true_companion:
            new_peaks.append(outlook_scores.new_peaks(series, settled))
            if (name, season) == ("flu-admissions", PEAK_SEASON):
                peaks[then.dates[-1]] = outlook_scores.peak_forecasts(series)
    return chances, list(forecasts.values()), new_peaks, list(peaks.values())


def print_new_peaks(what, peaks):
    error = outlook_scores.calibration_error(peaks["chance"], peaks["came"])
    brier = ((peaks["chance"] - peaks["came"]) ** 2).mean()
    print(f"The chance of a new peak, {what}: calibration error {error:.3f}, Brier score {brier:.3f}")
    print(outlook_scores.reliability(peaks["chance"], peaks["came"]).round(2).to_string(index=False))


def united_states(examples, data):
    models = {season: model_without(season, examples, data, season == PEAK_SEASON) for season in SEASONS}
    questions = pd.read_csv(SHARED / "trends/questions.csv", parse_dates=["as_of", "date"], low_memory=False)
    for how, variant in VARIANTS.items():
        said = chances, forecasts, new_peaks, peaks = [], [], [], []
        for season, model in models.items():
            with in_use(model):
                for found, more in zip(said, said_in(season, variant, questions), strict=True):
                    found += more
        print(f"US states, each season left out in turn, {how}:")
        print(*scored(pd.concat(chances)).values(), sep="\n")
        print(*outlook_scores.scored_forecasts(pd.concat(forecasts)).values(), sep="\n", flush=True)
        if peaks:
            print(outlook_scores.at_the_top(pd.concat(forecasts), released("flu-admissions")))
            print(*outlook_scores.scored_peaks(pd.concat(peaks)).values(), sep="\n")
            print_new_peaks("US states", pd.concat(new_peaks))


def europe():
    for source in ("ecdc", "rki"):
        # The archives hold too few of these weeks' releases, so the settled values are used.
        every = [
            replace(load(source, indicator=name), releases=None) for name in LIVE_FEEDS[source].indicators
        ]
        asked = {one.indicator.name: outlook_scores.against_the_rule(one) for one in every}
        asked["all"] = together = pd.concat(asked.values())
        ratios = ", ".join(f"{name} {outlook_scores.over_the_rule(some):.2f}" for name, some in asked.items())
        error = outlook_scores.calibration_error(together["ours"], together["rose"])
        print(f"{source} from October 2025, {len(together)} questions")
        print(f"  Brier score over the rule's: {ratios}; calibration error {error:.3f}", flush=True)


def main():
    os.environ["PHASEWATCH_FEEDS"] = str(SHARED / "feeds")
    europe()
    data = Data()
    united_states(all_examples(data), data)


if __name__ == "__main__":
    main()
