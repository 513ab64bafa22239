// Sends dropped files to the route "upload". See dashboard/components/my_files.py.
(() => {
  const dash = (window.dash_clientside ??= {});
  const say = (text) => dash.set_props("upload-status", { children: text });

  // Returns the address at which the file opens, or else the reason why it was not kept.
  async function stored(body, name, limit) {
    if (body.size > limit.bytes) return { refusal: limit.message };
    try {
      // Another site's form cannot send this header.
      const headers = { "X-Phasewatch": "1" };
      const reply = await fetch(`upload?${new URLSearchParams({ name })}`, { method: "POST", body, headers });
      const text = await reply.text();
      if (!reply.ok) return { refusal: text };
      return { href: reply.headers.get("Content-Location") ?? `data?upload=${text}` };
    } catch {
      return { refusal: "It did not reach the server." };
    }
  }

  // Each of `contents` is a file as a data URL. The first that can be used is opened.
  async function sendAll(contents, names, limit) {
    const kept = [], refusals = [];
    for (const [place, name] of names.entries()) {
      say(`Reading ${name}…`);
      const { href, refusal } = await stored(await (await fetch(contents[place])).blob(), name, limit);
      if (href) kept.push({ name, href });
      else refusals.push(`${name} was not kept. ${refusal}`);
    }
    const several = kept.length > 1 ? [`${kept.length} files were kept, and ${kept[0].name} was opened. The list opens the others.`] : [];
    say([...several, ...refusals].join(" "));
    if (!kept.length) return;
    dash.set_props("uploaded", { data: Date.now() });
    navigate(new URL(kept[0].href, location.href).search);
  }

  // Files go one at a time, because the reply to a visitor's first sets the cookie that the others need.
  let queue = Promise.resolve();

  // A step that the visitor takes makes an entry in the history without this mark.
  const markRevisited = () => history.replaceState({ ...history.state, revisited: true }, "");
  markRevisited();
  addEventListener("popstate", ({ isTrusted }) => isTrusted && markRevisited());

  dash.uploads = {
    send(contents, names, limit) {
      if (!contents?.length) return;
      // An emptied box takes the same file again.
      dash.set_props("upload", { contents: null });
      queue = queue.then(() => sendAll(contents, names, limit)).catch(() => say("The file could not be read."));
    },

    arrive: (search) => ({ search, isNew: search === location.search && !history.state?.revisited }),
  };
})();
