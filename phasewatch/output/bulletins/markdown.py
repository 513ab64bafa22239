"""A report's words as Markdown, for an email or a chat."""

import re
from collections.abc import Iterator, Sequence

from phasewatch import __version__
from phasewatch.analysis.verdicts import Verdict
from phasewatch.core.areas import ONE_AREA
from phasewatch.core.calendar import Calendar
from phasewatch.core.errors import inert, printable
from phasewatch.core.translation import _, paragraph
from phasewatch.output.bulletins.contents import Contents, NewVerdict, Section
from phasewatch.output.bulletins.entries import FORECAST_NOTE
from phasewatch.output.tables.events import Event
from phasewatch.output.wording.names import as_word
from phasewatch.output.wording.periods import short_end

# What starts emphasis, code, a link, a tag, an entity, a cell, mathematics or a mention; then what makes a
# bare address a link; then what starts a list at the beginning of a line.
ACTIVE = re.compile(r"[\\`*_\[\]<>&|~#$@]|:(?=//)|(?<=www)\.|^[-+=]", re.IGNORECASE)
NUMBERED = re.compile(r"^(\d+)([.)])(?= |$)")


def markdown(contents: Contents) -> str:
    blocks = [
        f"# {as_text(contents.title)}",
        as_text(" · ".join(filter(None, (contents.voice.publisher, contents.dateline)))),
        *filter(None, [inert(contents.voice.comment).strip()]),
        *(f"> {as_text(caution)}" for caution in contents.cautions),
        *(block for section in contents.sections for block in _section(section)),
        "## " + _("Sources"),
        *map(as_text, contents.sources),
        _("Made with phasewatch {version}. To repeat it:", version=__version__),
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
    yield f"## {as_text(str(section.headline))}"
    if entry := section.entry:
        yield from filter(None, [section.week])
        yield "\n".join(f"- **{topic}:** {as_text(text)}" for topic, text in entry.topics.items())
        if entry.forecast:
            yield from (f"{as_text(entry.caption)}. {_(FORECAST_NOTE)}", _table(entry.forecast))
        yield from map(as_text, entry.forecast_notes)
    if section.spread:
        yield as_text(f"{section.spread}. {section.tally}" if entry else section.tally)
        changed = "\n".join(f"- {_new_verdict(one)}" for one in section.changed)
        yield from (f"{section.changed_heading}:", changed or section.unchanged)
    if section.events:
        yield f"{section.events_heading}:"
        yield "\n".join(f"- {as_text(_event(one, section.run.series.calendar))}" for one in section.events)


def _new_verdict(new: NewVerdict) -> str:
    # The tally above has counted these areas under this name.
    word = _("no clear trend") if new.verdict == Verdict.UNCLEAR else as_word(new.verdict)
    said = {"verdict": word, "areas": as_text(new.areas)}
    if new.is_trend:
        return _("Trend now “{verdict}”: {areas}.", **said)
    return _("Phase now “{verdict}”: {areas}.", **said)


def _event(event: Event, calendar: Calendar) -> str:
    day = short_end(event.ends_on, calendar)
    return paragraph(
        f"{day}:" if event.area == ONE_AREA else f"{day}, {event.area}:",
        event.note and f"{event.note}.",
        event.text and _("Publisher: {text}", text=event.text),
    )


def _table(rows: Sequence[Sequence[str]]) -> str:
    """The columns line up, so that it also reads where Markdown is shown as plain text."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    heading, *body = ([cell.rjust(width) for cell, width in zip(row, widths, strict=True)] for row in rows)
    rule = ["-" * (width - 1) + ":" for width in widths]
    return "\n".join(f"| {' | '.join(row)} |" for row in (heading, rule, *body))
