// Controls edit the address, and the server's reading of the address sets the controls. See dashboard/flow.py.
const dash = (window.dash_clientside ??= {});
const DAY_MILLISECONDS = 864e5;

// By parameter, the last value that each list was seen to hold. Dash does not say whether the visitor or the
// server changed a list, and the server's change is no edit.
let listed = {};

// Nothing for a component of another view, for which Dash throws.
function propsOf(id) {
  try {
    return dash_component_api.getLayout(id)?.props;
  } catch {
    return undefined;
  }
}

const fieldOf = (name) => document.querySelector(`[data-param="${name}"]`);
const boxOf = (name) => fieldOf(name)?.querySelector(".box input");
// The server's last reading of an address, from dashboard/state.py.
const reading = () => propsOf("state")?.data;

// The query that the page stands for. A fresh reading adds the view's defaults and drops refused values.
function currentQuery(changes = {}) {
  const query = new URLSearchParams(reading()?.search === location.search ? reading().query : location.search);
  for (const [name, value] of Object.entries({ ...sliderInMotion(), ...changes })) change(query, name, value);
  return `?${query}`;
}

function change(query, name, value) {
  const { resets, keeps } = fieldOf(name).dataset;
  const [period, asOf] = [query.get("period"), query.get("as_of")];
  for (const other of [...query.keys()]) if (other.match(resets)) query.delete(other);
  // A name from an uploaded file enters the address, which others may see, only when the visitor chooses it.
  if (keeps && listed.area && !query.has("area") && !query.has("upload")) query.set(keeps, listed.area);
  if (name === "as_of" && !periodHolds(period, value || reading()?.replay.last)) query.delete("period");
  // A range that ends on the day asked about, as the paper's does, came with that day and leaves with it.
  if (name === "period" && period?.endsWith(`..${asOf}`)) query.delete("as_of");
  if (value !== "") query.set(name, value);
  // An empty address opens on the paper's period, which is not where the latest data are.
  if (name === "as_of" && !query.size) query.set("period", "all");
}

// A year or a range of dates must not hide the day that was just asked for. The other periods follow that day.
function periodHolds(period, day) {
  if (!/^\d{4}/.test(period) || !day) return true;
  const [first, last = `${first}-12-31`] = period.split("..");
  return first <= day && day <= last;
}

// Writes the address at once, because the next edit may come before Dash has rendered this one.
function navigate(href) {
  const wanted = new URL(href.replace(/\?$/, "") || location.pathname, location.href);
  const isAnotherView = wanted.pathname !== location.pathname;
  letSliderGo();
  if (wanted.href === location.href) return;
  history.pushState({}, "", wanted);
  dispatchEvent(new PopStateEvent("popstate"));
  if (isAnotherView) scrollTo(0, 0);
}

const edit = (changes) => navigate(currentQuery(changes));

function isBeingTyped(id) {
  const box = id.form === "box" && boxOf(id.param);
  return box === document.activeElement && box.value !== propsOf(id).value;
}

// As typing would, so that React knows of it. The box misses a value from Dash that comes hard upon another.
function writeInto(box, text) {
  if (box.value === text) return;
  Reflect.set(HTMLInputElement.prototype, "value", text, box);
  box.dispatchEvent(new Event("input", { bubbles: true }));
}

function setControls() {
  const state = reading();
  if (!state || state.view !== propsOf("view")?.data || state.search !== location.search) return;
  for (const [id, wanted] of state.controls) {
    const present = propsOf(id);
    if (!present || id.param in sliderInMotion() || isBeingTyped(id)) continue;
    if (id.form === "list") listed[id.param] = wanted.value;
    if (id.form === "box") writeInto(boxOf(id.param), wanted.value);
    const differs = Object.keys(wanted).some((name) => JSON.stringify(wanted[name]) !== JSON.stringify(present[name]));
    if (differs) dash.set_props(id, wanted);
  }
  dash.set_props("shown", { data: state.search });
}

