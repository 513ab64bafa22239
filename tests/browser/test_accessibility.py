import pytest
from playwright.sync_api import expect

from dashboard.pages import VIEWS
from tests.support import ROOT, cli, need
from tests.support.chromium import changing, open_view, settle, upload

AXE = ROOT / ".venv/node_modules/axe-core/axe.min.js"
GRAVE = """async () => (await axe.run()).violations
  .filter(found => ['serious', 'critical'].includes(found.impact))
  .map(found => `${found.id}: ${found.nodes[0].html.slice(0, 200)}`)"""


def faults_of(page):
    need(AXE.exists(), "axe-core (make axe)")
    page.evaluate(AXE.read_text())
    # A grid draws its frame some time before its cells.
    page.wait_for_function(
        "() => [...document.querySelectorAll('.grid')].every(one => one.querySelector('.ag-cell'))"
    )
    too_wide = page.evaluate("document.documentElement.scrollWidth > innerWidth")
    return page.evaluate(GRAVE) + ["the page scrolls sideways"] * too_wide


@pytest.mark.parametrize("width", [1366, 390])
def test_no_view_has_a_serious_violation_or_overflows(visit, italy, width, tmp_path):
    page = visit(italy + "?as_of=2020-11-15&lower=5&runs=100", width)
    for view in [*VIEWS.values()][::-1]:
        open_view(page, view.title)
        assert faults_of(page) == [], view.name
    open_view(page, "Data")
    upload(page, (ROOT / "data/simulated-weekly.csv").read_bytes())
    assert faults_of(page) == []
    assert faults_of(visit(italy + "?area=nowhere&upload=0", width)) == []
    cli("report", "--source", "demo", "--as-of", "2021-04-05", "-o", tmp_path / "report.html")
    assert faults_of(visit((tmp_path / "report.html").as_uri(), width)) == []


def tab_to(page, selector):
    for _ in range(120):
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return
        page.keyboard.press("Tab")
    pytest.fail(f"Tab never reached {selector}")


def press(page, selector, *keys):
    tab_to(page, selector)
    with changing(page):
        for key in keys:
            page.keyboard.press(key, delay=50)


def pick_by_keyboard(page, selector, label):
    tab_to(page, selector)
    for _ in range(30):
        page.keyboard.press("ArrowDown", delay=100)
        if page.locator("[data-combobox-selected]").all_inner_texts() == [label]:
            return press(page, selector, "Enter")
    pytest.fail(f"The arrows never reached {label}")


def saved_by_keyboard(page, name):
    tab_to(page, f"a[href^='export/{name}?']")
    with page.expect_download() as started:
        page.keyboard.press("Enter")
    return started.value.path().read_bytes()


def test_monitor_by_keyboard(visit, offline):
    page = visit(offline + "?as_of=2021-06-02&area=Simulated+Hills")
    pick_by_keyboard(page, "[data-param=method] input", "The paper's")
    press(page, "[aria-label^=Back]", "Enter")
    for name in ("sigma", "barrier", "mu"):
        press(page, handle := f"[data-param={name}] [role=slider]", "ArrowRight")
        expect(page.locator(handle)).to_be_focused()
    options = [
        "--method",
        "paper",
        "--as-of",
        "2021-06-01",
        "--sigma",
        "0.037",
        "--barrier",
        "5.1",
        "--mu",
        "0.055",
    ]
    expected = cli("daily", "--source", "demo", "--area", "Simulated Hills", *options)
    assert saved_by_keyboard(page, "daily.csv") == expected.stdout_bytes


@pytest.mark.parametrize(
    ("view", "control", "keys", "export"),
    [
        ("now", "[aria-label^=Back]", ["Enter"], "now.csv"),
        ("areas", "[data-param=indicator] input", "Deaths", "status.csv"),
        ("curves", "[data-param=epsilon] input", [*".1", "Enter"], "curves.csv"),
        ("track-record", "[data-param=false_alarms_per_year] input", ["2", "Enter"], "backtest.csv"),
    ],
)
def test_each_view_by_keyboard(visit, offline, view, control, keys, export):
    page = visit(offline + "data?runs=100")
    press(page, f"nav a[href^={view}]", "Enter")
    page.wait_for_selector(f".{view} h1:not(.loading)")
    settle(page)
    before = saved_by_keyboard(page, export)
    pick_by_keyboard(page, control, keys) if isinstance(keys, str) else press(page, control, *keys)
    assert saved_by_keyboard(page, export) != before


def test_a_grid_and_an_upload_by_keyboard(visit, offline):
    page = visit(offline + "areas")
    # Listening only just before the key is pressed can come too late for the browser.
    page.on("filechooser", lambda chooser: chooser.set_files(ROOT / "data/simulated-weekly.csv"))
    press(page, ".ag-cell[col-id=area]", "Enter")
    page.wait_for_selector(".monitor")
    press(page, "nav a[href^=data]", "Enter")
    page.wait_for_selector(".data h1:not(.loading)")
    tab_to(page, "#upload button")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_contain_text("simulated-weekly.csv")
