"""Serving the dashboard."""

import errno
import logging
import os
from typing import TYPE_CHECKING

import click

from phasewatch.cli.jobs import SOURCE_OR_PROJECT, is_source_typed
from phasewatch.cli.options import history_option, project_option, source_option
from phasewatch.cli.output import Command, say
from phasewatch.core.errors import InputError

if TYPE_CHECKING:
    from flask import Flask

THREADS = 8


def wsgi_server(source: str | None = None, history: str | None = None, project: str | None = None) -> "Flask":
    from dashboard.application import create_app

    project = project or (None if source else os.environ.get("PHASEWATCH_PROJECT"))
    source = source or os.environ.get("PHASEWATCH_SOURCE") or "dpc"
    return create_app(source, history or os.environ.get("PHASEWATCH_HISTORY"), project).server


@click.command(cls=Command, context_settings={"help_option_names": ["-h", "--help"]})
@click.option("--host", default="127.0.0.1", show_default=True, help="Address to listen on.")
@click.option("--port", default=8050, type=click.IntRange(0, 65535), show_default=True)
@source_option
@project_option
@history_option
def main(host: str, port: int, source: str | None, project: str | None, history: str | None) -> None:
    """Serve the phasewatch dashboard.

    \b
    Example:
      phasewatch-dashboard --source demo --port 8051
    """
    import waitress

    from dashboard.uploads import MOST_BYTES

    if project and is_source_typed():
        raise InputError(SOURCE_OR_PROJECT)
    application = wsgi_server(source, history, project)
    # A short queue is normal while a page loads its scripts.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    try:
        server = waitress.create_server(
            application,
            host=host,
            port=port,
            threads=THREADS,
            max_request_body_size=MOST_BYTES + 1,
            url_prefix=os.environ.get("SCRIPT_NAME", ""),
            # Of a proxy's headers only the scheme is read, and it can only make the cookie stricter.
            clear_untrusted_proxy_headers=False,
        )
    except (OSError, ValueError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise InputError(
                f"Port {port} is in use, perhaps by another copy of phasewatch. Stop it, or choose "
                "another port with --port."
            ) from None
        raise InputError(f"Cannot listen on {host}:{port} ({error}). Check --host and --port.") from None
    address = f"[{host}]" if ":" in host else host
    say(f"phasewatch is at http://{address}:{getattr(server, 'effective_port', port)}/ (Ctrl+C stops it)")
    server.run()
