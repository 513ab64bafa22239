"""All that one issue of a site holds, before it is laid out."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date

from phasewatch.analysis.assessment.areas import per_100k
from phasewatch.analysis.assessment.assess import assess
from phasewatch.analysis.assessment.record import Assessment
from phasewatch.analysis.changes import changes_since_last_release
from phasewatch.analysis.disclosure import Mask, masks_for
from phasewatch.analysis.run import Run
from phasewatch.analysis.verdicts import Verdict
from phasewatch.core.addresses import digest
from phasewatch.core.areas import ONE_AREA
from phasewatch.core.checks import folded
from phasewatch.core.lazy import lazy
from phasewatch.core.selection import Selection
from phasewatch.core.series import SeriesSet
from phasewatch.core.translation import _
from phasewatch.output.bulletins import imprint
from phasewatch.output.bulletins.scope import Scope
from phasewatch.output.bulletins.voice import Voice
from phasewatch.output.wording.sentences.comparisons import headline_of_areas, headline_of_signals
from phasewatch.output.wording.sentences.headline import Headline
from phasewatch.project.file import Project
from phasewatch.project.job import Outcome
from phasewatch.site.item import Item
from phasewatch.sources import Source

Parts = Outcome[tuple[Source, Scope]]
LONGEST_NAME = 60
# Windows keeps these for its devices.
RESERVED = re.compile(r"con|prn|aux|nul|com\d|lpt\d")


@dataclass(frozen=True, eq=False)
class Topic:
    """One indicator, with an item for each area. The totals come first."""

    series_name: str
    run: Run
    items: list[Item]

    @property
    def lead(self) -> Item | None:
        """The item that speaks for all, if there is one."""
        first = self.items[0]
        return first if first.assessment.is_total or len(self.items) == 1 else None

    @lazy
    def by_area(self) -> dict[str, Assessment]:
        return {item.assessment.area: item.assessment for item in self.items}

    @lazy
    def headline(self) -> Headline:
        assessments = [item.assessment for item in self.items]
        unusual = [one.area for one in assessments if one.signal]
        if self.lead and (self.lead.assessment.signal or not unusual):
            return self.lead.headline
        return headline_of_signals(self.run, unusual) if unusual else headline_of_areas(self.run, assessments)

    @lazy
    def gravity(self) -> tuple[bool, bool, bool]:
        leads = {item.lead for item in self.items}
        return Verdict.SIGNAL in leads, Verdict.RECORD in leads, any(lead.is_call for lead in leads)


@dataclass(frozen=True)
class Issue:
    """`topics` have the gravest first. `suppress_below` is 0 if nothing is hidden."""

    voice: Voice
    newest: SeriesSet
    topics: list[Topic]
    missing: list[str]
    today: date
    is_complete: bool
    suppress_below: int

    @property
    def day(self) -> date:
        return self.newest.ends[-1].date()

    @lazy
    def by_area(self) -> dict[str, list[Item]]:
        """In the order of their names, after the totals. A table without areas gives none."""
        found: dict[str, list[Item]] = {}
        for item in (item for topic in self.topics for item in topic.items):
            found.setdefault(item.assessment.area, []).append(item)
        found.pop(ONE_AREA, None)
        return dict(
            sorted(found.items(), key=lambda pair: (not pair[1][0].assessment.is_total, folded(pair[0])))
        )

    @lazy
    def signals(self) -> list[Item]:
        """The strongest first. An order among small counts would tell them apart, so those come last."""
        found = [item for topic in self.topics for item in topic.items if item.assessment.signal]
        return sorted(found, key=lambda item: 0 if item.is_signal_hidden else -_strength(item))


def _strength(item: Item) -> float:
    return item.assessment.signal.strength if item.assessment.signal else 0


def issue_of(project: Project, parts: Parts, today: date) -> Issue:
    masks = _masks(parts, project.suppress_below)
    topics = [
        _topic(job.name or "status", run, masks.get(id(run), Mask.none(run.series)), source, selection, today)
        for job, (source, scope) in parts.done
        for run, selection in zip(scope.batch.runs, scope.batch.selections, strict=True)
    ]
    scopes, failed = [scope for _source, scope in parts.results], [job.label for job, _error in parts.failed]
    return Issue(
        voice=replace(project.voice, title=project.voice.title or _("Weekly surveillance")),
        newest=imprint.newest_of([topic.run for topic in topics]),
        topics=sorted(topics, key=lambda topic: topic.gravity, reverse=True),
        missing=imprint.what_is_missing(scopes, failed),
        today=today,
        is_complete=not (failed or any(scope.batch.left_out for scope in scopes)),
        suppress_below=project.suppress_below * any(mask.hidden.any() for mask in masks.values()),
    )


def _masks(parts: Parts, below: int) -> dict[int, Mask]:
    """By the identity of each run on a user's own table. Series of one file can give each other away."""
    of_files: dict[str, list[Run]] = {}
    for source, scope in parts.results:
        for run in scope.batch.runs if source.is_private and below > 1 else ():
            of_files.setdefault(run.whole.origin.sha256, []).append(run)
    return {
        id(run): mask.take(run.columns)
        for runs in of_files.values()
        for run, mask in zip(runs, masks_for([run.whole for run in runs], below), strict=True)
    }


def _topic(name: str, run: Run, mask: Mask, source: Source, selection: Selection, today: date) -> Topic:
    assessments, changes = assess(run), {one.area: one for one in changes_since_last_release(run)}
    rates = per_100k(assessments, source.populations(selection).people)
    items = [
        Item(run, column, one, mask, changes.get(one.area), rates.get(one.area), today)
        for column, one in enumerate(assessments)
    ]
    return Topic(
        name, run, sorted(items, key=lambda one: (not one.assessment.is_total, folded(one.assessment.area)))
    )


def file_names(names: Iterable[str], taken: Iterable[str] = ()) -> Iterator[tuple[str, str]]:
    """Each name with one that is safe in any address and on any disk, and that no other has."""
    used = set(taken)
    for name in names:
        plain = re.sub(r"[^a-z0-9]+", "-", folded(name))[:LONGEST_NAME].strip("-")
        if not plain or plain in used or RESERVED.fullmatch(plain):
            plain = f"{plain}-{digest(name)[:8]}".lstrip("-")
        used.add(plain)
        yield name, plain