// If an edit is undone before Dash has passed it on, no new reading will come, and the last one holds again.
addEventListener("popstate", () => {
  letSliderGo();
  setControls();
  drawChart();
});

dash.flow = {
  pick() {
    for (const { prop_id, value } of dash.callback_context.triggered) {
      const { param } = value == null ? {} : JSON.parse(prop_id.replace(/\.value$/, ""));
      if (!param || value === listed[param]) continue;
      const search = currentQuery({ [param]: value });
      listed[param] = value;
      navigate(search);
    }
  },

  // For whatever holds an address: an answer in a list, an area of a map, or a word from the server.
  follow() {
    const { value } = dash.callback_context.triggered.find((one) => one.value) ?? {};
    const [point] = value?.points ?? [];
    const href = point ? (point.customdata ?? mapOf(dash.callback_context).data[point.curveNumber].meta) : (value?.href ?? value);
    if (typeof href === "string") navigate(href);
  },

  // Passes the address on to the server's callbacks, and hides the results for as long as the server is away.
  async settle(search) {
    const wasAway = document.body.classList.contains("offline");
    if (!wasAway) dash.set_props("settled", { data: { search } });
    const isAway = await fetch("healthz").then((reply) => !reply.ok, () => true);
    document.body.classList.toggle("offline", isAway);
    if (isAway !== wasAway) dash.set_props("retry", { disabled: !isAway });
    if (wasAway && !isAway) dash.set_props("settled", { data: { search: location.search, at: Date.now() } });
  },

  // It also follows the boxes, as one that was emptied may leave the address as it was.
  // It has no declared outputs, because Dash would then hold every edit back until the server had answered.
  show(state, title) {
    document.title = title;
    // A view has just opened, with empty controls.
    if (!state) listed = {};
    setControls();
  },

  carry: (search, shown, links) => links.map((link) => link.carries + currentQuery()),
};

const mapOf = ({ triggered_id }) => propsOf(triggered_id).figure;

// The browser fires this on Enter, and before a click elsewhere has any effect.
addEventListener("change", ({ target }) => {
  if (target.matches("[data-param] .box input")) edit({ [target.closest("[data-param]").dataset.param]: target.value });
});

// Dash does not learn by itself that a fold was opened.
addEventListener("toggle", ({ target }) => target.dataset.tells && dash.set_props(target.dataset.tells, { data: target.open }), true);

// The last day of the month that is so many after the one on show, which is the last to have ended by `time`.
// A month's first day also stands for that month, as it does in a file.
function monthEnd(time, months) {
  const day = new Date(time);
  const isWhole = day.getUTCDate() === 1 || new Date(time + DAY_MILLISECONDS).getUTCDate() === 1;
  return Date.UTC(day.getUTCFullYear(), day.getUTCMonth() + months + (isWhole ? 1 : 0), 0);
}

// The arrows of "As of". Stepping past the last date returns to the latest data.
addEventListener("click", ({ target }) => {
  const periods = target.closest("[data-step]")?.dataset.step;
  if (!periods || !reading()?.replay.last) return;
  const { first, last, days, months } = reading().replay;
  const from = Math.min(Date.parse(new URLSearchParams(currentQuery()).get("as_of") ?? last), Date.parse(last));
  if (Number.isNaN(from)) return;
  const to = months ? monthEnd(from, periods * months) : from + periods * days * DAY_MILLISECONDS;
  const day = new Date(to).toISOString().slice(0, 10);
  edit({ as_of: day >= last ? "" : day < first ? first : day });
});

// A filter's value is clicked several times in a row, so the page must not scroll. The address of a link that
// carries the query may be a moment behind the controls, so a click works it out afresh.
addEventListener("click", (click) => {
  const link = click.target.closest("a.switch, a[id*='\"carries\"']");
  if (!link) return;
  if (link.id) link.setAttribute("href", JSON.parse(link.id).carries + currentQuery());
  if (link.hasAttribute("download") || click.ctrlKey || click.metaKey || click.shiftKey) return;
  click.preventDefault();
  click.stopPropagation();
  navigate(link.href);
}, true);
