"""Can I trust it on these data?"""

from dataclasses import replace
from itertools import compress

import numpy as np
import pandas as pd
from dash import html

from dashboard.address import Address, remembered_run
from dashboard.components import blocks
from dashboard.components.fields import fields
from dashboard.components.forecast_record import forecast_record
from dashboard.components.signal_record import signal_record
from dashboard.view import Parts, View
from phasewatch.analysis.backtest import backtest_table
from phasewatch.analysis.batch import Batch
from phasewatch.analysis.calibration import by_trend, calibration, rose
from phasewatch.analysis.hindsight import TruePhases, false_rates_by_area, hindsight_phases
from phasewatch.analysis.replay import as_published
from phasewatch.analysis.run import Run
from phasewatch.analysis.verdicts import Verdict, phase_verdicts
from phasewatch.core.cache import remembered
from phasewatch.core.errors import counted
from phasewatch.core.phases import Phase
from phasewatch.core.series import SeriesSet
from phasewatch.core.settings import DETECTORS, Settings
from phasewatch.output.figures import captions, theme
from phasewatch.output.figures.track_record import track_record_figure
from phasewatch.output.wording.extent import areas_and_totals
from phasewatch.output.wording.names import as_word
from phasewatch.output.wording.numbers import how_often

FEW_PHASES = 30


def batch(address: Address) -> Batch:
    """This view alone scores the detector that the address names."""
    settings = replace(address.settings, detector=address.option("detector", ("both", *DETECTORS)))
    return Batch([remembered_run(address.series, settings, ())], [address.selection], [])


def _said(run: Run) -> tuple[np.ndarray, np.ndarray]:
    """A centred mean would let each call see three days of its future, so the causal settings are scored."""
    run = remembered_run(run.whole, run.method.causal(run.settings), ())
    (said,) = as_published(run, run.settings.detectors[0], [run.rule])
    return said.calls, said.chance


@remembered
def _scores(series: SeriesSet, settings: Settings) -> pd.DataFrame:
    """Kept, because choosing another area's forecasts does not change them."""
    return backtest_table(remembered_run(series, settings, ()))


def answer(address: Address) -> Parts:
    """The headline scores the trend where the method gives one, and else the phase."""
    (run,) = batch(address).runs
    (calls, chance), outcome = _said(run), rose(run.series)
    record, verdicts = calibration(calls, chance, outcome), phase_verdicts(run)
    by_phase = {Phase.GROWING: record.rose_when_growing, Phase.CONTROLLED: record.rose_when_controlled}
    if run.method.gives_trend:
        scored, share = "trend", by_trend(chance, outcome)["rose"].get("growing", np.nan)
    else:
        scored, share = "phase", by_phase.pop(Phase.GROWING)
    if pd.isna(share):
        heading = f"The {scored} has not yet said “growing” on these data"
        return [html.H1(heading), *blocks.cautions(address, [run], names_areas=False)]
    others = [
        f"{how_often(rose_then)} in the phase “{as_word(verdicts[phase])}”"
        for phase, rose_then in by_phase.items()
        if pd.notna(rose_then)
    ]
    span = run.series.calendar.span
    sentences = [
        f"A rise means that the next two {span}s held more than the two before.",
        f"The series rose {', and '.join(others)}." if others else "",
        f"This is over {areas_and_totals(run.series)}." if len(run.series.areas) > 1 else "",
        f"Each call is the one made from that {span}'s own release."
        if run.whole.releases
        else "The calls are replayed from today's counts.",
    ]
    return [
        html.H1(f"When the {scored} said “growing”, the series rose {how_often(share)}"),
        html.P(" ".join(filter(None, sentences))),
        *blocks.cautions(address, [run], names_areas=False),
    ]


def results(address: Address) -> Parts:
    (run,) = batch(address).runs
    calls, chance = _said(run)
    parts = forecast_record(address, run.method.causal(run.settings))
    if len(classes := by_trend(chance, rose(run.series))):
        rows = (
            [blocks.marked(Verdict(row.Index)), f"{row.rose:.0%}", f"{row.chance:.0%}", f"{row.times:,}"]
            for row in classes[::-1].itertuples()
        )
        heads = ("When the trend was", "Share that rose", "Mean chance given", "Times")
        parts += [
            html.H2("Did the trend's chances come true?"),
            blocks.table("Chances and outcomes", heads, rows, [1, 2, 3]),
            blocks.hint(run.method.caveat),
        ]
    heading = html.H2("How late was the phase, and how often wrong?")
    return [*parts, heading, *_delay_and_errors(address, run, calls), *signal_record(run)]


