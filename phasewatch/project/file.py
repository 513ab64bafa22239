"""Reading a project file. A series takes the command line's options as keys."""

import os
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

import chardet

from phasewatch.analysis.batch import ALL
from phasewatch.core import checks
from phasewatch.core.addresses import is_address
from phasewatch.core.errors import InputError, quoted, unknown
from phasewatch.core.settings import DECLARED
from phasewatch.core.translation import ENGLISH, LANGUAGES
from phasewatch.output.bulletins.voice import LOGO_TYPES, Voice, data_address
from phasewatch.project.job import SELECTION_KEYS, Job
from phasewatch.sources import FEED_NAMES
from phasewatch.sources.context import Naming
from phasewatch.sources.tables.delimited import ENCODINGS

PROJECT_FORMAT = 1
SUPPRESS_BELOW = 5
# A logo is in every page, and the other files are a person's writing.
MOST_BYTES = 500_000
TEXT_KEYS = ("title", "publisher", "logo", "comment", "language", "history")
TOP_KEYS = ("format", *TEXT_KEYS, "suppress_below", "series")
OPTION_KEYS = ("indicator", *(key for key in SELECTION_KEYS if key != "history"), *DECLARED)
SERIES_KEYS = ("name", "label", "credit", "names", *OPTION_KEYS)
REPEATABLE = ("indicator", "area", "where", "sum_over", "any_case")
LISTS_OF_NUMBERS = ("generation_time", "activity_thresholds")


@dataclass(frozen=True)
class Project:
    """A command line without a project file is a project of one job."""

    jobs: tuple[Job, ...]
    voice: Voice = Voice()
    language: str = ENGLISH
    history: str | None = None
    suppress_below: int = SUPPRESS_BELOW

    @property
    def history_so_far(self) -> str | None:
        """For reading. It is not there before the first run that writes it."""
        return self.history if self.history and Path(self.history).exists() else None


def read_project(name: str) -> Project:
    path = checks.path(name)
    try:
        keys = tomllib.loads(_text(path).replace("\N{NO-BREAK SPACE}", " "))
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{quoted(name, 200)} is not valid TOML: {error}. Text goes between straight quotes, and a path "
            "that has backslashes between single ones."
        ) from None
    with _about(f"In {quoted(name, 200)}"):
        return _project(keys, path.parent)


def _project(given: dict[str, Any], folder: Path) -> Project:
    with _about("the key 'format'"):
        if checks.whole_number("it", given.get("format", PROJECT_FORMAT), 1, 10**6) > PROJECT_FORMAT:
            raise InputError(f"this phasewatch knows only format {PROJECT_FORMAT}. Upgrade it.")
    keys = _known(given, TOP_KEYS)
    texts = {}
    for key in TEXT_KEYS:
        with _about(f"the key {key!r}"):
            texts[key] = _top_text(key, _one(keys.get(key, "")), folder)
    with _about("the key 'suppress_below'"):
        below = checks.whole_number("it", keys.get("suppress_below", SUPPRESS_BELOW), 0, 1000)
    series = keys.get("series")
    if not (series and isinstance(series, list) and all(isinstance(one, dict) for one in series)):
        raise InputError("there is no series. Begin each with the line [[series]].")
    jobs: dict[str, Job] = {}
    for number, one in enumerate(series, 1):
        with _about(f"series {quoted(one['name']) if one.get('name') else number}"):
            job = _job(_known(one, SERIES_KEYS), folder, texts["publisher"])
            if jobs.setdefault(checks.folded(job.name), job) is not job:
                raise InputError("the key 'name' repeats that of another series.")
    voice = Voice(texts["title"], texts["publisher"], texts["logo"], texts["comment"])
    return Project(tuple(jobs.values()), voice, texts["language"], texts["history"] or None, below)


def _top_text(key: str, value: str, folder: Path) -> str:
    if key == "language":
        return checks.choice("language", value or ENGLISH, LANGUAGES)
    if not value or key in ("title", "publisher"):
        return value
    path = _beside(folder, value)
    if key == "logo":
        return data_address(_bytes(path), checks.choice("kind of image", path.suffix, LOGO_TYPES))
    return _text(path) if key == "comment" else str(path)


