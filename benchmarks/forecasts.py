"""The outlook on data that it was not fitted to. It fits two more models, and takes about ten minutes."""

import os
from dataclasses import replace

import pandas as pd

from phasewatch import load
from phasewatch.sources import LIVE_FEEDS
from tests.support import SHARED, outlook_scores
from tests.support.questions import ADMISSIONS, Asked, answers, scored, with_releases
from training.left_out import SEASONS, in_use, model_without
from training.model import all_examples
from training.sources import feed, other_cdc_indicator, paired

HALF_A_YEAR = pd.Timedelta(weeks=26)


def with_true_companion(then, name):
    """Of the emergency visits, only COVID-19's first releases are known, and only from June 2025."""
    if name == "covid-admissions" and then.known_on >= VISITS.releases.days[0].date():
        return paired(then, VISITS.until(then.known_on))
    return then


def with_later_companion(then, name):
    return paired(then, feed("cdc", other_cdc_indicator(name)).until(then.known_on))


def half_a_year_later(then, name):
    """As in the other hemisphere, where the waves do not meet Christmas."""
    releases = replace(then.releases, days=then.releases.days + HALF_A_YEAR)
    return replace(then, dates=then.dates + HALF_A_YEAR, releases=releases)


VISITS = with_releases("covid-ed-visits")
VARIANTS = {
    "true releases only": with_true_companion,
    "with the companion as published later": with_later_companion,
    "a single file, without releases or companion": lambda then, name: replace(then, releases=None),
    "no companion, and all dates moved by half a year": half_a_year_later,
}


def releases_in(season):
    """Each of the season's releases, with the name of its set and the settled series."""
    first, last = map(pd.Timestamp, SEASONS[season])
    for name in ADMISSIONS:
        settled = with_releases(name)
        for day in settled.releases.days.date:
            then = settled.until(day)
            if first <= then.dates[-1] <= last and len(then.dates) >= 3:
                yield name, then, settled


def said_in(season, variant, questions):
    """The chances, the hub forecasts and the chances of a new peak."""
    chances, forecasts, peaks = [], {}, []
    for name, then, settled in releases_in(season):
        series = variant(then, name)
        moved = series.dates[-1] - then.dates[-1]
        asked = questions[(questions["set"] == name) & (questions["as_of"] == pd.Timestamp(then.known_on))]
        chances.append(answers([Asked(series, asked.assign(date=asked["date"] + moved))]))
        rows = outlook_scores.hub_forecasts(series, f"wk inc {name.partition('-')[0]} hosp")
        # If a week was released twice, the later release is the one that the hubs used.
        forecasts[name, then.dates[-1]] = rows.assign(reference_date=rows["reference_date"] - moved)
        if variant is with_true_companion:
            peaks.append(outlook_scores.new_peaks(series, settled))
    return chances, list(forecasts.values()), peaks


def print_peaks(what, peaks):
    error = outlook_scores.calibration_error(peaks["chance"], peaks["came"])
    brier = ((peaks["chance"] - peaks["came"]) ** 2).mean()
    print(f"The chance of a new peak, {what}: calibration error {error:.3f}, Brier score {brier:.3f}")
    print(outlook_scores.reliability(peaks["chance"], peaks["came"]).round(2).to_string(index=False))


def united_states():
    examples = all_examples()
    models = {season: model_without(season, examples) for season in SEASONS}
    questions = pd.read_csv(SHARED / "trends/questions.csv", parse_dates=["as_of", "date"], low_memory=False)
    for how, variant in VARIANTS.items():
        chances, forecasts, peaks = [], [], []
        for season, model in models.items():
            with in_use(model):
                for found, more in zip(
                    (chances, forecasts, peaks), said_in(season, variant, questions), strict=True
                ):
                    found += more
        print(f"US states, each season left out in turn, {how}:")
        print(*scored(pd.concat(chances)).values(), sep="\n")
        print(*outlook_scores.scored_forecasts(pd.concat(forecasts)).values(), sep="\n", flush=True)
        if peaks:
            print_peaks("US states", pd.concat(peaks))


def europe():
    peaks = []
    for source in ("ecdc", "rki"):
        every = [load(source, indicator=name) for name in LIVE_FEEDS[source].indicators]
        for pooling in (True, False):
            asked = {
                one.indicator.name: outlook_scores.against_the_rule(one, pooling=pooling) for one in every
            }
            asked["all"] = together = pd.concat(asked.values())
            ratios = ", ".join(
                f"{name} {outlook_scores.over_the_rule(some):.2f}" for name, some in asked.items()
            )
            error = outlook_scores.calibration_error(together["ours"], together["rose"])
            print(f"{source} from October 2025, pooling {pooling}, {len(together)} questions")
            print(f"  Brier score over the rule's: {ratios}; calibration error {error:.3f}", flush=True)
        for series in every:
            for day in series.dates[series.dates >= outlook_scores.LEFT_OUT_FROM][:-4]:
                peaks.append(outlook_scores.new_peaks(series.until(day.date()), series))
    print_peaks("ecdc and rki", pd.concat(peaks))


def main():
    os.environ["PHASEWATCH_FEEDS"] = str(SHARED / "feeds")
    europe()
    united_states()


if __name__ == "__main__":
    main()
