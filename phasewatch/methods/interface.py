"""What every method offers."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from phasewatch.core.phases import Calls
from phasewatch.core.series import SeriesSet
from phasewatch.core.settings import Settings
from phasewatch.methods.decision import Rule, Track
from phasewatch.methods.estimate import Estimate, Growth


class Method(ABC):
    """A pure function from a series to an estimate, and the rule that turns the estimate into phases.

    Attributes
    ----------
    title
        Its name in a list of methods, if that is not its own name with a capital.
    is_published_one
        Whether it is Marano and Sayed's method, so that its dates can be set beside theirs.
    gives_trend
        Whether its estimate has a fit, and so a chance of growth on each date.
    budget_rules
        The rules among which a budget of false alarms chooses, from the quickest; none if it takes no budget.
    caveat
        What a reader of its track record must know, such as the data that it was fitted to.
    """

    title: str = ""
    is_published_one: bool = False
    gives_trend: bool = False
    budget_rules: Sequence[Rule] = ()
    caveat: str = ""

    @abstractmethod
    def estimate(self, series: SeriesSet, columns: list[int], settings: Settings) -> Estimate:
        """For the areas in `columns`. The result for an area must not depend on which others are chosen."""

    @abstractmethod
    def rule(self, series: SeriesSet, estimate: Estimate, settings: Settings) -> Rule: ...

    @abstractmethod
    def latest_growth(self, series: SeriesSet, estimate: Estimate) -> Growth: ...

    @abstractmethod
    def standard_rules(self, detector: str) -> dict[str, Rule]:
        """The rules that a backtest compares, by name."""

    @abstractmethod
    def explanation(self, series: SeriesSet, settings: Settings, rule: Rule) -> str:
        """A few sentences for a reader of the results, on how the phases were called."""

    def causal(self, settings: Settings) -> Settings:
        """The nearest settings under which no call uses later data."""
        return settings

    def first_calls(
        self,
        series: SeriesSet,
        settings: Settings,
        estimate: Estimate,
        rule: Rule,
        detector: str,
        track: Track,
    ) -> Calls:
        """For one area, the call for each date as a run that ended on it would have made it."""
        return track.calls[:, 0]
