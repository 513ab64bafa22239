"""The Dash application: a page for each view, and plain routes for files."""

import os
from pathlib import Path

import dash_mantine_components as dmc
from dash import Dash, dcc, html
from flask import Response, request

from dashboard import flow, memory, routes, uploads
from dashboard.library import Library
from dashboard.pages import areas, curves, data, monitor, now
from phasewatch.output.figures.theme import FONT, INK
from phasewatch.project.file import read_project

# The browser itself then refuses any request to another host.
CONTENT_POLICY = "default-src 'self' 'unsafe-inline' data: blob:; form-action 'self'; base-uri 'none'"
RETRY_MILLISECONDS = 2000
THEME = {"fontFamily": FONT, "primaryColor": "dark", "primaryShade": 7, "black": INK, "defaultRadius": "sm"}


def create_app(source: str, history: str | None = None, project: str | None = None) -> Dash:
    memory.keep_heap_small()
    mount = os.environ.get("SCRIPT_NAME")
    app = Dash(
        __name__,
        # A WSGI server that is given a prefix strips it itself, so only the browser need be told.
        requests_pathname_prefix=f"{mount.rstrip('/')}/" if mount else None,
        title="phasewatch",
        update_title="",
        assets_folder=str(Path(__file__).parent / "assets"),
        external_stylesheets=["base.css"],
        suppress_callback_exceptions=True,
        meta_tags=[{"name": "viewport", "content": "width=device-width, initial-scale=1"}],
    )
    app.index_string = app.index_string.replace("<html>", '<html lang="en">').replace(
        "{%favicon%}", '<link rel="icon" href="assets/icon.svg">'
    )
    app.layout = dmc.MantineProvider(
        [
            dcc.Location("address", refresh=False),
            dcc.Store("settled"),
            dcc.Interval("retry", RETRY_MILLISECONDS, disabled=True),
            html.Div(id="page"),
        ],
        theme=THEME,
    )
    for part in (flow, monitor, now, areas, curves, data):
        part.connect(app)
    app.server.extensions["phasewatch"] = Library(source, history, read_project(project) if project else None)
    app.server.register_blueprint(routes.blueprint(), url_prefix=app.config.routes_pathname_prefix)
    app.server.config["MAX_CONTENT_LENGTH"] = uploads.MOST_BYTES
    app.server.config["BROWSER_PREFIX"] = app.config.requests_pathname_prefix
    app.server.before_request(uploads.forget_deleted)
    app.server.after_request(_with_safety_headers)
    return app


def _with_safety_headers(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = CONTENT_POLICY
    response.headers["X-Content-Type-Options"] = "nosniff"
    if "upload" in request.args:
        response.headers["Cache-Control"] = "private, no-store"
    return response
