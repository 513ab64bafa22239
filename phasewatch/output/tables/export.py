"""Tables as files, the same for the command line and the dashboard."""

import json
import shlex
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, fields, replace
from datetime import date
from typing import Any

import pandas as pd

from phasewatch import __version__
from phasewatch.analysis.batch import BatchOf
from phasewatch.analysis.chosen import Chosen
from phasewatch.analysis.run import Run
from phasewatch.core.addresses import without_secrets
from phasewatch.core.errors import inert
from phasewatch.core.selection import Selection
from phasewatch.core.series import SeriesSet
from phasewatch.core.settings import Settings
from phasewatch.output.tables.csv_text import csv_bytes

EXPORT_FORMAT = 1

About = Mapping[str, Any]


def render(table: pd.DataFrame, file_format: str, provenance: Callable[[], About]) -> bytes:
    """`provenance` says how the table was made; CSV has no place for it."""
    if file_format != "csv":
        texts = table.select_dtypes("str")
        table = table.assign(**{name: _without_codes(column) for name, column in texts.items()})
    if file_format == "json":
        rows = _with_iso_dates(table).astype(object).where(table.notna(), None).to_dict("records")
        document = {**_stamped(provenance()), "rows": rows}
        return (json.dumps(document, ensure_ascii=False, allow_nan=False, default=str) + "\n").encode()
    if file_format == "xlsx":
        from phasewatch.output.tables.spreadsheet import workbook  # Few runs need its library.

        return workbook(table, _stamped(provenance()))
    return csv_bytes(table)


def about(command: str, selection: Selection, series: SeriesSet, settings: Settings, *more: Any) -> About:
    """`more` holds any further dataclasses of options."""
    return {
        # The release is pinned, so that the command still repeats the run once the source has grown.
        "command": command_line(command, replace(selection, as_of=_known_on(series)), settings, *more),
        "settings": asdict(settings),
        "data": {
            "source": series.origin.title,
            "licence": series.origin.licence or None,
            "simulated": series.origin.simulated,
            **_version_of(series),
            **_about_companion(series.companion),
        },
    }


def _version_of(series: SeriesSet) -> About:
    return {
        "sha256": series.origin.sha256,
        "last_date": series.dates[-1].date(),
        "release": series.releases and series.known_on,
    }


def _about_companion(companion: SeriesSet | None) -> About:
    if companion is None:
        return {}
    return {"companion": {"indicator": companion.indicator.name, **_version_of(companion)}}


def _known_on(series: SeriesSet) -> date:
    """The as-of date that gives both the series and its companion, which may have come out later."""
    return max(series.known_on, (series.companion or series).known_on)


def about_run(command: str, selection: Selection, run: Chosen, *more: Any) -> About:
    if not isinstance(run, Run):
        return about(command, selection, run.series, run.settings, *more)
    tuned = {
        name: dict(zip(run.series.areas, values.tolist(), strict=True))
        for name, values in run.estimate.tuned.items()
    }
    rule = asdict(run.rule) | tuned
    generation = run.generation_time and asdict(run.generation_time)
    return {
        **about(command, selection, run.series, run.settings, *more),
        "rule": rule,
        "generation_time": generation,
    }


def about_batch(command: str, batch: BatchOf[Chosen], *more: Any) -> About:
    """As for its first run. Several runs also have an entry each in "indicators"."""
    each = [
        about_run(command, one, run, *more) for one, run in zip(batch.selections, batch.runs, strict=True)
    ]
    if len(each) == 1:
        return each[0]
    names = [str(one.indicator) for one in batch.selections]
    as_of = max(_known_on(run.whole) for run in batch.runs)
    pinned = replace(batch.selections[0], indicator=None, as_of=as_of, companion=batch.companion)
    whole = command_line(command, pinned, batch.runs[0].settings, *more, indicators=names)
    return {**each[0], "command": whole, "indicators": dict(zip(names, each, strict=True))}


def command_line(command: str, *option_sets: Any, indicators: Sequence[str] = ()) -> str:
    """The command whose options rebuild these dataclasses."""
    words = [word for options in option_sets for word in option_words(options)]
    flags = [word for name in indicators for word in ("--indicator", name)]
    return shlex.join(["phasewatch", command, *words, *flags])


def option_words(options: Any) -> Iterator[str]:
    """Defaults are left out, except the source."""
    for field in fields(options):
        value, flag = getattr(options, field.name), field.name.replace("_", "-")
        if value is None or (value == field.default and field.name != "source"):
            continue
        if isinstance(value, bool):
            yield f"--{flag}" if value else f"--no-{flag}"
            continue
        parts = value if isinstance(value, tuple) else (value,)
        # Names repeat their option, and numbers make one list.
        for part in parts if isinstance(parts[0], str) else [",".join(map(str, parts))]:
            yield from (f"--{flag}", without_secrets(part))


def _stamped(about: About) -> About:
    """The version comes last, so that a workbook's other facts stay in the rows that programs know."""
    return {"format": EXPORT_FORMAT, **about, "version": __version__}


def _without_codes(texts: pd.Series) -> pd.Series:
    return texts.map({text: inert(text) for text in texts.dropna().unique()})


def _with_iso_dates(table: pd.DataFrame) -> pd.DataFrame:
    dates = table.select_dtypes("datetime")
    return table.assign(**{name: column.dt.strftime("%Y-%m-%d") for name, column in dates.items()})
