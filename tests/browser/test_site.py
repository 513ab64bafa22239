"""A published site in a browser."""

import shutil

import pytest

from tests.browser.test_accessibility import AXE
from tests.browser.test_briefing import printed
from tests.support import ROOT, cli, need
from tests.support.notified import notified

ANY_VIOLATION = "async () => (await axe.run()).violations.map(found => `${found.id}: ${found.nodes[0].html}`)"


@pytest.mark.parametrize("language", ["en", "de"])
def test_it_passes_axe_fits_a_phone_and_prints(visit, language, tmp_path):
    need(AXE.exists() and shutil.which("pdftotext"), "axe-core (make axe) and pdftotext")
    folder = shutil.copytree(ROOT / "example", tmp_path / "project")
    notified().unstack("county").set_axis(["Ohio", "Texas", "Utah", "Iowa"], axis=1).rename_axis(
        columns="state"
    ).stack().rename("new_cases").to_csv(folder / "cases.csv")
    with (folder / "phasewatch.toml").open("a") as file:
        file.write("[[series]]\nname = 'own'\nsource = 'cases.csv'\nindicator = 'all'\n")
    cli("publish", "--project", folder / "phasewatch.toml", "--language", language, "-o", tmp_path / "site")
    for name in (
        "index.html",
        *(f"issues/2025-12-13/areas/{area}.html" for area in ("texas", "simulated-coast")),
    ):
        page = visit((tmp_path / "site" / name).as_uri(), 390)
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        page.evaluate(AXE.read_text())
        assert page.evaluate(ANY_VIOLATION) == []
        assert all(len(sheet) > 200 for sheet in printed(page, tmp_path))
