"""Changed calls, as the lines of a message."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import pandas as pd

from phasewatch.analysis.run import Run
from phasewatch.core.errors import printable
from phasewatch.core.phases import Phase
from phasewatch.output.wording import sentences, words
from phasewatch.output.wording.sentences import counts
from phasewatch.watch.calls import METHOD, NEW_DATA, REVISION

CAUSES = {NEW_DATA: "new data", REVISION: "a revision", METHOD: "a change in phasewatch or its history"}


def lines(calls: pd.DataFrame) -> list[str]:
    """A short line for each change of phase."""
    return [_line(row) for row in calls.itertuples()]


def lines_to_forward(runs: Sequence[Run], calls: pd.DataFrame, today: date) -> list[str]:
    """For each area with news: the place, the count, the change and the outlook, as the briefing has them."""
    run_of, said = {run.whole.indicator.name: run for run in runs}, []
    for row in words.with_too_early(calls.assign(too_early=calls["too_early"].eq(True))).itertuples():
        if row.area not in (run := run_of[row.indicator]).series.areas:
            said.append(_line(row))
            continue
        answer = sentences.answer(run, row, today)
        parts = (
            "Simulated data." if run.series.origin.simulated else "",
            f"{answer.subject} {answer.verdict}{answer.ending}.",
            answer.counted,
            *(_what_is_new(kind, run, row) for kind in row.alert.split()),
            answer.call,
            answer.late,
            answer.expected,
        )
        said.append(printable(" ".join(filter(None, parts))))
    return said


def _what_is_new(kind: str, run: Run, row: Any) -> str:
    if kind == "record":
        return f"That is a record: {counts.none_higher(run.series, run.series.areas.index(row.area))}"
    now, before = getattr(row, kind), getattr(row, f"previous_{kind}")
    names = words.phase_names(run) if kind == "phase" else {}
    now, before = (
        None if pd.isna(one) else names.get(one, one).lower().replace("-", " ") for one in (now, before)
    )
    change = f"has gone from “{before}” to “{now}”" if before else f"is now “{now}”"
    cause = f", because of {CAUSES[row.cause]}" if kind == "phase" else ""
    return f"The {'activity level' if kind == 'activity' else kind} {change}{cause}."


def _line(row: Any) -> str:
    is_call = row.phase in (Phase.GROWING.word, Phase.CONTROLLED.word)
    phase = "too early to call" if row.too_early is True else row.phase.replace("-", " ")
    since = f" since {words.long_date(row.since)}" if is_call else ""
    chance = "" if pd.isna(row.p_growing) else f" ({words.percent_chance(row.p_growing)} chance of growth)"
    before = "not recorded" if pd.isna(row.previous_phase) else row.previous_phase.replace("-", " ")
    return printable(
        f"{row.area}, {row.label} to {words.long_date(row.date)}: {phase}{since}{chance}. "
        f"It was {before}. Cause: {CAUSES[row.cause]}."
    )
