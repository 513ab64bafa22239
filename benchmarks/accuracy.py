"""The robust method's delay and false switches against EpiEstim's, by the independent scorer."""

from phasewatch import detect
from tests.support.yardstick import TARGETS, counts_and_span, scored


def main():
    for dataset in ("italy-regions", "jhu-countries"):
        counts, _ = counts_and_span(dataset)
        for settings in [target[0] for target in TARGETS] + [{"method": "paper", "smoothing": "trailing"}]:
            print(dataset, settings, scored(dataset, detect(counts, **settings).daily))


if __name__ == "__main__":
    main()
