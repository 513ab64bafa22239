"""What every source of data offers."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import replace
from datetime import date

import pandas as pd

from phasewatch.core.errors import InputError
from phasewatch.core.selection import Selection
from phasewatch.core.series import SeriesSet
from phasewatch.sources.companions import Reader, with_companion
from phasewatch.sources.context import Naming, Populations, no_notes
from phasewatch.sources.history.file import HistoryFile
from phasewatch.sources.history.releases import with_releases


class Source(ABC):
    """Reads its data when they are first needed.

    Attributes
    ----------
    levels
        The geographic levels, if there is a choice.
    level_of_areas
        The level at which areas are compared, if the default level holds only one.
    has_ended
        Whether the publisher has stopped for good, so that it cannot say what is happening now.
    is_private
        Whether the data are a user's own, which nobody has yet made safe to publish.
    """

    levels: tuple[str, ...] = ()
    level_of_areas: str | None = None
    has_ended: bool = False
    is_private: bool = False
    naming: Naming = Naming()

    @abstractmethod
    def indicators(self, selection: Selection) -> dict[str, str]:
        """Label by name of each indicator worth offering, the default first."""

    @abstractmethod
    def series(self, selection: Selection) -> SeriesSet:
        """All areas, dates and releases of the selected level and indicator."""

    def released(self, selection: Selection, also_run: Collection[str] = ()) -> SeriesSet:
        """The series and its companion, each with the earlier releases that the selection's history holds."""
        return self.naming.applied_to(self.accompanied(self._with_history, selection, also_run))

    def accompanied(self, read: Reader, selection: Selection, also_run: Collection[str] = ()) -> SeriesSet:
        """What `read` gives for the selection, with what it gives for the companion."""
        return with_companion(read, selection, self.default_companion(selection), also_run)

    def default_companion(self, selection: Selection) -> str | None:
        """The indicator that goes with the selected one, unless the user names another."""
        return None

    def _with_history(self, selection: Selection) -> SeriesSet:
        series = self.series(selection)
        if not selection.history:
            return series
        return with_releases(series, selection, HistoryFile(selection.history), date.today())

    def age_groups(self, selection: Selection) -> list[str]:
        """The publisher's labels, with that for all ages last; none if the indicator has no groups."""
        return []

    def by_age(self, selection: Selection, area: str) -> SeriesSet:
        """One area's series for every age group, with the groups in the place of areas."""
        raise InputError("Only the feeds ecdc and rki have age groups. In a file, make them the area column.")

    def pathogens(self, selection: Selection) -> list[str]:
        """The indicators that lead a bulletin, one for each pathogen; none if there is only one."""
        return []

    def defaults(self, selection: Selection) -> list[str]:
        """The indicators that a table of results holds when none is named; none for the single default."""
        return []

    def first(self, selection: Selection = Selection()) -> Selection:
        """With an indicator named, if the source cannot be read without one."""
        return replace(selection, indicator=selection.indicator or next(iter(self.defaults(selection)), None))

    def bulletin(self, selection: Selection) -> list[str]:
        """The indicators that a briefing covers when none is named."""
        return self.defaults(selection)

    def notes(self, selection: Selection) -> pd.DataFrame:
        """The publisher's remarks, with the columns area, date and text."""
        return no_notes()

    def populations(self, selection: Selection) -> Populations:
        """Of the areas whose population is known."""
        return Populations()

    def hub_names(self, selection: Selection, series: SeriesSet) -> tuple[str, tuple[str, ...]]:
        """The series' target in a forecast hub's format, and each area's location. Plain names by default."""
        name, part = series.indicator.name, series.indicator.part
        return f"{name} ({part})" if part else name, series.areas
