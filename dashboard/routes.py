"""The addresses that answer with a file rather than a page."""

import json
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib.resources import files

import pandas as pd
from flask import Blueprint, Response, abort, request, send_file
from plotly.io.json import to_json_plotly

from dashboard import simulation, uploads
from dashboard.address import Address
from dashboard.pages import curves, monitor, now, signals, track_record
from phasewatch.analysis.backtest import backtest_table
from phasewatch.analysis.batch import Batch
from phasewatch.analysis.run import Run
from phasewatch.core.errors import InputError
from phasewatch.output.bulletins.contents import contents
from phasewatch.output.bulletins.report import report
from phasewatch.output.bulletins.scope import scope_of
from phasewatch.output.tables import export, results
from phasewatch.output.tables.signals import merged_signals, signals_table
from phasewatch.output.tables.status import status_table
from phasewatch.project.draft import draft
from phasewatch.project.job import Job
from phasewatch.sources.tables.source import TableSource

MEDIA_TYPES = {
    "csv": "text/csv",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
REPORT_TYPES = {"html": "text/html", "md": "text/markdown"}
# By the name in the address: the command that makes the same table, its runs, and the table of a run.
TABLES: dict[str, tuple[str, Callable[[Address], Batch], Callable[[Run], pd.DataFrame]]] = {
    "phases": ("phases", lambda address: address.batch, results.phases_table),
    "daily": ("daily", lambda address: address.batch, results.daily_table),
    "status": ("status", lambda address: address.batch_of_all, status_table),
    "now": ("status", now.batch, status_table),
    "backtest": ("backtest", track_record.batch, backtest_table),
}
PLOTLY_JS = files("plotly") / "package_data" / "plotly.min.js"


def blueprint() -> Blueprint:
    routes = Blueprint("phasewatch", __name__)

    @routes.get("/plotly.min.js")
    def plotly_js() -> Response:
        return send_file(str(PLOTLY_JS), mimetype="text/javascript")

    @routes.get("/base.css")
    def shared_styles() -> Response:
        """The styles that the report has too."""
        return send_file(str(files("phasewatch.output.bulletins") / "templates" / "base.css"))

    @routes.get("/healthz")
    def health() -> Response:
        """Touches no data, so that a slow download does not get a healthy server restarted."""
        return Response("ok\n", mimetype="text/plain")

    @routes.get("/chart.json")
    def chart() -> Response:
        """The four panels as a Plotly figure."""
        try:
            figure = monitor.figure(Address(request.args), detectors=True)
        except InputError:
            return Response(status=204)
        return Response(json.dumps(figure, separators=(",", ":")), mimetype="application/json")

    @routes.get("/monitor-chart.json")
    def monitor_chart() -> Response:
        """A slider asks for this as it moves, which is quicker than a callback."""
        properties = monitor.chart_properties(request.query_string.decode(errors="replace"))
        return Response(to_json_plotly(properties), mimetype="application/json")

    @routes.route("/upload", methods=["POST", "DELETE"])
    def upload() -> Response:
        if "X-Phasewatch" not in request.headers:
            abort(403)  # Another site's form cannot add a header.
        reply = Response(mimetype="text/plain")
        if request.method == "DELETE":
            uploads.remove(request.args.get("upload", ""))
        else:
            reply.set_data(uploads.keep(request.get_data(), request.args.get("name", ""), reply))
        return reply

    @routes.get("/simulate")
    def simulate() -> Response:
        messages = simulation.stream(curves.request(Address(request.args)))
        # The last header asks a proxy not to hold the progress back.
        headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
        return Response(messages, mimetype="application/x-ndjson", headers=headers)

    @routes.get("/export/curves.csv")
    def curve_lines() -> Response:
        address = Address(request.args)
        name = curves.file_name("curves", curves.request(address))
        return _attachment(export.render(curves.lines(address), "csv", dict), name, "csv")

    @routes.get("/export/simulation.csv")
    def simulated_points() -> Response:
        wanted = curves.request(Address(request.args))
        return _attachment(simulation.as_csv(wanted), curves.file_name("simulation", wanted), "csv")

    @routes.get("/export/<any(report, now):name>.<any(html, md):file_format>")
    def briefing(name: str, file_format: str) -> Response:
        address = Address(request.args)
        scope = now.scope(address) if name == "now" else scope_of(address.batch_of_all)
        content = report(contents([(address.source, scope)], address.today), file_format)
        return _attachment(content, "bulletin" if scope.place else "briefing", file_format)

    @routes.get("/export/signals.<any(csv, json, xlsx):file_format>")
    def signal_table(file_format: str) -> Response:
        done = signals.scans(Address(request.args)).done
        table = merged_signals(
            signals_table(batch.runs).assign(**{"series": job.name} if job.name else {})
            for job, (_, batch) in done
        )
        about = partial(export.about_batch, "signals", done[0][1][1])
        return _attachment(export.render(table, file_format, about), "signals", file_format)

    @routes.get("/export/phasewatch.toml")
    def project_file() -> Response:
        """It names the file as it was uploaded, so the two belong in one folder."""
        address = Address(request.args)
        if not isinstance(source := address.source, TableSource):
            abort(404)
        selection = replace(
            address.selection, source=source.origin.title, indicator=None, as_of=None, history=None
        )
        content = draft([(Job(selection, address.settings), source)]).encode()
        headers = {"Content-Disposition": "attachment; filename=phasewatch.toml"}
        return Response(content, mimetype="application/toml", headers=headers)

    @routes.get("/export/<name>.<file_format>")
    def table(name: str, file_format: str) -> Response:
        if name not in TABLES or file_format not in MEDIA_TYPES:
            abort(404)
        command, batch_of, table_of = TABLES[name]
        batch = batch_of(Address(request.args))
        rows = pd.concat(map(table_of, batch.runs), ignore_index=True)
        return _attachment(
            export.render(rows, file_format, lambda: export.about_batch(command, batch)), command, file_format
        )

    @routes.errorhandler(InputError)
    def refuse(error: InputError) -> Response:
        return Response(error.problem, status=400, mimetype="text/plain")

    return routes


def _attachment(content: bytes, name: str, file_format: str) -> Response:
    headers = {"Content-Disposition": f"attachment; filename=phasewatch-{name}.{file_format}"}
    return Response(content, mimetype=(MEDIA_TYPES | REPORT_TYPES)[file_format], headers=headers)
