// Keeps Monitor's chart in step with the controls. A figure's `meta` says what it was drawn for.
const LONGEST_STEP_DAYS = 31;

let isDrawing = false;

// One request at a time, always for the newest settings, so that a slow server skips values and never lags.
async function drawChart() {
  if (isDrawing) return;
  isDrawing = true;
  let query;
  while (propsOf("monitor-chart") && (query = currentQuery()) !== propsOf("monitor-chart").figure.layout.meta?.query) {
    const props = await fetch(`monitor-chart.json${query}`).then((reply) => reply.json()).catch(() => null);
    const present = propsOf("monitor-chart");
    if (!props || !present) break;
    props.figure.layout.meta = { ...props.figure.layout.meta, query };
    await leaveAnEmptyZoom(present.figure.layout.meta, props.figure.layout.meta);
    // A new configuration would reset the zoom.
    const isSameConfig = JSON.stringify(present.config) === JSON.stringify(props.config);
    dash.set_props("monitor-chart", isSameConfig ? { figure: props.figure } : props);
  }
  isDrawing = false;
}

// A zoom lasts through a step of a replay, but not if it would hide all the data or a day that was jumped to.
async function leaveAnEmptyZoom(before, { first, last }) {
  const plot = document.querySelector("#monitor-chart .js-plotly-plot");
  if (!last || !before?.last || plot?.layout?.xaxis?.autorange !== false) return;
  const [from, to] = plot.layout.xaxis.range;
  const isJump = Math.abs(Date.parse(last) - Date.parse(before.last)) > LONGEST_STEP_DAYS * DAY_MILLISECONDS;
  if (last < from || first > to || (isJump && last > to)) await Plotly.relayout(plot, { "xaxis.autorange": true });
}

dash.monitor = {
  draw() {
    drawChart();
    return dash.no_update;
  },
};
