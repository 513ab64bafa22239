"""The detector's settings, shared by the library, the command line and the dashboard."""

from dataclasses import dataclass, fields

from phasewatch.core import checks
from phasewatch.core.declaration import Declaration, declared
from phasewatch.core.errors import InputError
from phasewatch.core.generation import mean_and_sd
from phasewatch.core.thresholds import four_rising

PAPER, ROBUST = ("paper",), ("robust",)
SENSITIVITIES = ("fast", "balanced", "cautious")
DETECTORS = ("bllr", "lms")
SIGMA_RANGE = (1e-4, 10.0)
FALSE_ALARM_RANGE = (1e-9, 0.5)
LARGEST_BARRIER = 1e6
PAPER_SIGMA = 0.036


def _names(given: object) -> tuple[str, ...] | None:
    names = (name.strip() for one in checks.names(given) for name in one.split(";"))
    return tuple(filter(None, names)) or None


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How phases are called. Impossible values raise `InputError`; none is adjusted.

    Each is declared here and nowhere else. The option, the control and the address take their names from the
    field, and all else from its `Declaration`. ``phasewatch phases --help`` lists them.
    """

    method: str | None = declared(
        None,
        title="Method",
        help="paper or robust. Default: paper for Italy's national new positives, else robust.",
        metavar="METHOD",
        parse=lambda name: checks.choice("method", name, OWN_SETTINGS),
    )
    detector: str = declared(
        "both",
        title="Detector",
        help="bllr, lms or both (the default).",
        metavar="NAME",
        choices={"bllr": "BLLR", "lms": "LMS", "both": "Both"},
    )
    sigma: float | str = declared(
        PAPER_SIGMA,
        title="Daily noise (σ)",
        help="Daily noise of the growth rate, or auto. Default: 0.036.",
        hint="Higher: each day counts for less.",
        example="auto",
        methods=PAPER,
        within=SIGMA_RANGE,
        word="auto",
        slider=(0.005, 0.15, 0.001),
    )
    barrier: float = declared(
        5.0,
        title="BLLR barriers (a = b)",
        help="Both of BLLR's barriers, a = b. Default: 5.",
        hint="Higher: fewer false calls, later true ones.",
        methods=PAPER,
        within=(1e-3, LARGEST_BARRIER),
        slider=(0.5, 20, 0.1),
        replaces=("lower", "upper"),
    )
    lower: float | None = declared(
        None,
        title="Lower barrier (a)",
        help="The lower barrier a alone; 0 gives Page's test.",
        hint="0 gives Page's test.",
        example="as the slider",
        methods=PAPER,
        within=(0, LARGEST_BARRIER),
    )
    upper: float | None = declared(
        None,
        title="Upper barrier (b)",
        help="The upper barrier b alone.",
        hint="Higher: slower to call control.",
        example="as the slider",
        methods=PAPER,
        within=(0, LARGEST_BARRIER),
    )
    mu: float = declared(
        0.05,
        title="LMS step size (μ)",
        help="Weight of the newest day in LMS. Default: 0.05.",
        hint="Higher: LMS reacts sooner, and errs more.",
        methods=PAPER,
        within=(1e-4, 1.0),
        slider=(0.005, 0.5, 0.005),
    )
    threshold: float | str = declared(
        0.0,
        title="Threshold (γ)",
        help="Level above which growth is called, or midpoint. Default: 0.",
        hint="A number, or midpoint.",
        example="0",
        methods=PAPER,
        within=(-1e6, 1e6),
        word="midpoint",
        replaces=("false_alarm",),
    )
    false_alarm: float | None = declared(
        None,
        title="False-alarm chance",
        help="Set the threshold from the chance of a false call of growth.",
        metavar="P",
        hint="Sets γ. Higher: quicker to call growth.",
        example="such as 0.01",
        methods=PAPER,
        within=FALSE_ALARM_RANGE,
        replaces=("threshold",),
    )
    smoothing: str = declared(
        "centred",
        title="7-day mean",
        help="centred (the default; looks 3 days ahead) or trailing.",
        metavar="HOW",
        methods=PAPER,
        choices={"centred": "Centred: looks 3 days ahead", "trailing": "Trailing: past days only"},
    )
    sensitivity: str = declared(
        "balanced",
        title="Sensitivity",
        help="fast, balanced (the default) or cautious. It also sets how many signals to expect.",
        metavar="LEVEL",
        hint="Faster: earlier calls, and more false ones.",
        methods=ROBUST,
        choices={name: name.capitalize() for name in SENSITIVITIES},
        replaces=("false_alarms_per_year",),
    )
    false_alarms_per_year: float | None = declared(
        None,
        title="Budget of false alarms a year",
        help="A budget per area, calibrated on the source's history.",
        hint="For each area, in place of a sensitivity.",
        example="such as 1",
        methods=ROBUST,
        within=(0.01, 100),
        replaces=("sensitivity",),
    )
    pooling: bool = declared(
        True,
        title="Other areas",
        help="Borrow evidence from other areas. Default: on.",
        hint="Borrowing steadies areas that move together.",
        methods=ROBUST,
        choices={"true": "Borrow their evidence", "false": "Ignore them"},
        parse=lambda word: word == "true",
    )
    generation_time: tuple[float, float] | None = declared(
        None,
        title="Generation time, for Rt",
        help="In days, for Rt. Default: the feed's own, if it has one.",
        metavar="MEAN,SD",
        hint="Its mean and standard deviation, in days.",
        example="such as 3.2,1.6",
        parse=mean_and_sd,
    )
    activity_thresholds: tuple[float, ...] | None = declared(
        None,
        title="Thresholds of activity",
        help="Where low, medium, high and very high begin. Default: the agency's, or from past seasons.",
        metavar="A,B,C,D",
        hint="Where low, medium, high and very high begin.",
        example="such as 10,20,40,80",
        parse=four_rising,
    )
    any_case: tuple[str, ...] | None = declared(
        None,
        title="Any case is a signal in",
        help="An indicator of which a single case is a signal, such as measles; repeatable.",
        metavar="INDICATOR",
        hint="Put a semicolon between diseases.",
        example="such as Measles",
        parse=_names,
        is_repeatable=True,
    )

    def __post_init__(self) -> None:
        for name, declaration in DECLARED.items():
            value = getattr(self, name)
            # Only a setting that is unset by default can be left unset.
            if value is not None or getattr(Settings, name) is not None:
                object.__setattr__(self, name, declaration.checked(name, value))
        if self.false_alarm is not None and self.threshold != 0:
            raise InputError("A false-alarm chance sets the threshold. Give one of the two.")
        if self.false_alarms_per_year is not None and self.sensitivity != "balanced":
            raise InputError(
                "A budget of false alarms takes the place of a sensitivity. Give one of the two."
            )
        lower, upper = self.barriers
        if lower + upper == 0:
            raise InputError("lower and upper cannot both be 0: BLLR would have no room to move.")
        by_hand = isinstance(self.threshold, float) and self.false_alarm is None
        if by_hand and not -lower <= float(self.threshold) < upper:
            raise InputError(
                f"Barriers at {-lower:g} and {upper:g} cannot go with a threshold of {self.threshold:g}, "
                "which must lie between the barriers. Widen the barriers, or change the threshold."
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

    def unused_by(self, method: str) -> list[str]:
        """The settings that were changed although `method` does not read them."""
        others = (name for own in OWN_SETTINGS.values() for name in own if name not in OWN_SETTINGS[method])
        return [name for name in dict.fromkeys(others) if getattr(self, name) != getattr(Settings, name)]


DECLARED: dict[str, Declaration] = {field.name: field.metadata["declared"] for field in fields(Settings)}
# The methods, each with the settings that not every method reads.
OWN_SETTINGS: dict[str, tuple[str, ...]] = {
    method: tuple(name for name, one in DECLARED.items() if method in one.methods)
    for method in (*PAPER, *ROBUST)
}
