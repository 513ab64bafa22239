"""What has been settled about a table so far. Each step of `infer` adds to it."""

from functools import reduce

from phasewatch.core.questions import Guess
from phasewatch.core.selection import AREAS_IN_HEADER, Selection
from phasewatch.sources.grid import calendar_of
from phasewatch.sources.tables.labels import Labels, combined, labels_of
from phasewatch.sources.tables.rows import DatedRows, exact_where
from phasewatch.sources.tables.spec import Layout
from phasewatch.sources.tables.table import Codes, Column, Table
from phasewatch.sources.tables.vocabulary import POPULATION, POSITION, mentions

# Where more rows than this share repeat a date, they are strata or cases, and not slips.
MOST_SLIPS = 0.1


class Draft:
    dated: DatedRows

    def __init__(self, table: Table, options: Selection, apart: tuple[str, ...] = ()) -> None:
        """The labels of the columns `apart` will each be read by themselves."""
        self.table, self.options, self.apart = table, options, apart
        self.has_area = False  # Whether the first of the keys names the areas.
        self.layout = Layout(where=exact_where(table, options.where))
        summed = (table.column(name).name for name in options.sum_over if name != AREAS_IN_HEADER)
        self.sum_over = list(dict.fromkeys(summed))
        self.name = options.indicator or "count"
        # The columns, or sets of columns, that could date the rows, with the chosen one first.
        self.date_candidates: list[tuple[str, ...]] = []
        self.labels: list[Labels] = []  # The columns that could name an area or a stratum.
        self.measures: list[str] = []  # All that could be the indicator.
        self.coverage: list[str] = []  # The columns that could say how many sites reported.
        self.across: dict[str, str] = {}  # If areas go across, the area that each heading names.
        self.guesses: list[Guess] = []

    @property
    def is_monthly(self) -> bool:
        return self.layout.months or bool((calendar := calendar_of(self.dated.days)) and calendar.is_monthly)

    @property
    def slots(self) -> Codes:
        """The same for the rows of one date that will be read together."""
        return reduce(combined, map(self.labelled, self.apart), self.dated.codes)

    def labelled(self, name: str, what: str = "column") -> Labels:
        return labels_of(self.table.column(name, what), self.dated)

    def find_labels(self, columns: list[Column]) -> None:
        """A label that hardly repeats is a row number or a remark, unless each row is a whole series."""
        most = len(self.dated.codes) / (1 if self.layout.shape == "dates-across" else 2) + 1
        usable = [one for one in columns if not mentions(one.name, POSITION | POPULATION)]
        usable = [one for one in usable if len(one.distinct) < max(2 * most, 10**5)]
        self.labels = [labels for one in usable if len((labels := self.labelled(one.name)).names) <= most]
