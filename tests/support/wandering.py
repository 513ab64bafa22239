"""A visitor who makes random moves at random speeds, and the agreement that must follow each pause."""

import random
import re
import time
from urllib.parse import parse_qsl, urlsplit

from dash.development.base_component import Component

from dashboard.application import create_app
from dashboard.components.field_values import shown
from dashboard.components.fields import FIELDS
from dashboard.pages import VIEWS, monitor
from dashboard.visit import visit
from phasewatch.output.tables import export
from tests.support.chromium import box, field, settle, slider

START = "?method=paper&area=Simulated+Hills&runs=100"
SLIDERS = ("sigma", "barrier", "mu")
TYPED = {
    "sigma": ("0.02", "0,05", "0.08", "auto", "0"),
    "barrier": ("2", "7.5", "12", "x"),
    "mu": ("0.02", "0.1", "0.3"),
    "as_of": ("2021-03-01", "2021-09-15", "2022-06-30", "", "soon"),
}
LISTS = ("area", "period", "method")
GAPS_MS, DELAYS_MS = (0, 0, 30, 150, 150, 500), (0, 0, 0, 100, 400)
# Replies are held back in the page, so that they can overtake each other without stopping the test.
SLOW_REPLIES = f"""(() => {{
  const ask = window.fetch, delays = {list(DELAYS_MS)};
  let seed = 1;
  window.unanswered = 0;
  window.fetch = async (...request) => {{
    if (String(request[0]).includes("simulate")) return ask(...request);
    const delay = delays[(seed = (seed * 48271) % 2147483647) % delays.length];
    unanswered++;
    try {{
      const reply = await ask(...request);
      await new Promise((done) => setTimeout(done, delay));
      return reply;
    }} finally {{
      unanswered--;
    }}
  }};
}})()"""
SEEN = """() => ({
  headline: document.querySelector("#answer h1").textContent,
  table: document.querySelector("#results table")?.textContent,
  controls: Object.fromEntries([...document.querySelectorAll("[data-param]:not([hidden])")].map((one) => [
    one.dataset.param,
    [one.querySelector("input:not([type=hidden])").value, one.querySelector("[role=slider]")?.ariaValueNow],
  ])),
  chart: document.querySelector("#monitor-chart .js-plotly-plot")?.layout?.annotations.at(-1).text,
  decided: document.querySelector("#decided[open] #decided-parts")?.textContent,
  link: document.querySelector("a[href^='export/phases.csv']")?.getAttribute("href"),
})"""


def text_of(part, within=None):
    """That of the first component of the kind `within`, or else all of it."""
    if isinstance(part, list | tuple):
        texts = [text_of(one, within) for one in part]
        return next(filter(None, texts), None) if within else "".join(texts)
    if not isinstance(part, Component):
        return None if within else "" if part is None else str(part)
    inner = getattr(part, "content", None) or getattr(part, "children", None)
    return text_of(inner, None if type(part).__name__ == within else within)


