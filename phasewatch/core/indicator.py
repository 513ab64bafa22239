"""What a series is of, and what it is called."""

from dataclasses import dataclass
from enum import Enum, auto

from phasewatch.core.checks import folded
from phasewatch.core.generation import GenerationTime
from phasewatch.core.measure import Measure
from phasewatch.core.thresholds import Stated
from phasewatch.core.translation import _, looked_up


class Noun(Enum):
    """What a sentence calls a value, as in "2,372 admissions" or "a hospital rate of 3.1"."""

    ADMISSIONS = auto()
    CASES = auto()
    SENTINEL_DETECTIONS = auto()
    CONSULTATION_RATE = auto()
    HOSPITAL_RATE = auto()


@dataclass(frozen=True)
class Indicator:
    """What is measured: `name` is its column, and `label` says it in plain words.

    `part` says which rows were kept or added up, as in "age 60+". An indicator is not `is_named` if its
    heading, such as "value", says nothing of what it is.

    Only a feed knows whether its label `is_plural`, and what `noun` its values take. A user's heading can be
    in any language, so sentences about it do without both. `thresholds` are the publisher's own, and `age`
    is the group of a feed that `part` names.
    """

    name: str
    label: str
    measure: Measure
    generation_time: GenerationTime | None = None
    part: str = ""
    pathogen: str = ""
    is_named: bool = True
    is_plural: bool | None = None
    noun: Noun | None = None
    thresholds: Stated | None = None
    age: str = ""

    def is_called(self, name: str) -> bool:
        return folded(name) in (folded(self.name), folded(self.label))

    def in_language(self, words: str) -> str:
        """Of its label or its pathogen. A user's own words stay as they are."""
        return words and (words if self.is_plural is None else looked_up(words))

    @property
    def worded_label(self) -> str:
        return self.in_language(self.label)

    @property
    def worded_part(self) -> str:
        return _("age {group}", group=self.age) if self.age else self.part

    @property
    def title(self) -> str:
        """The whole name of a result."""
        # A user's heading may have the unit already, as "Positive (%)" does.
        unit = "" if self.measure.unit in self.label else looked_up(self.measure.unit)
        within = ", ".join(filter(None, (unit, self.worded_part)))
        return f"{self.worded_label} ({within})" if within else self.worded_label
