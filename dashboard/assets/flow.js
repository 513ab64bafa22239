// Controls edit the address, and the server's reading of the address sets the controls. See dashboard/flow.py.
const dash = (window.dash_clientside ??= {});
const DAY_MILLISECONDS = 864e5;

// The server's last reading of an address, from dashboard/state.py.
let reading = null;
// By parameter, what each list or box holds. A value that the server put there is no edit.
let inControls = {};
// By parameter, the changes that are still under the visitor's hand: half-typed text, or a slider in motion.
const unsent = new Map();

const fieldOf = (name) => document.querySelector(`[data-param="${name}"]`);
const isFresh = () => reading?.search === location.search;

// The query that the page stands for. A fresh reading adds the view's defaults and drops refused values.
function currentQuery() {
  const query = new URLSearchParams(isFresh() ? reading.query : location.search);
  query.delete("view");
  for (const [name, value] of unsent) change(query, name, value);
  return `?${query}`;
}

function change(query, name, value) {
  const { resets, keeps } = fieldOf(name).dataset;
  for (const other of [...query.keys()]) if (other.match(resets)) query.delete(other);
  // A name from an uploaded file enters the address, which others may see, only when the visitor chooses it.
  if (keeps && inControls[keeps] && !query.has(keeps) && !query.has("upload")) query.set(keeps, inControls[keeps]);
  if (name === "as_of" && !periodHolds(query.get("period"), value || reading?.replay.last)) query.delete("period");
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

function sendChanges() {
  if (!unsent.size) return;
  const search = currentQuery().replace(/^\?$/, "");
  goTo(search);
}

// Unlike a link, this leaves the view standing, with its messages and as far down as it was scrolled.
function goTo(search) {
  unsent.clear();
  if (search === location.search) return;
  // Dash would write the address only on its next render, and the next change may come before that.
  history.pushState({}, "", location.pathname + search);
  dash.set_props("address", { search });
}

dash.flow = {
  edit() {
    for (const { prop_id, value } of dash.callback_context.triggered) {
      if (value == null) continue;
      const { param } = JSON.parse(prop_id.replace(/\.value$/, ""));
      if (value !== (inControls[param] ?? "")) unsent.set(param, (inControls[param] = value));
    }
    if (!heldSlider) sendChanges();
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

  // It has no declared outputs, because Dash would then hold every edit back until the server had answered.
  show(state, view) {
    if (!state) {
      // A view has just opened, with empty controls.
      reading = null;
      inControls = {};
      unsent.clear();
    }
    if (state?.view !== view || state.search !== location.search) return;
    reading = state;
    for (const [id, wanted] of state.controls) {
      const present = dash_component_api.getLayout(id)?.props;
      if (!present || unsent.has(id.param)) continue;
      if (id.param && id.form !== "slider") inControls[id.param] = wanted.value;
      const differs = Object.keys(wanted).some((name) => JSON.stringify(wanted[name]) !== JSON.stringify(present[name]));
      if (differs) dash.set_props(id, wanted);
    }
    dash.set_props("shown", { data: state.search });
  },

  carry: (search, shown, links) => links.map((link) => link.carries + currentQuery()),
};

addEventListener("input", ({ target }) => {
  if (target.matches("[data-param] .box input")) unsent.set(target.closest("[data-param]").dataset.param, target.value);
});
// Text that was typed and then put back is no change, so Dash will never send it.
addEventListener("focusout", ({ target }) => {
  const name = target.matches("[data-param] .box input") && target.closest("[data-param]").dataset.param;
  if (name && target.value === inControls[name]) unsent.delete(name);
});
addEventListener("popstate", () => unsent.clear());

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
  if (!periods || !reading?.replay.last) return;
  const { first, last, days, months } = reading.replay;
  const from = Date.parse(new URLSearchParams(currentQuery()).get("as_of") ?? last);
  if (Number.isNaN(from)) return;
  const to = months ? monthEnd(from, periods * months) : from + periods * days * DAY_MILLISECONDS;
  const day = new Date(to).toISOString().slice(0, 10);
  unsent.set("as_of", day >= last ? "" : day < first ? first : day);
  sendChanges();
});

// A filter's value is a link, but is clicked several times in a row.
addEventListener("click", (click) => {
  const link = click.target.closest("a.switch");
  if (!link || click.ctrlKey || click.metaKey || click.shiftKey) return;
  click.preventDefault();
  click.stopPropagation();
  goTo(link.search);
}, true);

// A link's own address may be a moment behind the controls, so a click works it out afresh.
addEventListener("click", (click) => {
  const link = click.target.closest("a[id*='\"carries\"']");
  if (!link) return;
  const href = JSON.parse(link.id).carries + currentQuery();
  link.setAttribute("href", href);
  if (link.hasAttribute("download") || click.ctrlKey || click.metaKey || click.shiftKey) return;
  click.preventDefault();
  click.stopPropagation();
  unsent.clear();
  dash.set_props("jump", { href });
}, true);
