"""An issue as files: its index, a page for each area, and its tables."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from phasewatch.core.errors import inert
from phasewatch.output.bulletins import imprint, overview
from phasewatch.output.bulletins.markup import environment
from phasewatch.output.wording.sentences.comparisons import tally
from phasewatch.output.wording.sentences.signals import how_many_signals
from phasewatch.site import tables
from phasewatch.site.issue import Issue, Topic, file_names

# A page tells so many indicators or signals at length. Its table has them all.
MOST_TOLD = 12


class Earlier(NamedTuple):
    """An issue in the list of earlier ones."""

    folder: str
    title: str


class Pages:
    def __init__(self, issue: Issue) -> None:
        self._issue, self._engine = issue, environment("phasewatch.site")
        names = dict.fromkeys(topic.series_name for topic in issue.topics)
        self._tables, self._areas = dict(file_names(names, ["signals"])), dict(file_names(issue.by_area))
        runs = [topic.run for topic in issue.topics]
        self._cautions = cache(self._cautions_of)
        self._engine.globals.update(
            issue=issue,
            voice=issue.voice,
            dateline=imprint.dateline(issue.newest),
            sources=imprint.credits(runs),
            is_simulated=any(run.series.origin.simulated for run in runs),
            how_many_signals=how_many_signals(runs),
            cautions=self._cautions(tuple(issue.topics)),
            remarks=imprint.remarks(runs),
            area_files=self._areas,
            table_files=self._tables,
            most_told=MOST_TOLD,
            map_of=overview.map_of,
            tally=tally,
        )

    def files(self) -> Iterator[tuple[str, bytes]]:
        """By their paths in the issue's own folder."""
        issue = self._issue
        yield "index.html", self._page("index.html", base="", latest="../../index.html", earlier=())
        for area, items in issue.by_area.items():
            in_order = sorted(items, key=lambda item: item.lead.place)
            cautions = self._cautions(tuple(topic for topic in issue.topics if area in topic.by_area))
            page = self._page(
                "area.html",
                area=area,
                items=in_order,
                cautions=cautions,
                base="../",
                latest="../../../index.html",
            )
            yield f"areas/{self._areas[area]}.html", page
        for name, file in self._tables.items():
            yield (
                f"tables/{file}.csv",
                tables.status_csv([one for one in issue.topics if one.series_name == name]),
            )
        yield "tables/signals.csv", tables.signals_csv(issue)

    def front(self, folder: str, earlier: Sequence[Earlier]) -> bytes:
        """The site's own index: that of the issue in `folder`, with a list of the others."""
        return self._page("index.html", base=f"{folder}/", latest="", earlier=earlier)

    def _cautions_of(self, topics: tuple[Topic, ...]) -> list[str]:
        return [*self._issue.missing, *imprint.cautions([one.run for one in topics], self._issue.today)]

    def _page(self, template: str, **facts: object) -> bytes:
        return inert(self._engine.get_template(template).render(facts)).encode()