def _spread(run: Run, calls: np.ndarray, phases: TruePhases) -> str:
    """How the false switches vary among the areas, of which a total is not one."""
    series = run.series
    rates = false_rates_by_area(calls, phases, series.step_days)
    rates = list(compress(rates, series.is_counted[np.unique(phases.column)]))
    if len(rates) < 2:
        return ""
    total = ", with the total scored too" if not series.is_counted[phases.column].all() else ""
    ends = f"from {min(rates):.1f} to {max(rates):.1f}"
    spread = f" That is a mean over {len(rates):,} areas, which range {ends}{total}."
    if run.keeps_to_budget and (budget := run.settings.false_alarms_per_year):
        over = sum(rate > budget for rate in rates)
        spread += f" The budget holds for the mean, and is exceeded in {counted(over, 'area')}."
    return spread


def _notes(run: Run, table: pd.DataFrame) -> Parts:
    """For what would otherwise look like a contradiction."""
    notes = []
    if run.settings.detectors[0] == "lms" and run.keeps_to_budget:
        notes.append(
            "These scores fit the budget to LMS. The other views fit it to BLLR, whose phases they show."
        )
    delays = table.groupby("sensitivity")["delay_days"].first()
    if delays.get("fast", np.nan) > delays.get("cautious", np.nan):
        notes.append(
            "Here the fast setting has the longer delay. A call that already stands at a turn counts as no "
            "delay, and the cautious setting holds its calls for longer."
        )
    return [html.P(note, className="caution") for note in notes]


def _delay_and_errors(address: Address, run: Run, calls: np.ndarray) -> Parts:
    if not len(phases := hindsight_phases(run.series)):
        return [
            html.P("These data do not yet hold a whole rise or fall to score against.", className="empty")
        ]
    table = _scores(run.whole, run.settings)
    (own,) = table[table["current"]].itertuples()
    summary = (
        f"{own.detector.upper()} called a turn {counted(round(own.delay_days), 'day')} late on average, and "
        f"switched falsely {own.false_per_area_year:.2f} times a year.{_spread(run, calls, phases)} "
        f"The scores are against {counted(own.phases, 'phase')} seen in hindsight."
        + (" So few give only a rough idea." if own.phases < FEW_PHASES else "")
    )
    drawn = theme.captioned(
        track_record_figure(table),
        captions.title(run.series),
        captions.settings(run),
        captions.source(run.series),
    )
    rows = (
        [
            row.method.capitalize(),
            [row.sensitivity, " ", html.Span("◆ yours", className="tag") if row.current else ""],
            f"{row.delay_days:.1f}",
            f"{row.false_per_area_year:.2f}",
        ]
        for row in table.itertuples()
    )
    scores = blocks.table("Scores", ("Method", "Setting", "Delay, days", "False a year"), rows, [2, 3])
    return [
        html.P(summary, className="measure"),
        *_notes(run, table),
        html.Div(
            [
                blocks.chart(
                    drawn,
                    "False switches against delay",
                    "medium-chart",
                    run.series.indicator.title,
                    "track record",
                ),
                scores,
            ],
            className="pair",
        ),
        blocks.hint(
            "In hindsight, a phase runs between two turning points of the smoothed series, each a swing "
            "by a factor of two. "
            "The delay runs from the turn to the first right call, and a false switch leaves the "
            "right call early."
        ),
        blocks.exports("Export the scores", "backtest"),
        blocks.commands(batch(address), "backtest"),
    ]


VIEW = View(
    name="track-record",
    title="Track record",
    toolbar=("feed", "level", "area", "indicator", "method", "detector", "as_of"),
    body=lambda: [
        html.Div(
            fields("sensitivity", "false_alarms_per_year", "sigma", "barrier", "mu"),
            className="toolbar plain wide",
        )
    ],
    answer=answer,
    results=results,
    checks={"detector": lambda address: address.option("detector", ("both", *DETECTORS))},
)
