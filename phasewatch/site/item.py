"""One indicator in one area, as a site may tell it. Every figure of a page comes from here."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from phasewatch.analysis.activity import Level
from phasewatch.analysis.assessment.outbreak import outbreak_of
from phasewatch.analysis.assessment.record import Assessment
from phasewatch.analysis.changes import Change
from phasewatch.analysis.disclosure import Mask
from phasewatch.analysis.latest import YEARS_COMPARED, latest
from phasewatch.analysis.run import Run
from phasewatch.analysis.verdicts import Verdict
from phasewatch.core.lazy import lazy
from phasewatch.core.translation import _, in_digits, paragraph
from phasewatch.output.bulletins.entries import BARS_CAPTION, Entry, entry
from phasewatch.output.figures.bars import Bars, bars
from phasewatch.output.wording import notices
from phasewatch.output.wording.names import capitalised, heading_of
from phasewatch.output.wording.numbers import NOTHING, amount
from phasewatch.output.wording.periods import in_period, in_span
from phasewatch.output.wording.sentences import signals
from phasewatch.output.wording.sentences.headline import Headline, bare_headline, headline_of


@dataclass(frozen=True, eq=False)
class Item:
    """It is told in full if no sentence would touch a hidden value, and else by the values that are shown."""

    run: Run
    column: int
    assessment: Assessment
    mask: Mask
    change: Change | None
    per_100k: float | None
    today: date

    @lazy
    def _row(self) -> int:
        """That of the last report."""
        return int(latest(self.run.series).row[self.column])

    @lazy
    def has_hidden(self) -> bool:
        return bool(self.mask.hidden[:, self.column].any())

    @lazy
    def is_in_full(self) -> bool:
        series, report = self.run.series, self.assessment.report
        if not (self.has_hidden and report):
            return True
        per_span, small = series.calendar.per_span, outbreak_of(self.run, self.column, self.today)
        starts = (one.since for one in (self.assessment.signal, small) if one and one.since)
        first = min([max(self._row + 1 - 2 * per_span, 0), *map(self._row_of, starts)])
        if (
            report.value is None
            or report.value < self.mask.below
            or self.mask.hidden[first:, self.column].any()
        ):
            return False
        # The sentences on the season give its highest span.
        year = slice(-series.calendar.per_year - per_span, None)
        could_be_highest = self.run.periods.reported[year, self.column] >= report.value
        return not (self.mask.in_span(self.column, per_span)[year] & could_be_highest).any()

    @property
    def is_signal_hidden(self) -> bool:
        signal = self.assessment.signal
        return bool(signal and self.mask.hidden[self._row_of(signal.since) :, self.column].any())

    @property
    def lead(self) -> Verdict:
        return self.assessment.lead if self.is_in_full else self.headline.reading or self.assessment.reading

    @lazy
    def headline(self) -> Headline:
        series = self.run.series
        is_current = notices.is_current(series, self.today) and not series.origin.simulated
        return (headline_of if self.is_in_full else bare_headline)(self.assessment, is_current)

    @property
    def level(self) -> Level | None:
        """Thresholds can lie close enough to tell small counts apart."""
        return None if self._is_hidden(0) else self.assessment.level

    @property
    def rate(self) -> float | None:
        return None if self._is_hidden(0) else self.per_100k

    def value(self, spans_ago: int = 0) -> str:
        """Of the last span, or of one before it."""
        report = self.assessment.report
        if not report or self.assessment.reading == Verdict.NO_DATA:
            return NOTHING
        value = report.previous if spans_ago else report.value
        return self.hidden(spans_ago) or amount(value, self.assessment.indicator)

    def hidden(self, spans_ago: int) -> str:
        """What stands in the place of a span's value; nothing if that can be shown."""
        return self._sum_shown(self._span(spans_ago)) if self._is_hidden(spans_ago) else ""

    @property
    def last_hidden(self) -> str:
        """The same for the last report alone."""
        rows = slice(self._row, self._row + 1)
        return self._sum_shown(rows) if self.mask.hidden[rows, self.column].any() else ""

    def _sum_shown(self, rows: slice) -> str:
        """For rows that hold a hidden value. It says no more than their bars do."""
        series, hidden = self.run.series, self.mask.hidden[rows, self.column]
        shown = np.nansum(series.counts[rows, self.column][~hidden])
        if shown > 0 and series.measure.is_count and self.mask.small[rows, self.column].any():
            return _("more than {number}", number=amount(shown))
        is_small = hidden.sum() == 1 and not shown and self.mask.small[rows, self.column].any()
        return _("fewer than {number}", number=in_digits(self.mask.below)) if is_small else _("withheld")

    @property
    def unusual(self) -> str:
        if not ((signal := self.assessment.signal) and self.is_signal_hidden):
            return signals.unusual(self.assessment)
        when = in_period(signal.since, self.assessment.calendar)
        if not self.run.series.measure.is_count:
            return _("The signal began {when}.", when=when)
        total = self._sum_shown(slice(self._row_of(signal.since), None))
        return _("The signal began {when}. The total since then: {total}.", when=when, total=total)

    @property
    def bars(self) -> Bars:
        return bars(self.run, self.column, self.mask)

    @property
    def what_is_hidden(self) -> str:
        """For the key of a chart."""
        small, hidden = self.mask.small[:, self.column], self.mask.hidden[:, self.column]
        return paragraph(
            _("Counts of fewer than {number} are all drawn alike.", number=self.mask.below)
            if small.any()
            else "",
            _("Values that would give a small count away are withheld.") if (hidden & ~small).any() else "",
        )

    @lazy
    def entry(self) -> Entry:
        if not self.is_in_full:
            return self._brief_entry()
        told = entry(self.run, self._without_hidden_years(), self.change, self.today, self.rate, self.mask)
        return replace(told, hidden=self.what_is_hidden)

    def _brief_entry(self) -> Entry:
        series, small = self.run.series, outbreak_of(self.run, self.column, self.today)
        spans = ((self._span(ago).stop - 1, self.value(ago)) for ago in (0, 1))
        topics = {
            _("Reported"): paragraph(
                *(
                    f"{capitalised(in_span(series.ends[row], series.calendar))}: {value}."
                    for row, value in spans
                    if row >= 0 and value != NOTHING
                )
            ),
            _("Signal"): self.unusual,
            _("Cases"): signals.outbreak(small and replace(small, signal=None, since=None), self.assessment),
        }
        return Entry(
            headline=self.headline,
            level="",
            topics={name: said for name, said in topics.items() if said},
            forecast=[],
            forecast_notes=[],
            caption="",
            curve=None,
            bars=self.bars,
            bars_caption=BARS_CAPTION(series.calendar, title=heading_of(series)),
            hidden=self.what_is_hidden,
        )

    def _without_hidden_years(self) -> Assessment:
        if not (report := self.assessment.report):
            return self.assessment
        year = self.run.series.calendar.spans_per_year
        earlier = zip(range(1, YEARS_COMPARED + 1), report.years_earlier, strict=True)
        kept = tuple(None if self._is_hidden(years * year) else value for years, value in earlier)
        return replace(self.assessment, report=replace(report, years_earlier=kept))

    def _is_hidden(self, spans_ago: int) -> bool:
        return bool(self.mask.hidden[self._span(spans_ago), self.column].any())

    def _span(self, ago: int) -> slice:
        per_span = self.run.series.calendar.per_span
        stop = max(self._row + 1 - ago * per_span, 0)
        return slice(max(stop - per_span, 0), stop)

    def _row_of(self, end: date) -> int:
        return int(np.sum(self.run.series.ends.date < end))
