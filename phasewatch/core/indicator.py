"""What a series is of, and what it is called."""

from dataclasses import dataclass

from phasewatch.core.generation import GenerationTime
from phasewatch.core.measure import Measure


@dataclass(frozen=True)
class Indicator:
    """What is measured: `name` is its column, and `label` says it in plain words.

    `part` says which rows were kept or added up, as in "age 60+". An indicator is not `is_named` if its
    heading, such as "value", says nothing of what it is.
    """

    name: str
    label: str
    measure: Measure
    generation_time: GenerationTime | None = None
    part: str = ""
    pathogen: str = ""
    is_named: bool = True

    @property
    def title(self) -> str:
        """The whole name of a result."""
        # A user's heading may have the unit already, as "Positive (%)" does.
        unit = "" if self.measure.unit in self.label else self.measure.unit
        within = ", ".join(filter(None, (unit, self.part)))
        return f"{self.label} ({within})" if within else self.label
