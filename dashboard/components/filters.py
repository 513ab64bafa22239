"""Which rows of a table are kept. Each value is a link that puts its rows in or leaves them out."""

from dash import dcc, html
from dash.development.base_component import Component

from dashboard.address import SUM, Address
from dashboard.components import blocks
from dashboard.view import Parts
from phasewatch.core.checks import folded
from phasewatch.core.selection import AREAS_IN_HEADER
from phasewatch.sources.tables.source import TableSource

LONGEST_VALUE = 40


def offered(address: Address) -> dict[str, tuple[str, ...]]:
    source = address.source
    return dict(source.spec(address.selection).filters) if isinstance(source, TableSource) else {}


def in_force(address: Address) -> Parts:
    said = [
        (f"Only {name} {' or '.join(value or '(blank)' for value in values)}", address.keeping(name, ()))
        for name, values in address.kept.items()
    ]
    for name in address.named(SUM):
        what = "the columns" if name == AREAS_IN_HEADER else name
        said.append((f"Added up over {what}", address.but({SUM + name: None})))
    return [
        html.P([f"{text}. ", blocks.link("Choose again", without.link("data"))]) for text, without in said
    ]


def switches(address: Address) -> Parts:
    rows = [_row(address, column, values) for column, values in offered(address).items()]
    if not rows:
        return []
    hint = blocks.hint("Click a value to leave its rows out, or to put them back.")
    return [html.H2("Rows to use"), hint, html.Div(rows, id="filters")]


def _row(address: Address, column: str, values: tuple[str, ...]) -> Component:
    asked = {folded(value) for value in address.kept.get(column, values)}
    kept = [value for value in values if folded(value) in asked]
    parts: Parts = [html.Strong(f"{column}:")]
    for value in values:
        is_kept, text = value in kept, value[:LONGEST_VALUE] or "(blank)"
        then = [one for one in values if (one in kept) != (one == value)]
        look = "button switch kept" if is_kept else "button switch"
        if not then:
            parts.append(html.Span(text, className=look, title="At least one value must stay."))
            continue
        # The chosen area may have no rows left.
        changed = address.keeping(column, then if len(then) < len(values) else ()).but({"area": None})
        action = html.Span("Leave out " if is_kept else "Put back ", className="spoken")
        parts.append(dcc.Link([action, text], href=changed.link("data"), className=look))
    assert isinstance(address.source, TableSource)
    if column in address.source.spec(address.selection).layout.keys and column not in address.named(SUM):
        parts.append(blocks.link("Add them up", address.link("data", area=None, **{SUM + column: "1"})))
    return html.Div(parts, className="actions", **blocks.aria(f"Rows by {column}", "group"))
