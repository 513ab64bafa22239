"""Installs a wheel or a URL into a clean environment, and uses it from outside the checkout."""

import os
import re
import subprocess
import sys
import tempfile
import venv
from pathlib import Path
from urllib.request import urlopen

from tests.support.feeds import invented_files
from tests.support.servers import NOWHERE, FileServer


def main(package):
    os.environ.pop("PYTHONPATH", None)  # It finds the tests' helpers, and would find the checkout too.
    with tempfile.TemporaryDirectory() as folder, FileServer() as feeds:
        venv.create(folder, with_pip=True)
        scripts = Path(folder, "bin")
        subprocess.run([scripts / "pip", "install", "--quiet", "--no-compile", package], check=True)
        own = {"SOURCE": "demo", "CACHE": folder, "FEEDS": feeds.url, "DPC_URL": NOWHERE}
        environment = os.environ | {f"PHASEWATCH_{name}": value for name, value in own.items()}
        away = {"cwd": folder, "text": True, "env": environment}
        feeds.files = invented_files()

        def output(*arguments):
            return subprocess.check_output([scripts / "phasewatch", *arguments], **away)

        assert "Simulated Coast" in output("phases")
        assert "Simulated Coast" in output("status")
        assert "Simulated Coast" in output("forecast")
        assert "gaussian,bllr,exact" in output("curves", "--mu", "0.1")
        for feed in ("cdc", "ecdc", "rki"):
            assert "A map of " in output("report", "--source", feed), feed
        output("phases", "-o", "phases.xlsx")
        assert "legionellosis,Simulated Hills" in output("signals")
        assert "p_peak_passed" in output("season", "--indicator", "flu-admissions")
        output("init", "demo")
        for language, words in (("en", "Main points"), ("de", "Das Wichtigste")):
            output("publish", "--language", language, "-o", language)
            assert words in Path(folder, language, "index.html").read_text("utf-8")

        with subprocess.Popen(
            [scripts / "phasewatch-dashboard", "--port", "0"], stderr=subprocess.PIPE, **away
        ) as server:
            try:
                address = re.search(r"http://\S+", server.stderr.readline())[0]
                linked = re.findall(r'(?:href|src)="/?([^"]+)"', urlopen(address).read().decode())
                assert any("style.css" in path for path in linked)
                for path in (*linked, "healthz", "export/now.html?feed=cdc"):
                    assert urlopen(address + path).read(), path
            finally:
                server.terminate()
    print(f"{package} works")


if __name__ == "__main__":
    main(sys.argv[1])
