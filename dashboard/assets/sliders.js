// A slider in motion feeds Monitor's chart directly. The address, and with it the words and the tables, follow
// when it rests. Dash's callbacks would take longer than the drawing, so the handle is watched in the page.
const REST_MILLISECONDS = 250;

// The handle that has moved since the address was last written.
let movedHandle = null;
let restTimer = null;

const nameOf = (handle) => handle.closest("[data-param]").dataset.param;

function sliderInMotion() {
  return movedHandle?.isConnected ? { [nameOf(movedHandle)]: movedHandle.getAttribute("aria-valuenow") } : {};
}

const handleWatcher = new MutationObserver(([{ target: handle }]) => {
  movedHandle = handle;
  drawChart();
  writeInto(boxOf(nameOf(handle)), handle.getAttribute("aria-valuenow"));
  restSoon();
});

// From here on the server's reading sets the slider and its box, so Dash must know what they hold.
function letSliderGo() {
  clearTimeout(restTimer);
  for (const [param, value] of Object.entries(sliderInMotion())) {
    dash.set_props({ param, form: "box" }, { value });
    dash.set_props({ param, form: "slider" }, { value: Number(value) });
  }
  movedHandle = null;
  handleWatcher.disconnect();
}

const rest = () => (movedHandle ? edit({}) : handleWatcher.disconnect());

// The short wait makes one change of a run of key presses, so that Back undoes it at once.
function restSoon() {
  clearTimeout(restTimer);
  restTimer = setTimeout(() => (document.querySelector(".mantine-Slider-root:active") ? restSoon() : rest()), REST_MILLISECONDS);
}

function hold({ target }) {
  const slider = target.closest?.("[data-param] .mantine-Slider-root");
  if (movedHandle && !slider?.contains(movedHandle)) rest();
  if (!slider) return;
  handleWatcher.observe(slider, { subtree: true, attributeFilter: ["aria-valuenow"] });
  restSoon();
}

for (const name of ["pointerdown", "keydown"]) addEventListener(name, hold, true);
addEventListener("focusout", ({ target }) => target === movedHandle && !target.closest(":active") && rest());
