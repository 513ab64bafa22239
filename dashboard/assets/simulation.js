// Follows the stream of dashboard/simulation.py, and paints it on the chart of dashboard/pages/curves.py.
(() => {
  const dash = (window.dash_clientside ??= {});
  const CANCELLED = "Cancelled. Finished points stay on the chart.";
  const LOST = "The server stopped before the end. Press “Run again” when it is back.";
  // A working server reports several times a second.
  const LONGEST_SILENCE_MS = 30_000;
  let running = null;

  // Each line of the reply is one message, but a line may arrive in pieces.
  async function* messages(url, signal) {
    const reply = await fetch(url, { signal });
    const reader = reply.body.pipeThrough(new TextDecoderStream()).getReader();
    let unfinished = "";
    for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
      const lines = (unfinished + piece.value).split("\n");
      unfinished = lines.pop();
      yield* lines.map((line) => JSON.parse(line));
    }
  }

  // Gathers the messages in the store "simulation", unless a newer run has taken over.
  async function run({ key, stream }) {
    running?.abort();
    const mine = (running = new AbortController());
    let heard = { key };
    let watchdog;
    const hear = (message) => {
      heard = { ...heard, ...message };
      if (running === mine) dash.set_props("simulation", { data: heard });
      clearTimeout(watchdog);
      watchdog = setTimeout(() => mine.abort(), LONGEST_SILENCE_MS);
    };
    hear({});
    try {
      for await (const message of messages(stream, mine.signal)) {
        // Closing the request stops the server's work when the reader has left the view.
        if (!document.getElementById("curves-chart")) return mine.abort();
        hear(message);
      }
    } catch {
      // However the stream ended, what matters is whether its last message came.
    }
    if (!heard.csv && !heard.problem) hear({ problem: mine.signal.reason === CANCELLED ? CANCELLED : LOST });
    clearTimeout(watchdog);
  }

  dash.simulation = {
    follow(lines, runClicks, cancelClicks, heard) {
      const cause = dash.callback_context.triggered_id;
      if (cause === "simulation-cancel") running?.abort(CANCELLED);
      else if (lines && (cause === "simulation-run" || heard?.key !== lines.key)) run(lines);
    },

    // Returns the figure, the share that is done, the status, and whether there can be nothing to export.
    paint(lines, heard) {
      if (!lines) throw dash.PreventUpdate;
      const { traces = [], progress = 0, csv, problem, isRefused = false } = heard?.key === lines.key ? heard : {};
      // Plotly writes the axes' ranges into the layout that it is given, so it gets a copy.
      const figure = { data: [...lines.figure.data, ...traces], layout: structuredClone(lines.figure.layout) };
      return csv ? [figure, "1", "Done.", false] : [figure, String(progress), problem ?? "Simulating…", isRefused];
    },
  };
})();
