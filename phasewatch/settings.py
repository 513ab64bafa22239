"""The detector's settings, shared by the library, the command line and the dashboard."""

from dataclasses import dataclass
from typing import Any

from phasewatch import checks
from phasewatch.errors import InputError

METHODS = ("paper",)
DETECTORS = ("bllr", "lms")
SMOOTHINGS = ("centred", "trailing")
SIGMA_RANGE = (1e-4, 10.0)
MU_RANGE = (1e-4, 1.0)
LARGEST_BARRIER = 1e6


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How phases are called. Impossible values raise `InputError`; none is adjusted.

    Attributes
    ----------
    method
        ``"paper"`` or ``"robust"``. Unset: ``"paper"`` for Italy's national new positives,
        else ``"robust"``.
    detector
        Whose phases are listed: ``"bllr"``, ``"lms"`` or ``"both"``.
    sigma
        Daily noise of the growth rate (σ), or ``"auto"`` to estimate it for each area.
    barrier, lower, upper
        BLLR stays between ``-lower`` (−a) and ``upper`` (b); each defaults to ``barrier``.
    mu
        Weight of the newest day in LMS (μ).
    threshold
        Level above which a statistic means growth (γ), or ``"midpoint"``.
    smoothing
        Alignment of the 7-day mean: ``"centred"`` looks three days ahead, ``"trailing"`` does not.
    """

    method: str | None = None
    detector: str = "both"
    sigma: float | str = 0.036
    barrier: float = 5.0
    lower: float | None = None
    upper: float | None = None
    mu: float = 0.05
    threshold: float | str = 0.0
    smoothing: str = "centred"

    def __post_init__(self) -> None:
        self._choose("method", METHODS, optional=True)
        self._choose("detector", (*DETECTORS, "both"))
        self._choose("smoothing", SMOOTHINGS)
        self._measure("sigma", *SIGMA_RANGE, word="auto")
        self._measure("barrier", 1e-3, LARGEST_BARRIER)
        self._measure("lower", 0, LARGEST_BARRIER, optional=True)
        self._measure("upper", 0, LARGEST_BARRIER, optional=True)
        self._measure("mu", *MU_RANGE)
        self._measure("threshold", -LARGEST_BARRIER, LARGEST_BARRIER, word="midpoint")
        lower, upper = self.barriers
        if lower + upper == 0:
            raise InputError("lower and upper cannot both be 0: BLLR would have no room to move.")
        if isinstance(self.threshold, float) and not -lower <= self.threshold < upper:
            raise InputError(
                f"threshold must lie between the barriers, {-lower:g} and {upper:g}, or BLLR could "
                f"never cross it; got {self.threshold:g}. Change it, or use 'midpoint'."
            )

    @property
    def barriers(self) -> tuple[float, float]:
        """The paper's (a, b)."""
        return (
            self.barrier if self.lower is None else self.lower,
            self.barrier if self.upper is None else self.upper,
        )

    @property
    def detectors(self) -> tuple[str, ...]:
        return DETECTORS if self.detector == "both" else (self.detector,)

    def _choose(self, name: str, choices: tuple[str, ...], optional: bool = False) -> None:
        value = getattr(self, name)
        if not (optional and value is None):
            object.__setattr__(self, name, checks.choice(name, value, choices))

    def _measure(self, name: str, low: float, high: float, word: str = "", optional: bool = False) -> None:
        value: Any = getattr(self, name)
        if word and checks.folded(value) == word:
            object.__setattr__(self, name, word)
        elif not (optional and value is None):
            object.__setattr__(self, name, checks.number(name.replace("_", "-"), value, low, high, word))
