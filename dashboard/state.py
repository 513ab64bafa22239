"""The server's reading of an address: what each control should show, and the query that links carry."""

from collections.abc import Iterator, Sequence
from typing import Any

from dashboard.address import Address
from dashboard.components.field_values import Shown
from dashboard.components.fields import FIELDS, control_id
from dashboard.visit import Visit
from phasewatch.analysis.run import FEWEST_PERIODS
from phasewatch.core import checks
from phasewatch.core.errors import InputError

# A component's id, and the properties that it should have.
Update = tuple[dict[str, Any], dict[str, Any]]


def reading(search: str, view: str, seen: Visit, controls: dict[str, Shown]) -> dict[str, Any]:
    """For ``show`` in ``assets/flow.js``, which ignores it once the page has left `search` or `view`."""
    query, replay = dict(seen.address.query), _replay(seen.address) if "as_of" in controls else {}
    updates = [one for name in controls for one in _updates(name, controls[name], Address(search), seen)]
    if "as_of" in controls:
        day = controls["as_of"].value
        updates.append(({"step": -1}, {"disabled": not replay or day <= replay["first"]}))
        updates.append(({"step": 1}, {"disabled": not replay or day >= replay["last"]}))
        if "as_of" in query:
            query["as_of"] = day  # The browser reads only one of the ways to write a date.
    return {"search": search, "view": view, "query": query, "replay": replay, "controls": updates}


def _updates(name: str, control: Shown, asked: Address, seen: Visit) -> Iterator[Update]:
    field = FIELDS[name]
    yield {"field": name}, {"hidden": control.hidden}
    yield {"error": name}, {"children": seen.errors.get(name, "")}
    if control.hidden:
        return
    if field.placeholder is None:
        options = control.options or [{"label": text, "value": key} for key, text in control.choices.items()]
        yield control_id(name, "list"), {"data": options, "value": control.value}
    else:
        # A box keeps what was typed into it while that is being refused.
        typed = asked.query.get(name, "") if name in seen.errors else control.value
        yield control_id(name, "box"), {"value": typed}
    if field.scale:
        yield control_id(name, "slider"), {"value": _on_slider(name, control, seen.address, field.scale)}


def _on_slider(name: str, control: Shown, address: Address, scale: Sequence[float]) -> float:
    try:
        number = address.sigma if name == "sigma" else checks.number(name, control.value, 0, 1e9)
    except InputError:
        number = address.settings.barrier if name == "barrier" else scale[0]
    return min(max(number, scale[0]), scale[1])


def _replay(address: Address) -> dict[str, Any]:
    """The dates between which the arrows step, and by how many days or months."""
    try:
        series = address.whole_series
    except InputError:
        return {}
    calendar = series.calendar
    first = series.ends[min(FEWEST_PERIODS[calendar.period], len(series.dates)) - 1]
    step = {"months": 1} if calendar.is_monthly else {"days": calendar.days}
    return {"first": str(first.date()), "last": str(series.known_on), **step}
