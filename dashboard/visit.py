"""An address as a view can show it: with the view's defaults added, and each bad value set aside."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from dashboard.address import SELECTION_NAMES, SETTING_NAMES, SUM, WHERE, Address
from dashboard.view import View
from phasewatch.analysis.run import require_enough_dates
from phasewatch.core.errors import InputError, SourceUnavailable
from phasewatch.core.questions import OpenQuestion
from phasewatch.core.settings import DECLARED
from phasewatch.output.wording.periods import long_date

Probe = Callable[[Address], object]


@dataclass
class Visit:
    """`errors` go beside their fields. A `problem` is one that no single field caused."""

    address: Address
    errors: dict[str, str] = field(default_factory=dict)
    problem: InputError | None = None

    def check(self, probe: Probe, names: Iterable[str]) -> None:
        """Drops the newest of `names` without which `probe` passes, or failing that all of them."""
        if self.problem or not (failure := _failure(probe, self.address)):
            return
        suspects = [name for name in reversed(self.address.query) if name in set(names)]
        if not isinstance(failure, OpenQuestion | SourceUnavailable):
            for dropped in ([[name] for name in suspects] + [suspects]) if suspects else ():
                without = self.address.but(dict.fromkeys(dropped))
                if isinstance(remains := _failure(probe, without), OpenQuestion | None):
                    self.errors[dropped[0]] = f"{failure.problem} It was left out."
                    self.address, self.problem = without, remains
                    return
        self.problem = failure


def visit(search: str | None, view: View) -> Visit:
    result = Visit(Address(search))
    for name in result.address.given(*SETTING_NAMES):
        result.check(partial(_setting_alone, name), [name])
    result.check(lambda address: address.settings, SETTING_NAMES)
    result.check(lambda address: address.opened, ["feed"])
    reading = [
        name for name in result.address.query if name in SELECTION_NAMES or name.startswith((WHERE, SUM))
    ]
    result.check(lambda address: address.selection, reading)
    # A default that cannot be worked out is no fault in itself: the checks below find its cause.
    with suppress(InputError):
        result.address = view.with_defaults(result.address)
    if view.uses_data:
        result.check(lambda address: address.whole_series, reading)
        result.check(_within_the_data, ["as_of"])
        result.check(lambda address: address.area, ["area"])
        result.check(lambda address: address.run, ["false_alarms_per_year", "false_alarm"])
        result.check(lambda address: address.rows, ["period"])
    for name, probe in view.checks.items():
        result.check(probe, [name])
    return result


def _setting_alone(name: str, address: Address) -> None:
    if name in address.query:
        DECLARED[name].checked(name, address.query[name])


def _within_the_data(address: Address) -> None:
    """A day after the data end is no fault, because the source's other indicators may go on."""
    as_of, last = address.selection.as_of, address.whole_series.known_on
    if as_of and as_of > max(last, address.today):
        raise InputError(f"The data end on {long_date(last)}.")
    require_enough_dates(address.series)


def _failure(probe: Probe, address: Address) -> InputError | None:
    try:
        probe(address)
    except InputError as error:
        return error
    return None
