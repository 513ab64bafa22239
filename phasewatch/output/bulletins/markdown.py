"""A report's words as Markdown, for an email or a chat."""

import re
from collections.abc import Iterator, Sequence

from phasewatch import __version__
from phasewatch.core.errors import printable
from phasewatch.output.bulletins.contents import Contents, Section
from phasewatch.output.bulletins.entries import FORECAST_NOTE
from phasewatch.output.wording import words

# What starts emphasis, code, a link, a tag, an entity, a cell, mathematics or a mention; then what makes a
# bare address a link; then what starts a list at the beginning of a line.
ACTIVE = re.compile(r"[\\`*_\[\]<>&|~#$@]|:(?=//)|(?<=www)\.|^[-+=]", re.IGNORECASE)
NUMBERED = re.compile(r"^(\d+)([.)])(?= |$)")


def markdown(contents: Contents) -> str:
    blocks = [
        f"# {as_text(contents.title)}",
        as_text(contents.dateline),
        *(f"> {as_text(caution)}" for caution in contents.cautions),
        *(block for section in contents.sections for block in _section(section)),
        "## Sources",
        *map(as_text, contents.sources),
        f"Made with phasewatch {__version__}. To repeat it:",
        f"    {printable(contents.command)}",
    ]
    return "\n\n".join(blocks) + "\n"


def as_text(text: str) -> str:
    r"""Text that Markdown shows as it is.

    >>> print(as_text("1. *North*\n[x](y)"))
    1\. \*North\* \[x\](y)
    """
    return NUMBERED.sub(r"\1\\\2", ACTIVE.sub(r"\\\g<0>", printable(text).strip()))


def _section(section: Section) -> Iterator[str]:
    run = section.run
    if entry := section.entry:
        yield f"## {as_text(f'{entry.answer.subject} {entry.answer.verdict}{section.ending}')}"
        yield from filter(None, [section.week])
        yield "\n".join(f"- **{topic}:** {as_text(text)}" for topic, text in entry.topics.items())
        if entry.forecast:
            yield from (
                f"{as_text(words.capitalised(entry.measure))}. {FORECAST_NOTE}",
                _table(entry.forecast),
            )
        yield from map(as_text, entry.forecast_notes)
    else:
        title = words.capitalised(run.series.indicator.title)
        yield f"## {as_text(f'{title}: {section.spread}{section.ending}')}"
    if section.spread:
        yield as_text(f"{words.capitalised(section.spread)}. {section.tally}" if entry else section.tally)
        names = {"trend": words.reading_names(run), "phase": words.phase_names(run)}
        changed = [
            f"- {what.capitalize()} now “{names[what][word].lower()}”: {as_text(areas)}."
            for what, word, areas in section.changed
        ]
        yield from (f"{section.changed_heading}:", "\n".join(changed) or section.unchanged)
    if section.events:
        yield "Repairs and notes of the last week:"
        yield "\n".join(
            f"- {as_text(f'{words.short_date(row.date)}, {row.area}: {_event(row.note, row.text)}')}"
            for row in section.events
        )


def _event(note: str, text: str) -> str:
    return " ".join([*([f"{note}."] if note else []), *([f"Publisher: {text}"] if text else [])])


def _table(rows: Sequence[Sequence[str]]) -> str:
    """The columns line up, so that it also reads where Markdown is shown as plain text."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    heading, *body = ([cell.rjust(width) for cell, width in zip(row, widths, strict=True)] for row in rows)
    rule = ["-" * (width - 1) + ":" for width in widths]
    return "\n".join(f"| {' | '.join(row)} |" for row in (heading, rule, *body))
