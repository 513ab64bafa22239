"""What an address asks for. The address is the only state that a page has."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import fields, replace
from datetime import date
from typing import Any
from urllib.parse import parse_qsl, urlencode

import pandas as pd
from flask import current_app

from dashboard.library import Library, Opened
from dashboard.uploads import open_upload
from phasewatch.analysis.assessment.areas import lead_area
from phasewatch.analysis.batch import ALL, Batch
from phasewatch.analysis.run import Run, run_method
from phasewatch.core import checks
from phasewatch.core.cache import remembered
from phasewatch.core.checks import folded
from phasewatch.core.errors import InputError, quoted
from phasewatch.core.lazy import lazy
from phasewatch.core.selection import Selection
from phasewatch.core.series import SeriesSet
from phasewatch.core.settings import DECLARED, Settings
from phasewatch.methods.registry import method_for
from phasewatch.project.job import Job
from phasewatch.sources import FEED_NAMES, Source
from phasewatch.sources.tables.source import TableSource
from phasewatch.sources.tables.table import Table

SETTING_NAMES = tuple(name for name in DECLARED if name != "detector")
# The source and the history are not among them: no address may make the server open a path.
SELECTION_NAMES = tuple(
    field.name
    for field in fields(Selection)
    if field.name not in ("source", "history", "area", "where", "sum_over")
)
# "where.sex=0" in an address is "--where sex=0", and "sum.sex=1" is "--sum-over sex".
WHERE, SUM, BLANK = "where.", "sum.", "(blank)"
# Between the values of one column that are all kept. A comma or a bar could be part of a value.
OR = "\x1f"
RECENT_PERIODS = {"90d": ("Last 90 days", 90), "365d": ("Last 12 months", 365)}

# A chart and the text beside it arrive in separate requests, and share one run.
remembered_run = remembered(run_method)


def library() -> Library:
    return current_app.extensions["phasewatch"]


class Address:
    """Parses lazily, so that a view fails only on the parameters that it uses."""

    def __init__(self, query: Mapping[str, Any] | str | None) -> None:
        given = dict(parse_qsl(query.removeprefix("?"))) if isinstance(query, str) else query or {}
        self.query = {name: str(value) for name, value in given.items() if value not in (None, "")}

    def but(self, changes: Mapping[str, object]) -> "Address":
        """With some parameters changed; None removes one."""
        return Address({**self.query, **changes})

    def for_indicator(self, name: str | None) -> "Address":
        """With another indicator, which cannot be its own companion."""
        is_companion = checks.folded(name) == checks.folded(self.query.get("companion", ""))
        return self.but({"indicator": name, **({"companion": None} if name and is_companion else {})})

    def link(self, path: str, **changes: object) -> str:
        """Relative, so that it holds under any prefix."""
        return f"{path or './'}?{urlencode(self.but(changes).query)}"

    def given(self, *names: str) -> dict[str, Any]:
        return {name: self.query[name] for name in names if name in self.query}

    def option(self, name: str, choices: tuple[str, ...]) -> str:
        """The parameter `name`, which defaults to the first of `choices`."""
        return checks.choice(name, self.query.get(name, choices[0]), choices)

    def named(self, prefix: str) -> dict[str, str]:
        return {
            name.removeprefix(prefix): value for name, value in self.query.items() if name.startswith(prefix)
        }

    @property
    def kept(self) -> dict[str, list[str]]:
        """For each column that is filtered, the values whose rows are kept."""
        return {
            name: ["" if value == BLANK else value for value in values.split(OR)]
            for name, values in self.named(WHERE).items()
        }

    def keeping(self, column: str, values: Iterable[str]) -> "Address":
        """With no values, the column is not filtered."""
        return self.but({WHERE + column: OR.join(value or BLANK for value in values)})

    @lazy
    def opened(self) -> Opened:
        if "upload" in self.query:
            upload = open_upload(self.query["upload"])
            return Opened(upload.origin.title, upload)
        if "feed" in self.query:
            return library().feed(self.option("feed", (*FEED_NAMES, *library().jobs)))
        return library().own()

    @property
    def job(self) -> Job:
        """What a project says of the source. The address overrides it."""
        return self.opened.job if library().project else Job()

    @property
    def is_of_a_whole_project(self) -> bool:
        return bool(library().project and not self.given("feed", "upload"))

    @property
    def source(self) -> Source:
        return self.opened.source

    @property
    def table(self) -> Table:
        """A user's file as cells, which can be had even while a question about it is open."""
        assert isinstance(self.source, TableSource)
        chosen = Selection(**self.given("sheet", "encoding"))
        return self.source.table(chosen.sheet, chosen.encoding)

    @lazy
    def selection(self) -> Selection:
        where = tuple(f"{name}={value}" for name, values in self.kept.items() for value in values)
        own, first = (
            self.job.selection,
            next((one for one in self.job.indicators if folded(one) != ALL), None),
        )
        chosen = replace(
            own,
            source=self.opened.name,
            history=None if "upload" in self.query else library().history,
            area=(),
            where=(*(one for one in own.where if one.partition("=")[0] not in self.kept), *where),
            sum_over=(*own.sum_over, *self.named(SUM)),
            indicator=first,
        )
        return self.source.first(replace(chosen, **self.given(*SELECTION_NAMES)))

    @lazy
    def settings(self) -> Settings:
        given = self.given(*SETTING_NAMES)
        return self.job.but(given).settings if library().project else Settings(**given)

    @lazy
    def whole_series(self) -> SeriesSet:
        return self.source.released(self.selection)

    @lazy
    def series(self) -> SeriesSet:
        return self.whole_series.until(self.selection.as_of)

    @property
    def method(self) -> str:
        return method_for(self.whole_series, self.settings)

    @lazy
    def area(self) -> str:
        """The area asked for, else one `near` that of another level, else the total or the largest."""
        series = self.series
        if "area" in self.query:
            if not (meant := series.areas_meant(self.query["area"])):
                raise series.unknown_area(self.query["area"])
            return self._lead_of(meant)
        # A local area's name ends in its state.
        near = self.query.get("near", "")
        for name in filter(None, (near, near.rpartition(", ")[2], *self.job.selection.area)):
            with suppress(InputError):
                if meant := series.areas_meant(name):
                    return self._lead_of(meant)
        return lead if (lead := lead_area(self.whole_series)) in self.series.areas else lead_area(self.series)

    def _lead_of(self, areas: list[str]) -> str:
        return lead_area(self.series.take(self.series.columns(areas))) if areas[1:] else areas[0]

    @lazy
    def run(self) -> Run:
        """The run for the chosen area."""
        return remembered_run(self.series, self.settings, (self.area,))

    @lazy
    def run_of_all(self) -> Run:
        return remembered_run(self.series, self.settings, ())

    @property
    def batch(self) -> Batch:
        """For an export of the chosen area."""
        return Batch([self.run], [replace(self.selection, area=(self.area,))], [])

    @property
    def batch_of_all(self) -> Batch:
        return Batch([self.run_of_all], [self.selection], [])

    @property
    def sigma(self) -> float:
        """σ as a number: the chosen area's estimate, if one was asked for."""
        if self.settings.sigma != "auto":
            return float(self.settings.sigma)
        return float(self.but({"method": DECLARED["sigma"].methods[0]}).run.estimate.tuned["sigma"][0])

    @lazy
    def rows(self) -> slice:
        """The rows of the period on show. It changes what is drawn, never what is computed."""
        period, dates = self.query.get("period", "all"), self.series.ends
        if period == "all":
            return slice(None)
        if period in RECENT_PERIODS:
            return slice(-self.series.calendar.rows(RECENT_PERIODS[period][1]), None)
        ends = (
            [f"{period}-01-01", f"{period}-12-31"] if re.fullmatch(r"\d{4}", period) else period.split("..")
        )
        if len(ends) != 2:
            raise InputError(
                f"period must be all, 90d, 365d, a year, or 2020-02-25..2020-11-15; got {quoted(period)}."
            )
        first, last = (pd.Timestamp(checks.day("Each end of period", end)) for end in ends)
        rows = slice(dates.searchsorted(first), dates.searchsorted(last, side="right"))
        if rows.start >= rows.stop:
            raise InputError(
                f"That period has no data: they run from {dates[0].date()} to {dates[-1].date()}."
            )
        return rows

    @property
    def today(self) -> date:
        return date.today()
