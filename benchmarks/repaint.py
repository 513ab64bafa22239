"""From a key press on a slider to the redrawn chart, against a bare Plotly.react of the same figures."""

from statistics import median

from benchmarks.measure import dpc_folder, report
from tests.support.chromium import chromium, settle, slider
from tests.support.servers import dashboard

MOVES = 15
WATCH = """() => {
  const chart = document.getElementById('monitor-chart');
  window.figures = [];
  window.snapshot = () =>
    fetch('chart.json' + location.search).then(r => r.json()).then(f => figures.push(f));
  addEventListener('keydown', (key) => {
    window.taken = new Promise(done =>
      chart.once('plotly_afterplot', () => done(performance.now() - key.timeStamp)));
  }, true);
  return snapshot();
}"""
# Redraws the same change of figure on the same element, with the figure already in memory.
FLOOR = """async () => {
  const chart = document.getElementById('monitor-chart');
  const [before, after] = figures.slice(-2).map(f => ({...structuredClone(f), config: chart._context}));
  await Plotly.react(chart, before.data, before.layout);
  await new Promise(done => setTimeout(done, 150));
  const start = performance.now();
  const taken = new Promise(done => chart.once('plotly_afterplot', () => done(performance.now() - start)));
  Plotly.react(chart, after.data, after.layout);
  return taken;
}"""


def main() -> None:
    with dashboard(dpc_folder()) as (url, _), chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(url)
        settle(page)
        page.evaluate(WATCH)
        for name in ("sigma", "barrier", "mu"):
            ours, floor = [], []
            for _ in range(MOVES):
                slider(page, name).press("ArrowRight")
                ours.append(page.evaluate("taken"))
                settle(page)
                page.evaluate("snapshot()")
                floor.append(page.evaluate(FLOOR))
                page.wait_for_timeout(300)
            figures = f"{median(ours):.0f} ms against {median(floor):.0f} ms"
            report(f"{name} slider, {figures}", median(ours) / median(floor), most=1.5)


if __name__ == "__main__":
    main()
