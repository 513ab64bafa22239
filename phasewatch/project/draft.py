"""A first project file, with comments, from what the reader understood."""

import json
import re
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import fields
from itertools import count
from pathlib import PurePath

from phasewatch.core.checks import folded
from phasewatch.core.errors import printable
from phasewatch.core.questions import Choice, Guess
from phasewatch.core.translation import LANGUAGES
from phasewatch.output.wording.names import capitalised
from phasewatch.project.file import PROJECT_FORMAT, REPEATABLE, SUPPRESS_BELOW
from phasewatch.project.job import Job
from phasewatch.project.reading import Options, Reading, readings
from phasewatch.sources import Source
from phasewatch.sources.tables.source import TableSource

WIDTH = 100
HEAD = f"""\
# A phasewatch project. Paths are relative to this file. Remove the # before a key to use it.
format = {PROJECT_FORMAT}
# title = "Weekly surveillance"
# publisher = "Lake County Health Department"
# logo = "logo.svg"
# comment = "comment.md"      # The editor's words, above the generated ones.
# history = "history.sqlite"  # It keeps each week's release, so that late reports can be allowed for.
language = "en"               # One of {", ".join(LANGUAGES)}.
suppress_below = {SUPPRESS_BELOW}            # The site hides your own counts below this. 0 shows them all.
"""
MEANINGS = {
    "indicator": "What to analyse.",
    "date_order": "For dates such as 03/04/2024: dmy or mdy.",
    "weeks": "The calendar of week numbers: iso or mmwr.",
    "dated_by": "Which day of its week a date is: start or end.",
    "pathogen_column": "The column that names the diseases.",
    "where": "Only these rows are used.",
    "kind": "One of new, cumulative, level and line-list.",
    "decimal": "The decimal mark: point or comma.",
    "absent": "A date with no row is missing or zero.",
    "blank": "An empty cell or a dash is missing or zero.",
}


def draft(parts: Iterable[tuple[Job, Source]]) -> str:
    """Each job's source is as the file is to name it."""
    taken: set[str] = set()
    series = ["\n".join(lines) for job, source in parts for lines in _series_of(job, source, taken)]
    return "\n\n".join([HEAD.rstrip(), *series]) + "\n"


def _series_of(job: Job, source: Source, taken: set[str]) -> Iterator[list[str]]:
    given: Options = {
        field.name: getattr(options, field.name)
        for options in (job.selection, job.settings)
        for field in fields(options)
        if getattr(options, field.name) != field.default or field.name == "source"
    }
    if isinstance(source, TableSource):
        found, stem = readings(source, job.selection, job.indicators), PurePath(source.origin.title).stem
    else:
        indicators = list(job.indicators or source.pathogens(job.selection))
        found, stem = [Reading({"indicator": indicators}, {}, (), ())], PurePath(job.selection.source).name
    for reading in found:
        name = _free_name(stem, taken)
        options = {
            "name": name,
            "label": _tidy(name.replace("-", " ")),
            "source": "",
            **given,
            **reading.options,
        }
        yield [
            "[[series]]",
            *(line for sentence in reading.understood for line in _comment(sentence)),
            *(line for guess in reading.guesses for line in _comment(_in_keys(guess))),
            *(_line(key, value) for key, value in options.items() if value != []),
            *(
                ['# any_case = ["Measles"]  # One case of these is a signal.']
                if "any_case" not in given
                else []
            ),
            *(["", "# What readers see each indicator called.", "[series.names]"] if reading.labels else []),
            *(f"{_value(name)} = {_value(_tidy(label))}" for name, label in reading.labels.items()),
        ]


def _free_name(stem: str, taken: set[str]) -> str:
    plain = re.sub(r"\W+", "-", folded(stem)).strip("-") or "series"
    name = next(name for n in count(1) if (name := f"{plain}-{n}" if n > 1 else plain) not in taken)
    taken.add(name)
    return name


def _tidy(name: str) -> str:
    return capitalised(name.replace("_", " "))


def _in_keys(guess: Guess) -> str:
    rivals = (f"To {one.words}, set {_as_key(one)}." for one in guess.rivals)
    return " ".join([f"{'CHECK' if guess.close else 'Guess'}: {guess.reason}", *rivals])


def _as_key(choice: Choice) -> str:
    return f"{choice.option} = {_value([choice.value] if choice.option in REPEATABLE else choice.value)}"


def _comment(text: str) -> list[str]:
    return textwrap.wrap(printable(text), WIDTH, initial_indent="# ", subsequent_indent="#   ")


def _line(key: str, value: object) -> str:
    pair = f"{key} = {_value(value)}"
    return f"{pair:<28}  # {MEANINGS[key]}" if key in MEANINGS else pair


def _value(value: object) -> str:
    """JSON's texts, numbers and lists are TOML's too, but for one control character."""
    return json.dumps(value, ensure_ascii=False, default=str).replace("\x7f", r"\u007f")
