"""Which data to analyse."""

from dataclasses import dataclass
from datetime import date

from phasewatch import checks

LEVELS = ("nation", "region", "province")


@dataclass(frozen=True, kw_only=True)
class Selection:
    """A source and the part of it that is wanted. Field names match the command line's options."""

    source: str = "dpc"
    level: str = "nation"
    indicator: str | None = None
    area: tuple[str, ...] = ()
    as_of: date | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "level", checks.choice("level", self.level, LEVELS))
        if self.as_of is not None:
            object.__setattr__(self, "as_of", checks.day("as-of", self.as_of))