def _job(keys: dict[str, Any], folder: Path, publisher: str) -> Job:
    job, words = Job(), {}
    for key in ("name", "source", "label", "credit"):
        with _about(f"the key {key!r}"):
            words[key] = _one(keys.get(key, "")).strip()
            if not words[key] and key in ("name", "source"):
                raise InputError("each series needs one.")
    options = {}
    for key in (key for key in OPTION_KEYS if key in keys):
        with _about(f"the key {key!r}"):
            options[key] = _option(key, keys[key])
            # A threshold can be judged only beside its barriers.
            if key != "threshold":
                job.but({key: options[key]})
    source = words["source"]
    is_a_path = not (source in FEED_NAMES or is_address(source))
    # A file may have a feed's name, so its path always has a folder.
    path = os.path.join(os.curdir, _beside(folder, source))  # noqa: PTH118 (pathlib would drop the dot)
    job = job.but(options | {"source": path if is_a_path else source})
    with _about("the key 'names'"):
        if not isinstance(names := keys.get("names", {}), Mapping):
            raise InputError('it gives a label to each indicator, as in { hep_a = "Hepatitis A" }.')
        labels = tuple((name, _one(label)) for name, label in names.items())
    is_own = source not in FEED_NAMES and not os.path.isdir(path)  # noqa: PTH112 (pathlib may raise an error)
    is_of_one = len(job.indicators) == 1 and checks.folded(job.indicators[0]) != ALL
    label = words["label"] or words["name"]
    naming = Naming(
        title=label if is_own else "",
        publisher=words["credit"] or (publisher if is_own else ""),
        label=words["label"] if is_of_one else "",
        labels=labels,
    )
    return replace(job, name=words["name"], label=label, naming=naming)


def _option(key: str, value: Any) -> object:
    """As the command line would hand it on."""
    if key == "where" and isinstance(value, Mapping):
        value = [f"{column}={one}" for column, kept in value.items() for one in _several(kept)]
    if key in REPEATABLE:
        return _several(value)
    if key in LISTS_OF_NUMBERS:
        return ",".join(_several(value))
    return value if isinstance(value, bool) and key == "pooling" else _one(value)


def _several(value: Any) -> tuple[str, ...]:
    return tuple(map(_one, value if isinstance(value, list) else [value]))


def _one(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float | date):
        raise InputError(f"it takes one text, number or date; got {quoted(value)}.")
    return str(value)


def _known(given: dict[str, Any], choices: tuple[str, ...]) -> dict[str, Any]:
    """A key may be spelt as its option is, with hyphens."""
    keys = {key.lower().replace("-", "_"): value for key, value in given.items()}
    if len(keys) < len(given):
        raise InputError("a key is given twice, in two spellings.")
    for key in keys:
        if key not in choices and key in TOP_KEYS:
            raise InputError(f"the key {key!r} belongs above the first [[series]].")
        if key not in choices:
            raise unknown("key", key, choices)
    return keys


def _beside(folder: Path, name: str) -> Path:
    """A project that was written on Windows also runs on a server."""
    return folder / checks.path(name.replace("\\", "/"))


def _bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(
            f"Could not read {quoted(path, 200)}: {getattr(error, 'strerror', error)}."
        ) from None
    if len(content) > MOST_BYTES:
        raise InputError(f"{quoted(path, 200)} is over the limit of {MOST_BYTES // 1000} kB.")
    return content


def _text(path: Path) -> str:
    raw = _bytes(path)
    encoding = chardet.detect(raw, max_bytes=MOST_BYTES, include_encodings=ENCODINGS)["encoding"]
    return "\n".join(raw.decode(encoding or "utf-8", "replace").splitlines())


@contextmanager
def _about(where: str) -> Iterator[None]:
    """Says where in the file an error lies. A remedy would name a flag, so it is left out."""
    try:
        yield
    except InputError as error:
        is_placed = error.problem.startswith(("series ", "the key "))
        raise InputError(f"{where}{',' if is_placed else ':'} {error.problem}") from None
