// Keeps the address, the controls and the results in step. See dashboard/application.py.
(() => {
  // The text and the address wait this long for a moving slider to rest, which leaves the browser to the chart.
  const SETTLE_MS = 120;
  const DAY_MS = 86_400_000;
  const page = { search: location.search, config: {}, visit: 0, focus: null, timer: 0, drawing: false };

  const query = () => Object.fromEntries(new URLSearchParams(page.search));
  const canonical = (params) => JSON.stringify(Object.entries(params).sort());
  const setProps = (id, props) => window.dash_clientside.set_props(id, props);
  const fieldOf = (name) => document.querySelector(`[data-param="${CSS.escape(name)}"]`);
  const busy = (on) => document.body.classList.toggle("busy", on);
  const inHand = (slot) => slot.querySelector("input:focus, input:active");

  // An overlay's traces join a figure for as long as its key is the figure's `meta`.
  function draw(element, figure) {
    element.figure = figure;
    const extra = element.overlay && element.overlay.key === figure.layout.meta ? element.overlay.traces : [];
    return Plotly.react(element, [...figure.data, ...extra], figure.layout, page.config);
  }

  function overlay(element, traces) {
    element.overlay = traces;
    draw(element, element.figure);
  }

  const settled = () =>
    new Promise(function check(done) {
      if (document.body.classList.contains("busy")) setTimeout(check, 30, done);
      else done();
    });

  function visit() {
    busy(true);
    clearTimeout(page.timer);
    page.search = location.search;
    return { query: query(), visit: ++page.visit };
  }

  function go(search, focus) {
    page.focus = focus;
    history.pushState(null, "", search);
    setProps("address", { data: visit() });
  }

  // One request at a time, always for the newest address, so a dragged slider never builds a queue.
  async function drawLiveChart() {
    if (page.drawing) return;
    page.drawing = true;
    try {
      let chart;
      while ((chart = document.querySelector("[data-live-chart]")) && chart.drawnFor !== page.search) {
        const search = page.search;
        const reply = await fetch(chart.dataset.liveChart + search);
        if (reply.status === 200) await draw(chart, await reply.json());
        chart.drawnFor = search;
      }
    } catch {
      showOffline();
    } finally {
      page.drawing = false;
    }
  }

  function showOffline() {
    busy(false);
    document.body.classList.add("failed");
    document.getElementById("banner").innerHTML =
      '<p class="banner banner-loud" role="alert">The server did not answer, so these results may not ' +
      "match the settings. Reload the page once it is back.</p>";
  }

  function change(name, value) {
    const field = fieldOf(name);
    const params = new URLSearchParams(page.search);
    const outdated = JSON.parse(field.dataset.resets).filter((other) => params.has(other));
    outdated.forEach((other) => params.delete(other));
    if (value === null || value === undefined || value === "") params.delete(name);
    else params.set(name, value);
    if (field.dataset.live !== "true" || outdated.length) {
      go(`?${params}`, `[data-param="${CSS.escape(name)}"] :is(select, input)`);
      return;
    }
    refresh(`?${params}`);
  }

  // New results under the same controls.
  function refresh(search) {
    page.search = search;
    busy(true);
    clearTimeout(page.timer);
    drawLiveChart().then(() => {
      clearTimeout(page.timer);
      page.timer = setTimeout(() => {
        history.replaceState(null, "", page.search);
        setProps("query", { data: query() });
      }, SETTLE_MS);
    });
  }

  // Rebuilding a view replaces the control that the keyboard was on.
  function restoreFocus() {
    const target = page.focus && document.querySelector(page.focus);
    if (target) {
      target.focus({ preventScroll: true });
      page.focus = null;
    }
  }

  function paint(content, asked) {
    if (!content) return;
    const focused = document.activeElement;
    // An answer to an older address must not put a control back.
    const current = canonical(asked) === canonical(query());
    for (const [name, value] of Object.entries(content)) {
      const slot = document.getElementById(name);
      if (!slot) continue;
      // Text comes from templates that escape every value; anything else is a figure.
      if (typeof value !== "string") draw(slot, value);
      else if (slot.painted !== value && !inHand(slot) && (current || !slot.querySelector("input"))) slot.innerHTML = slot.painted = value;
    }
    if (focused.id && !focused.isConnected) document.getElementById(focused.id)?.focus({ preventScroll: true });
    document.body.classList.toggle("failed", Boolean(content.problem));
    document.title = `${document.querySelector("#nav [aria-current]")?.textContent ?? "Problem"} · phasewatch`;
    restoreFocus();
    document.dispatchEvent(new Event("painted"));
    drawLiveChart().then(() => canonical(asked) === canonical(query()) && busy(false));
  }

  function start(config) {
    page.config = config;
    return visit();
  }

  function edit() {
    const { triggered, triggered_id: id } = window.dash_clientside.callback_context;
    if (id) change(id.param, triggered[0].value);
    return window.dash_clientside.no_update;
  }

  // A link within the dashboard changes the view without loading the page again.
  document.addEventListener("click", (event) => {
    const link = event.target.closest('a[href^="?"]');
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    const search = link.getAttribute("href");
    if ("live" in link.dataset) return refresh(search);
    go(search, link.id ? `#${CSS.escape(link.id)}` : null);
    if (!link.id) scrollTo(0, 0);
  });
  for (const [type, selector] of [["input", "[type=range]"], ["change", ".slider [type=text], select"]]) {
    document.addEventListener(type, ({ target }) => {
      if (!target.matches(selector)) return;
      for (const twin of target.closest(".slider")?.children ?? []) if (twin !== target) twin.value = target.value;
      change(target.closest("[data-param]").dataset.param, target.value);
    });
  }
  const replay = (input) => input.validity.valid && change("as_of", input.value === input.max ? "" : input.value);
  document.addEventListener("change", ({ target }) => target.id === "as-of" && replay(target));
  document.addEventListener("click", ({ target }) => {
    if (!target.dataset.step) return;
    const input = document.getElementById("as-of");
    const stepped = (input.valueAsNumber || Date.parse(input.max)) + target.dataset.step * DAY_MS;
    input.valueAsNumber = Math.min(Math.max(stepped, Date.parse(input.min)), Date.parse(input.max));
    replay(input);
  });
  addEventListener("popstate", () => setProps("address", { data: visit() }));

  window.phasewatch = { go, overlay, settled };
  window.dash_clientside = { ...window.dash_clientside, page: { start, paint, edit } };
})();
