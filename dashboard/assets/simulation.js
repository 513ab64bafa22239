// Runs a Monte Carlo simulation for the Curves view. See dashboard/simulation.py.
(() => {
  const part = (name) => document.getElementById(`simulation-${name}`);
  const chart = () => document.getElementById("curves-chart");
  let job = null;

  // The job belongs to the lines that it was started for, and ends when they change or go.
  function show() {
    if (job && job.key !== chart()?.layout?.meta) {
      job.control.abort();
      job = null;
    }
    if (!part("run")) return;
    part("run").disabled = Boolean(job?.running);
    part("cancel").disabled = !job?.running;
    part("progress").hidden = !job?.running;
    part("progress").value = job?.progress ?? 0;
    part("export").hidden = !job?.file;
    part("export").href = job?.file ?? "";
    part("status").textContent = job?.status ?? "";
  }

  async function* messages(reply) {
    let rest = "";
    const reader = reply.body.pipeThrough(new TextDecoderStream()).getReader();
    for (let piece; !(piece = await reader.read()).done; ) {
      const lines = (rest + piece.value).split("\n");
      rest = lines.pop();
      yield* lines.map((line) => JSON.parse(line));
    }
  }

  async function run() {
    await window.phasewatch.settled();
    const control = new AbortController();
    const mine = (job = { key: chart().layout.meta, control, running: true, status: "Simulating…" });
    window.phasewatch.overlay(chart(), null);
    show();
    part("cancel").focus();
    let ending = "The server stopped before the end.";
    try {
      for await (const message of messages(await fetch(`simulate${location.search}`, { signal: control.signal }))) {
        mine.progress = message.progress ?? mine.progress;
        if (message.traces && job === mine) window.phasewatch.overlay(chart(), message);
        if (message.csv) mine.file = URL.createObjectURL(new Blob([message.csv], { type: "text/csv" }));
        ending = message.problem ?? (message.csv ? "Done." : ending);
        show();
      }
    } catch {
      if (control.signal.aborted) ending = "Cancelled. Finished points stay on the chart.";
    }
    const hadFocus = document.activeElement === part("cancel");
    Object.assign(mine, { running: false, status: ending });
    show();
    if (hadFocus) part("run").focus();
  }

  document.addEventListener("click", ({ target }) => {
    if (target === part("run")) run();
    if (target === part("cancel")) job.control.abort();
  });
  document.addEventListener("painted", show);
})();
