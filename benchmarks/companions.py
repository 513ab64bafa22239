"""Which companion helps each of ECDC's and RKI's indicators, in two seasons that are left out in turn."""

import pandas as pd

from phasewatch.sources import LIVE_FEEDS
from tests.support.outlook_scores import against_the_rule, over_the_rule
from training.data import Data
from training.left_out import SEASONS, in_use, model_without
from training.model import all_examples
from training.sources import paired


def candidates(source, name):
    """The indicators of the same pathogen, and those of no one pathogen. For those, also influenza's."""
    indicators = LIVE_FEEDS[source].indicators
    related = (
        "",
        indicators[name].pathogen or indicators[next(one for one in indicators if "flu" in one)].pathogen,
    )
    return [other for other, one in indicators.items() if other != name and one.pathogen in related]


def main():
    data = Data()
    examples, asked = all_examples(data), {}
    for season, span in SEASONS.items():
        with in_use(model_without(season, examples, data)):
            for source in ("ecdc", "rki"):
                for name in LIVE_FEEDS[source].indicators:
                    for other in (None, *candidates(source, name)):
                        series = paired(data.feed(source, name), other and data.feed(source, other))
                        found = asked.setdefault(f"{source} {name}", {}).setdefault(other, [])
                        found.append(against_the_rule(series, *span))
    print("The Brier score with each companion, over that with none:")
    for name, by_companion in asked.items():
        scores = {other: over_the_rule(pd.concat(found)) for other, found in by_companion.items()}
        print(
            f"{name}:",
            ", ".join(f"{other} {score / scores[None]:.3f}" for other, score in scores.items() if other),
        )


if __name__ == "__main__":
    main()
