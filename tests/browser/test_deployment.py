import sys

import pytest
import requests
from playwright.sync_api import expect

from tests.support import ROOT
from tests.support.chromium import download, export_link, follow, upload
from tests.support.servers import dashboard


@pytest.mark.skipif(sys.platform == "win32", reason="gunicorn needs Unix")
@pytest.mark.parametrize("variable", ["DASH_URL_BASE_PATHNAME", "SCRIPT_NAME"])
def test_gunicorn_with_several_workers_behind_a_prefix(visit, variable):
    command = [
        sys.executable,
        "-m",
        "gunicorn",
        "--workers",
        2,
        "--threads",
        4,
        "--bind",
        "127.0.0.1:{port}",
        "app:server",
    ]
    prefix = {variable: "/watch" if variable == "SCRIPT_NAME" else "/watch/"}
    with dashboard("demo", command, "/watch/", **prefix) as (url, _):
        assert requests.get(url + "healthz").text == "ok\n"
        page = visit(url + "data")
        upload(page, (ROOT / "data/simulated-weekly.csv").read_bytes())
        follow(page, "See the results")
        expect(page.locator("#monitor-chart")).to_contain_text("Each week")
        expect(page.locator("header")).to_have_css("background-color", "rgb(27, 39, 51)")
        exported = download(page, link := export_link(page, "phases.csv"))
        # New connections, so that either worker may answer.
        cookies = {cookie["name"]: cookie["value"] for cookie in page.context.cookies()}
        export = url + link.get_attribute("href")
        assert {requests.get(export, cookies=cookies).content for _ in range(8)} == {exported}
        page.close()
