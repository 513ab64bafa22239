"""The drop box, and the list of a visitor's own files."""

from collections import Counter
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, no_update, set_props
from dash.development.base_component import Component

from dashboard import uploads
from dashboard.address import SELECTION_NAMES, SUM, WHERE, Address
from dashboard.components import blocks
from dashboard.components.questions import CONFIRMED
from dashboard.view import Inline
from phasewatch.core.errors import InputError, counted, quoted
from phasewatch.output.wording.periods import short_date


def drop_box() -> Component:
    prompt: Inline = [
        html.Strong("Use your own data. "),
        "Drop a CSV, XLSX, Parquet or ZIP file of daily, weekly or monthly values here, or ",
        html.Button("choose a file", className="button"),
        html.Span(
            f"Up to {uploads.MOST_BYTES // 10**6} MB. Only this browser can see it, and it expires "
            f"{uploads.KEPT_HOURS} hours after its last use.",
            className="hint",
        ),
    ]
    return html.Div(
        [
            html.Label(dcc.Upload(html.Div(prompt, className="dropzone"), id="upload", multiple=True)),
            html.P(id="upload-status", className="caution", role="status"),
            html.Ul(id="my-files"),
            dcc.Store("arrival"),
            dcc.Store("uploaded"),
            dcc.Store("upload-limit", data={"bytes": uploads.MOST_BYTES, "message": uploads.TOO_LARGE}),
        ]
    )


def connect(app: Dash) -> None:
    sent = (Input("upload", "contents"), State("upload", "filename"), State("upload-limit", "data"))
    app.clientside_callback(ClientsideFunction("uploads", "send"), *sent, prevent_initial_call=True)
    arrival = (Output("arrival", "data"), Input("finished", "data"))
    app.clientside_callback(ClientsideFunction("uploads", "arrive"), *arrival)

    @app.callback(
        Output("my-files", "children"),
        Output("upload-status", "children"),
        Input({"delete": ALL}, "n_clicks"),
        Input("arrival", "data"),
        Input("uploaded", "data"),
    )
    def list_files(clicks: list[int | None], arrival: dict[str, Any], _: object) -> Any:
        address = Address(arrival["search"])
        # Going back passes through addresses from before the answers, which must not undo them.
        if (shown := address.query.get("upload")) and arrival["isNew"] and ctx.triggered_id != "uploaded":
            uploads.remember(shown, _reading(address))
        if isinstance(ctx.triggered_id, dict) and any(clicks):
            return _after_deleting(ctx.triggered_id["delete"], shown)
        return _rows(shown, None if arrival["isNew"] else _reading(address)), no_update


def _after_deleting(fingerprint: str, shown: str | None) -> tuple[list[Component], str]:
    try:
        outcome = f"{quoted(uploads.remove(fingerprint))} was deleted from the server."
        if fingerprint == shown:
            set_props("go-to", {"data": {"href": "data", "after": fingerprint}})
    except InputError as error:
        outcome = error.problem
    return _rows(shown), outcome


def _reading(address: Address) -> dict[str, str]:
    """The answers and corrections in an address. A replay's date is not one of them."""
    return {
        name: value
        for name, value in address.query.items()
        if name != "as_of" and (name in (*SELECTION_NAMES, CONFIRMED) or name.startswith((WHERE, SUM)))
    }


def _rows(shown: str | None, revisited: dict[str, str] | None = None) -> list[Component]:
    """The open file, and then the newest first. Files of one name are numbered in the order of their arrival.

    `revisited` holds the answers in the address, if they may not be the latest.
    """
    rows: list[Component] = []
    open_now: list[Component] = []
    seen = Counter[str]()
    for file in reversed(uploads.listed()):
        seen[file.title] += 1
        name = file.title if seen[file.title] == 1 else f"{file.title} ({seen[file.title]})"
        is_shown = file.fingerprint == shown
        is_behind = is_shown and bool(file.reading) and revisited not in (None, file.reading)
        (open_now if is_shown else rows).append(_row(file, name, is_shown, is_behind))
    return [*open_now, *reversed(rows)]


def _row(file: uploads.Stored, name: str, is_shown: bool, is_behind: bool) -> Component:
    size = counted(file.size, "byte") if file.size < 1000 else f"{file.size / 1000:,.0f} kB"
    facts = f"{size}, uploaded on {short_date(file.uploaded)} at {file.uploaded:%H:%M} UTC"
    # "Delete" only unfolds the question, so the second half of a double click cannot remove a file.
    confirm = html.Button("Yes, delete it", id={"delete": file.fingerprint}, className="button primary")
    named: dict[str, Any] = {"aria-label": f"Delete {name}"}
    delete = html.Details(
        [html.Summary("Delete", className="button", **named), html.P(["This cannot be undone. ", confirm])]
    )
    href = Address({"upload": file.fingerprint, **file.reading}).link("data")
    about = [
        blocks.link(name, href),
        html.Span("Open now", className="tag") if is_shown else None,
        blocks.link("Use my latest answers", href, "latest") if is_behind else None,
        html.Span(facts, className="hint"),
    ]
    # Without a key, React would hand an unfolded question on to the row that moves up.
    return html.Li([html.Div(about), delete], key=file.fingerprint)
