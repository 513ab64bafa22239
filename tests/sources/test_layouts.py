"""No layout of a known series is silently misread, and every remedy that is offered works."""

from collections import Counter

import pytest

from phasewatch.core.questions import OpenQuestion
from phasewatch.core.selection import Selection
from phasewatch.sources.tables.source import TableSource
from tests.sources.layouts import example, is_right
from tests.sources.remedies import assert_remedies_work

SEEDS = range(250)


def outcome(case, selection):
    try:
        series = TableSource(case.text.encode(), "table").series(selection)
    except OpenQuestion:
        return "asked"
    if is_right(series, case.truth):
        # Under a heading that says nothing, no reader can tell places from diseases, so it must always ask.
        doubts = [one for one in series.origin.cautions if "were taken for places" not in one]
        return "right, with a warning" if doubts else "right"
    return "wrong, with a warning" if series.origin.cautions else "silently wrong"


@pytest.mark.slow
def test_no_layout_is_silently_wrong_and_most_are_right_without_a_warning():
    outcomes = {seed: outcome(case := example(seed), Selection(**case.options)) for seed in SEEDS}
    assert [seed for seed in SEEDS if outcomes[seed] == "silently wrong"] == []
    tally = Counter(outcomes.values())
    assert tally["right"] > 0.65 * len(SEEDS), tally
    assert tally["right"] + tally["right, with a warning"] > 0.9 * len(SEEDS), tally


@pytest.mark.slow
def test_strata_are_never_silently_taken_for_the_whole():
    cases = {seed: case for seed in SEEDS if (case := example(seed)).options}
    assert len(cases) > 20
    assert [seed for seed, case in cases.items() if outcome(case, Selection()) == "silently wrong"] == []


@pytest.mark.slow
def test_every_remedy_works():
    followed = sum(assert_remedies_work(example(seed).text.encode()) for seed in SEEDS[:100])
    assert followed > 100
