"""What a value is."""

from typing import Literal

Kind = Literal["new", "cumulative", "level"]
