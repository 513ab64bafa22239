// Sends a chosen or dropped file to the server. See dashboard/uploads.py.
(() => {
  const say = (text, failed) =>
    Object.assign(document.getElementById("upload-status"), { textContent: text, className: failed ? "caution" : "hint" });
  // Another site's form cannot send this header.
  const ask = (method, query, body) => fetch(`upload?${query}`, { method, body, headers: { "X-Phasewatch": "1" } });

  async function send(file) {
    const input = document.getElementById("upload-file");
    if (!file || !input) return;
    if (file.size > Number(input.dataset.mostBytes)) return say(input.dataset.tooLarge, true);
    say(`Reading ${file.name}…`);
    try {
      const reply = await ask("POST", new URLSearchParams({ name: file.name }), file);
      const text = reply.status === 413 ? input.dataset.tooLarge : await reply.text();
      if (reply.ok) window.phasewatch.go(`?view=data&upload=${text}`, "#upload-file");
      else say(text, true);
    } catch {
      say("The file did not reach the server. Try again.", true);
    }
    input.value = "";
  }

  document.addEventListener("change", ({ target }) => target.id === "upload-file" && send(target.files[0]));
  document.addEventListener("click", async ({ target }) => {
    if (target.id !== "upload-remove") return;
    await ask("DELETE", location.search.slice(1));
    window.phasewatch.go("?view=data", "#upload-file");
  });
  for (const type of ["dragover", "drop"]) {
    document.addEventListener(type, (event) => {
      if (!document.getElementById("upload-file")) return;
      event.preventDefault();
      if (type === "drop") send(event.dataTransfer.files[0]);
    });
  }
})();
