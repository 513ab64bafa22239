// A slider in motion feeds Monitor's chart directly. The address, and with it the words and the tables, follow
// when it rests. Dash's callbacks would take longer than the drawing, so the handle is watched in the page.
const REST_MILLISECONDS = 250;

let heldSlider = null;
let restTimer = null;

const handleWatcher = new MutationObserver(([{ target: handle }]) => {
  const field = handle.closest("[data-param]");
  const value = handle.getAttribute("aria-valuenow");
  unsent.set(field.dataset.param, value);
  drawChart();
  field.querySelector(".box input").value = value;
});

function hold({ target }) {
  const slider = target.closest?.("[data-param] .mantine-Slider-root");
  if (!slider) return;
  clearTimeout(restTimer);
  heldSlider = slider;
  handleWatcher.observe(slider, { subtree: true, attributeFilter: ["aria-valuenow"] });
}

// The short wait makes one change of a run of key presses, so that Back undoes it at once.
function release({ type }) {
  const isStillDragged = type === "keyup" && heldSlider?.matches(":active");
  if (!heldSlider || isStillDragged) return;
  clearTimeout(restTimer);
  restTimer = setTimeout(() => {
    handleWatcher.disconnect();
    heldSlider = null;
    sendChanges();
  }, REST_MILLISECONDS);
}

for (const name of ["pointerdown", "keydown"]) addEventListener(name, hold, true);
for (const name of ["pointerup", "pointercancel", "keyup", "blur"]) addEventListener(name, release);

// What the chart shows or is about to. Each opening of Monitor has a new element.
let drawn = {};
let isDrawing = false;

// One request at a time, always for the newest settings, so that a slow server skips values and never lags.
async function drawChart() {
  if (isDrawing) return;
  isDrawing = true;
  let chart;
  while ((chart = document.getElementById("monitor-figure"))) {
    const query = currentQuery();
    if (drawn.chart === chart && drawn.query === query) break;
    drawn = { chart, query };
    const props = await fetch(`monitor-chart.json${query}`).then((reply) => reply.json()).catch(() => null);
    if (!props) {
      drawn = {};
      break;
    }
    if (!chart.isConnected) continue;
    // A new configuration would reset the zoom.
    const { config } = dash_component_api.getLayout("monitor-chart").props;
    dash.set_props("monitor-chart", JSON.stringify(config) === JSON.stringify(props.config) ? { figure: props.figure } : props);
  }
  isDrawing = false;
}

dash.sliders = {
  async draw() {
    // Dash calls this for a view that has just opened before that view is in the page.
    await new Promise(requestAnimationFrame);
    await drawChart();
    return drawn.query ?? null;
  },
};
