"""Installs a wheel or a URL into a clean environment, and uses it from outside the checkout."""

import os
import re
import subprocess
import sys
import tempfile
import venv
from pathlib import Path
from urllib.request import urlopen


def main(package):
    with tempfile.TemporaryDirectory() as folder:
        venv.create(folder, with_pip=True)
        scripts = Path(folder, "bin")
        subprocess.run([scripts / "pip", "install", "--quiet", "--no-compile", package], check=True)
        away = {
            "cwd": folder,
            "text": True,
            "env": {**os.environ, "PHASEWATCH_SOURCE": "demo", "PHASEWATCH_CACHE": folder},
        }

        def output(*arguments):
            return subprocess.check_output([scripts / "phasewatch", *arguments], **away)

        assert "Simulated Coast" in output("phases")
        assert "gaussian,bllr,exact" in output("curves", "--mu", "0.1")
        lines = "".join(f"2024-03-{day:02},Lazio,{day}\n" for day in range(1, 29))
        Path(folder, "lazio.csv").write_text("date,region,new_cases\n" + lines)
        assert "Map of Italy" in output("report", "--source", "lazio.csv")
        output("phases", "-o", "phases.xlsx")

        with subprocess.Popen(
            [scripts / "phasewatch-dashboard", "--port", "0"], stderr=subprocess.PIPE, **away
        ) as server:
            try:
                address = re.search(r"http://\S+", server.stderr.readline())[0]
                linked = re.findall(r'(?:href|src)="/?([^"]+)"', urlopen(address).read().decode())
                assert any("style.css" in path for path in linked)
                for path in (*linked, "healthz", "export/report.html"):
                    assert urlopen(address + path).read(), path
            finally:
                server.terminate()
    print(f"{package} works")


if __name__ == "__main__":
    main(sys.argv[1])
