from playwright.sync_api import expect

from tests.support import cli
from tests.support.chromium import box, changing, download, export_link, field, pick, plotted, slider, type_in


def trace_names(page):
    return plotted(page, "#curves-chart", "plot.data.map(trace => trace.name)")


def test_points_appear_unasked_and_export_as_the_command_does(visit, offline):
    page = visit(offline + "curves?model=gamma&runs=200&seed=5")
    expect(page.locator("#simulation-status")).to_have_text("Done.", timeout=60_000)
    assert {"BLLR", "LMS", "Wald", "LMS, simulated"} <= set(trace_names(page))
    options = ["--model", "gamma", "--solver", "montecarlo", "--runs", 200, "--seed", 5]
    assert download(page, export_link(page, "simulation.csv")) == cli("curves", *options).stdout_bytes
    expect(page.get_by_role("slider")).to_have_count(0)
    expect(field(page, "as_of")).to_have_count(0)


def test_an_export_is_of_what_was_just_typed_and_a_zoom_outlasts_it(visit, offline):
    page = visit(offline + "curves?runs=100")
    expect(page.locator("#simulation-status")).to_have_text("Done.", timeout=60_000)
    page.locator("#curves-chart [data-title='Zoom in']").click()
    zoomed = plotted(page, "#curves-chart", "plot._fullLayout.xaxis.range")
    box(page, "sigma").fill("0.08")
    with page.expect_download() as started:
        page.get_by_role("link", name="Export as CSV").click()
    assert "growth-sigma-0.08-epsilon-0.05-runs-100-seed-0" in started.value.suggested_filename
    options = ["--model", "growth", "--solver", "montecarlo", "--runs", 100, "--sigma", 0.08]
    assert started.value.path().read_bytes() == cli("curves", *options).stdout_bytes
    expect(page.locator("#curves-chart")).to_contain_text("σ = 0.08")
    assert plotted(page, "#curves-chart", "plot._fullLayout.xaxis.range") == zoomed
    page.locator("#curves-chart [data-title='Reset axes']").click()
    assert plotted(page, "#curves-chart", "plot._fullLayout.xaxis.range[0]") == 0


def test_a_phone_can_save_the_figure_and_a_broken_stream_is_reported(visit, offline):
    page = visit(offline + "curves?model=gamma&runs=100", 390, may_fail=True)
    expect(page.locator("#simulation-status")).to_have_text("Done.", timeout=60_000)
    expect(page.locator("#curves-chart .legend")).to_contain_text("LMS, simulated")
    with page.expect_download() as started:
        page.locator("#curves-chart [data-title^='Download']").click()
    assert started.value.suggested_filename == "phasewatch-curves-gamma.png"

    page.route("**/_dash-update-component*", lambda route: route.abort())
    page.route("**/simulate?*", lambda route: route.fulfill(body='{"progress": 0.1}\n'))
    page.click("#simulation-run")
    expect(page.locator("#simulation-status")).to_contain_text("The server stopped")


def test_the_number_of_runs_that_it_suggests_is_taken_and_can_be_cancelled(visit, offline):
    page = visit(offline + "curves?runs=100")
    expect(page.locator("h1")).to_contain_text("about 17 days to swing fully")
    status = page.locator("#simulation-status")
    type_in(page, "runs", "9000000")
    expect(status).to_contain_text("Use at most")
    suggested = status.inner_text().split("Use at most ")[1].split()[0]
    assert "," in suggested
    type_in(page, "runs", suggested)
    page.wait_for_function("() => document.getElementById('simulation-progress').value > 0")
    expect(field(page, "runs").get_by_role("alert")).to_have_count(0)

    with changing(page):
        slider(page, "barrier").press("End")
    expect(page.locator("h1")).not_to_contain_text("17 days")
    expect(status).to_have_text("Simulating…")
    page.click("#simulation-cancel")
    expect(status).to_contain_text("Cancelled")

    type_in(page, "runs", "100")
    pick(page, "model", "Gaussian")
    expect(status).to_have_text("Done.", timeout=60_000)
