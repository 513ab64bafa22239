"""The files of the pcm-dpc repository, from a folder or from the network."""

import io
import os
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

import pandas as pd

from phasewatch.core.errors import InputError, SourceUnavailable, listed, quoted
from phasewatch.sources.context import Fetched, Refresh
from phasewatch.sources.losses import Holdings

DEFAULT_URL = "https://raw.githubusercontent.com/pcm-dpc/COVID-19/master"
MOST_BYTES = 200 * 10**6
BLANKS = ("", " ", "NA", "N/A", "NaN", "nan", "null", "-")
REMEDY = (
    "To get Italy's data, connect to the internet and try again, or copy the repository "
    "github.com/pcm-dpc/COVID-19 and pass its folder as --source. For simulated data, use --source demo."
)


@dataclass(frozen=True)
class DpcFile:
    """The last of the `required` columns is the one that the file is fetched for."""

    path: str
    required: tuple[str, ...]

    @property
    def name(self) -> str:
        return PurePosixPath(self.path).name


FILES = {
    "nation": DpcFile(
        "dati-andamento-nazionale/dpc-covid19-ita-andamento-nazionale.csv", ("data", "nuovi_positivi")
    ),
    "region": DpcFile(
        "dati-regioni/dpc-covid19-ita-regioni.csv", ("data", "denominazione_regione", "nuovi_positivi")
    ),
    "province": DpcFile(
        "dati-province/dpc-covid19-ita-province.csv",
        ("data", "codice_provincia", "denominazione_provincia", "totale_casi"),
    ),
}
NOTES = DpcFile("note/dpc-covid19-ita-note.csv", ("data", "note"))
POPULATION = DpcFile(
    "dati-statistici-riferimento/popolazione-istat-regione-range.csv", ("codice_regione", "totale_generale")
)


def fetch(file: DpcFile, folder: Path | None, refresh: Refresh) -> Fetched:
    if folder is not None:
        return Fetched(_read_from(folder, file))
    from phasewatch.sources.download import Download  # requests is slow to import.

    base = os.environ.get("PHASEWATCH_DPC_URL") or DEFAULT_URL
    try:
        url = f"{base.rstrip('/')}/{file.path}"
        return Download(url, file.name, file.name, partial(_holdings, file), MOST_BYTES).fetch(refresh)
    except SourceUnavailable as error:
        raise type(error)(error.message, REMEDY) from None


def _read_from(folder: Path, file: DpcFile) -> bytes:
    for path in (folder / file.path, folder / file.name):
        try:
            return path.read_bytes()
        except FileNotFoundError:
            continue
        except OSError as error:
            raise InputError(f"Could not read {path}: {error.strerror}.") from None
    raise InputError(f"The folder {folder} has no {file.path}. Give a copy of the pcm-dpc repository.")


def _holdings(file: DpcFile, content: bytes) -> Holdings:
    """Refuses a reply that is not this table. Each row counts as one value."""
    try:
        table = pd.read_csv(io.BytesIO(content), dtype=str, keep_default_na=False)
    except ValueError:
        raise InputError("the reply is not a CSV file") from None
    missing = [name for name in file.required if name not in table]
    if missing or table.empty:
        raise InputError(f"the reply is not the expected CSV file (no {listed(missing) or 'rows'})")
    filled = {name: int((~table[name].isin(BLANKS)).sum()) for name in table if "note" not in name}
    if filled.get(counts := file.required[-1]) == 0:
        raise InputError(f"the reply has no values for {quoted(counts)}")
    return Holdings(len(table), frozenset(), filled=filled)
