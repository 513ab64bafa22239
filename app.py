"""Starts the dashboard (``python app.py``), and exposes ``server`` to WSGI servers."""

import os
from pathlib import Path

from dashboard.serve import main, wsgi_server

os.environ.setdefault("PHASEWATCH_CACHE", str(Path(__file__).resolve().parent / "data" / "cache"))

if __name__ == "__main__":
    main()
else:
    server = wsgi_server()
