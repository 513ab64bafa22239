"""Tables as files, the same for the command line and the dashboard."""

import json
import shlex
from collections.abc import Callable, Mapping
from dataclasses import asdict, fields, replace
from typing import Any

import pandas as pd

from phasewatch.detection.run import Run
from phasewatch.selection import Selection
from phasewatch.series import SeriesSet
from phasewatch.settings import Settings

EXPORT_FORMAT = 1
FORMULA_START = r"^(?=[=+\-@\t\r])"

About = Mapping[str, Any]


def render(table: pd.DataFrame, file_format: str, provenance: Callable[[], About]) -> bytes:
    """`provenance` says how the table was made; CSV has no place for it."""
    if file_format == "json":
        rows = _with_iso_dates(table).astype(object).where(table.notna(), None).to_dict("records")
        document = {"format": EXPORT_FORMAT, **provenance(), "rows": rows}
        return (json.dumps(document, ensure_ascii=False, allow_nan=False, default=str) + "\n").encode()
    return _csv(table)


def about(command: str, selection: Selection, series: SeriesSet, settings: Settings, *more: Any) -> About:
    """`more` holds any further dataclasses of options."""
    last_date = series.dates[-1].date()
    return {
        # The date is pinned, so that the command still repeats the run once the source has grown.
        "command": command_line(command, replace(selection, as_of=last_date), settings, *more),
        "settings": asdict(settings),
        "data": {
            "source": series.origin.title,
            "licence": series.origin.licence or None,
            "simulated": series.origin.simulated,
            "sha256": series.origin.sha256,
            "last_date": last_date,
        },
    }


def about_run(command: str, selection: Selection, run: Run, *more: Any) -> About:
    rule = asdict(run.rule)
    if run.settings.sigma == "auto" and run.sigma is not None:
        rule["sigma"] = dict(zip(run.series.areas, run.sigma.tolist(), strict=True))
    return {**about(command, selection, run.series, run.settings, *more), "rule": rule}


def command_line(command: str, *option_sets: Any) -> str:
    """The command whose options rebuild these dataclasses. Defaults are left out, except the source."""
    words = ["phasewatch", command]
    for options in option_sets:
        for field in fields(options):
            value, flag = getattr(options, field.name), field.name.replace("_", "-")
            if value is None or (value == field.default and field.name != "source"):
                continue
            if isinstance(value, bool):
                words.append(f"--{flag}" if value else f"--no-{flag}")
                continue
            parts = value if isinstance(value, tuple) else (value,)
            # Names repeat their option, and numbers make one list.
            for part in parts if isinstance(parts[0], str) else [",".join(map(str, parts))]:
                words += [f"--{flag}", part]
    return shlex.join(words)


def _with_iso_dates(table: pd.DataFrame) -> pd.DataFrame:
    dates = table.select_dtypes("datetime")
    return table.assign(**{name: column.dt.strftime("%Y-%m-%d") for name, column in dates.items()})


def _csv(table: pd.DataFrame) -> bytes:
    cells = {}
    for name, column in table.items():
        if pd.api.types.is_bool_dtype(column):
            cells[name] = column.map({True: "true", False: "false"})
        elif pd.api.types.is_string_dtype(column):
            # A leading apostrophe stops a spreadsheet from running a user's text as a formula.
            codes, texts = pd.factorize(column, use_na_sentinel=False)
            cells[name] = texts.str.replace(FORMULA_START, "'", regex=True)[codes]
    text = table.assign(**cells).to_csv(index=False, lineterminator="\n", float_format="%.12g")
    return text.encode()