class Wanderer:
    def __init__(self, page, url, seed):
        self.page, self.rng, self.moves, self.meant = page, random.Random(seed), [], {}
        self.library = create_app("demo").server
        page.add_init_script(SLOW_REPLIES)
        page.goto(url + START)
        settle(page)
        self.first_entry = page.evaluate("navigation.currentEntry.index")

    def wander(self, moves):
        kinds = {
            self.press: 5,
            self.drag: 2,
            self.type: 4,
            self.pick: 3,
            self.step: 2,
            self.back: 3,
            self.forward: 2,
            self.fold: 1,
            self.change_view: 1.5,
            self.reload: 0.3,
        }
        while len(self.moves) < moves:
            for move in self.rng.choices(list(kinds), list(kinds.values()), k=self.rng.randint(1, 5)):
                if done := move():
                    self.moves.append(done)
                    self.wait()
            self.check()

    def wait(self):
        self.page.wait_for_timeout(self.rng.choice(GAPS_MS))

    def one_of(self, names):
        """Among the controls that are on show, and that no reply on its way can take away."""
        self.page.wait_for_function(
            """() => document.querySelector(`.${location.pathname.slice(1) || "monitor"} [data-param]`)"""
        )
        state = self.page.evaluate("[reading()?.query, location.search]")
        method = dict(parse_qsl(state[1][1:])).get("method")
        if not state[0] or state[0].get("method") != method:
            settle(self.page)
        return self.rng.choice([name for name in names if field(self.page, name).is_visible()] or [None])

    def press(self):
        if name := self.one_of(SLIDERS):
            key, times = self.rng.choice(["ArrowRight", "ArrowLeft"]), self.rng.randint(1, 10)
            slider(self.page, name).focus()
            before = slider(self.page, name).get_attribute("aria-valuenow")
            for _ in range(times):
                self.page.keyboard.press(key)
            self.note_slider(name, before)
            tabs = self.rng.randint(0, 2)
            for _ in range(tabs):
                self.wait()
                self.page.keyboard.press("Tab")
            return "press", name, key, times, tabs

    def drag(self):
        if name := self.one_of(SLIDERS):
            track = field(self.page, name).locator(".mantine-Slider-track")
            track.hover()
            before, place = slider(self.page, name).get_attribute("aria-valuenow"), track.bounding_box()
            self.page.mouse.down()
            share = self.rng.uniform(0.1, 0.9)
            self.page.mouse.move(place["x"] + share * place["width"], place["y"], steps=3)
            self.wait()
            self.page.mouse.up()
            self.note_slider(name, before)
            return "drag", name, round(share, 2)

    def note_slider(self, name, before):
        self.page.evaluate("new Promise(requestAnimationFrame)")
        if (value := slider(self.page, name).get_attribute("aria-valuenow")) != before:
            self.meant[name] = value

    def type(self):
        if name := self.one_of(TYPED):
            text, key = self.rng.choice(TYPED[name]), self.rng.choice(["Enter", "Tab"])
            box(self.page, name).focus()
            is_new = box(self.page, name).input_value() != text
            box(self.page, name).fill(text)
            self.page.keyboard.press(key)
            self.meant = {other: value for other, value in self.meant.items() if other != name}
            if is_new and re.fullmatch(r"0\.\d+|[1-9][\d.-]*", text):
                self.meant[name] = text
            return "type", name, text, key

    def pick(self):
        if name := self.one_of(LISTS):
            box(self.page, name).focus()
            keys = ["ArrowDown"] * self.rng.randint(2, 5) + ["Enter"]
            for key in keys:
                self.page.keyboard.press(key)
            return "pick", name, len(keys)

    def step(self):
        if self.one_of(["as_of"]):
            way = self.rng.choice([-1, 1])
            self.page.locator(f"[data-step='{way}']").click(force=True)
            self.meant.pop("as_of", None)
            return "step", way

    def back(self):
        if self.page.evaluate("navigation.currentEntry.index") > self.first_entry:
            return self.travel("back")

    def forward(self):
        if self.page.evaluate("navigation.canGoForward"):
            return self.travel("forward")

    def travel(self, way):
        self.page.evaluate(f"navigation.{way}()?.committed.then(() => null, () => null)")
        self.meant = {}
        return (way,)

    def fold(self):
        if self.one_of(["period"]) and (summary := self.page.locator("#decided summary").first).is_visible():
            summary.press("Enter")
            return ("fold",)

    def change_view(self):
        title = self.rng.choice(["Monitor", "Monitor", "Monitor", "Curves", "Areas", "Data"])
        self.page.locator("nav").get_by_role("link", name=title, exact=True).click()
        return "view", title

    def reload(self):
        self.page.wait_for_function("() => !movedHandle")
        self.page.reload()
        return ("reload",)

    def check(self):
        """The page has some seconds to come right."""
        deadline = time.monotonic() + 15
        while True:
            self.page.wait_for_function("() => !unanswered")
            settle(self.page)
            if not (faults := self.faults()):
                return
            assert time.monotonic() < deadline, (self.page.url, faults, len(self.moves), self.moves[-8:])
            self.page.wait_for_timeout(200)

    def faults(self):
        """What differs from the library, each as what was seen and what was due."""
        url, seen = urlsplit(self.page.url), self.page.evaluate(SEEN)
        view, given = VIEWS[url.path.strip("/") or "monitor"], dict(parse_qsl(url.query))
        with self.library.test_request_context():
            read = visit(url.query, view)
            address = read.address
            pairs = {"headline": (seen["headline"], text_of(view.answer(address), "H1"))}
            for name, (text, handle) in seen["controls"].items():
                control = shown(name, address, view.name)
                is_list = FIELDS[name].placeholder is None
                due = given.get(name, "") if name in read.errors and not is_list else control.value
                # A list that is being searched shows what is typed.
                if text or not is_list:
                    pairs[name] = (text, control.choices.get(due, due))
                if handle and re.fullmatch(r"[\d.]+", control.value):
                    low, high, _ = FIELDS[name].scale
                    pairs[f"{name}'s slider"] = (float(handle), min(max(float(control.value), low), high))
            if view.name == "monitor":
                pairs["chart"] = (seen["chart"], monitor.figure(address)["layout"]["annotations"][-1]["text"])
                pairs["table"] = (seen["table"], text_of(view.results(address), "Table"))
                pairs["fold"] = (seen["decided"] == "", False)
                exported = self.library.test_client().get(f"/{seen['link'].replace('.csv', '.json')}").json
                pairs["export"] = (
                    exported["command"],
                    export.about_batch("phases", address.batch)["command"],
                )
        pairs |= {f"{name} as last set": (given.get(name), value) for name, value in self.meant.items()}
        return {name: pair for name, pair in pairs.items() if pair[0] != pair[1]}
