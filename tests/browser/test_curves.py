from playwright.sync_api import expect

from tests.support import cli
from tests.support.chromium import download, pick, settle, slider, type_in


def trace_names(page):
    return page.evaluate("document.getElementById('curves-chart').data.map(trace => trace.name)")


def test_run_cancel_and_export_a_simulation(visit, offline):
    page = visit(offline + "?view=curves")
    expect(page.locator("h1")).to_contain_text("about 17 days to swing fully")
    expect(page.locator("h1")).to_contain_text("about every 6 years, if days were independent")
    status = page.locator("#simulation-status")

    type_in(page, "runs", "9000000")
    page.click("#simulation-run")
    expect(status).to_contain_text("Use at most")

    type_in(page, "runs", "5000")
    page.click("#simulation-run")
    page.wait_for_function("() => document.getElementById('simulation-progress').value > 0")
    slider(page, "barrier").press("End")
    settle(page)
    expect(page.locator("h1")).not_to_contain_text("17 days")
    expect(status).to_have_text("Simulating…")
    page.click("#simulation-cancel")
    expect(status).to_contain_text("Cancelled")

    pick(page, "model", "Gamma")
    type_in(page, "runs", "200")
    type_in(page, "seed", "5")
    assert trace_names(page) == ["BLLR", "LMS", "Wald"]
    page.click("#simulation-run")
    expect(status).to_have_text("Done.", timeout=60_000)
    assert "LMS, simulated" in trace_names(page)
    options = ["--model", "gamma", "--solver", "montecarlo", "--runs", 200, "--seed", 5]
    assert download(page, "#simulation-export") == cli("curves", *options).stdout_bytes
