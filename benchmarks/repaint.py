"""How closely the chart follows a slider.

A key press is timed to the redrawn chart, against a bare Plotly.react of the same figures. A drag is measured
in redraws a second.
"""

import time
from statistics import median

from benchmarks.measure import dpc_folder, report
from tests.support.chromium import changing, chromium, field, settle, slider
from tests.support.servers import dashboard

MOVES = 15
DRAG_SECONDS, POINTER_SECONDS = 3, 1 / 60
SLIDERS = ("sigma", "barrier", "mu")
PERIODS = {"the whole history": "?period=all", "the paper's period": ""}
WATCH = """() => {
  window.chart = document.querySelector('#monitor-chart .js-plotly-plot');
  window.figures = [];
  window.snapshot = () =>
    figures.push(JSON.stringify(dash_component_api.getLayout('monitor-chart').props.figure));
  addEventListener('keydown', (key) => {
    window.taken = new Promise(done =>
      chart.once('plotly_afterplot', () => done(performance.now() - key.timeStamp)));
  }, true);
  window.redraws = 0;
  chart.on('plotly_afterplot', () => redraws++);
  snapshot();
}"""
# Redraws the same change of figure on the same element, with the figure already in memory.
FLOOR = """async () => {
  const [before, after] = figures.slice(-2).map(text => JSON.parse(text));
  await Plotly.react(chart, before.data, before.layout);
  await new Promise(done => setTimeout(done, 150));
  const start = performance.now();
  const taken = new Promise(done => chart.once('plotly_afterplot', () => done(performance.now() - start)));
  Plotly.react(chart, after.data, after.layout);
  return taken;
}"""


def move(page, name):
    """Our milliseconds, and Plotly's alone."""
    with changing(page):
        slider(page, name).press("ArrowRight")
    page.wait_for_timeout(300)
    ours = page.evaluate("snapshot(), taken")
    return ours, page.evaluate(FLOOR)


def drag(page, name):
    """Redraws a second, while the handle crosses its track at a steady pace."""
    track = field(page, name).locator(".mantine-Slider-track").bounding_box()
    middle = track["y"] + track["height"] / 2
    with changing(page):
        page.mouse.move(track["x"] + 0.1 * track["width"], middle)
        page.mouse.down()
        start, before = time.perf_counter(), page.evaluate("redraws")
        while (share := (time.perf_counter() - start) / DRAG_SECONDS) < 1:
            page.mouse.move(track["x"] + (0.1 + 0.8 * share) * track["width"], middle)
            time.sleep(POINTER_SECONDS)
        rate = (page.evaluate("redraws") - before) / (time.perf_counter() - start)
        page.mouse.up()
    return rate


def main():
    with dashboard(dpc_folder()) as (url, _), chromium() as browser:
        for period, query in PERIODS.items():
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.goto(url + query)
            settle(page)
            page.wait_for_selector("#monitor-chart .scatterlayer .trace")
            page.evaluate(WATCH)
            for name in SLIDERS:
                ours, floor = map(median, zip(*(move(page, name) for _ in range(MOVES)), strict=True))
                report(f"{name} on {period}, {ours:.0f} ms against {floor:.0f} ms", ours / floor, most=1.7)
            if not query:
                for name in SLIDERS:
                    report(f"redraws a second in a drag of {name} on {period}", drag(page, name), least=5)
            page.close()


if __name__ == "__main__":
    main()
