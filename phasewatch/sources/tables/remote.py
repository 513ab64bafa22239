"""A user's table at a web address."""

from pathlib import PurePosixPath
from urllib.parse import urlsplit

import numpy as np
import pandas as pd

from phasewatch.core.addresses import HIDDEN, digest, without_secrets
from phasewatch.core.checks import folded
from phasewatch.core.errors import InputError, quoted
from phasewatch.core.questions import OpenQuestion
from phasewatch.sources.context import Refresh
from phasewatch.sources.download import Download
from phasewatch.sources.losses import Holdings, Legibility
from phasewatch.sources.tables.files import MOST_BYTES
from phasewatch.sources.tables.guesses.keys import pathogen_column
from phasewatch.sources.tables.source import FileSource
from phasewatch.sources.tables.table import Table

INDICATOR_HEADINGS = frozenset({"indicator", "measure", "metric", "target", "variable"})


def from_url(url: str, refresh: Refresh) -> FileSource:
    try:
        shown = urlsplit(without_secrets(url))
        title = PurePosixPath(shown.path).name.replace(HIDDEN, "") or shown.hostname or "download"
    except ValueError:
        raise InputError(f"{quoted(url)} is not a valid address.") from None
    name = f"table-{digest(url)[:16]}"
    got = Download(url, name, title, _holdings, MOST_BYTES, may_shrink=True).fetch(refresh)
    return FileSource(got.content, title, checked=got.checked, warnings=got.warnings)


def _holdings(reply: bytes) -> Holdings:
    source, areas, legibility = FileSource(reply, ""), frozenset[str](), Legibility.READS
    try:
        table = source.table(None, None)
    except OpenQuestion:
        return Holdings(len(reply), areas, Legibility.ASKS)  # An archive of several files.
    if table.length < 2:
        raise InputError("the reply is not a table")
    try:
        areas = frozenset(source.series(source.first()).areas)
    except InputError as error:
        legibility = Legibility.ASKS if isinstance(error, OpenQuestion) else Legibility.FAILS
    headings = frozenset(column.name for column in table.columns)
    return Holdings(table.length * (len(table.columns) - 1 or 1), areas, legibility, headings, _filled(table))


def _filled(table: Table) -> dict[str, int]:
    """How many numbers each column has: in all, and for each indicator if a column names those."""
    namers = [one for one in table.edges if folded(one.name) in INDICATOR_HEADINGS]
    namers += filter(None, [pathogen_column(table)])
    labellings = [pd.factorize(np.array(one.texts, dtype=object)[one.codes]) for one in namers]
    filled = {}
    for column in table.edges:
        # Loosely, so that no way of writing numbers is missed. Marks such as "NA" have no digit.
        is_number = column.holding(r"^\W*\d")[column.codes]
        filled[column.name] = int(is_number.sum())
        for codes, labels in labellings:
            for label, count in zip(labels, np.bincount(codes, is_number), strict=True):
                filled[f"{column.name} of {label}"] = int(count)
    return filled
