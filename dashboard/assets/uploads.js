// Sends a dropped file to the route "upload". See dashboard/components/my_files.py.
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

  dash.uploads = {
    // `contents` is the file as a data URL.
    async send(contents, name, limit) {
      if (!contents) return;
      say(`Reading ${name}…`);
      const { href, refusal } = await stored(await (await fetch(contents)).blob(), name, limit);
      // An emptied box takes the same file again.
      dash.set_props("upload", { contents: null });
      say(href ? "" : `${name} was not kept. ${refusal}`);
      if (href) dash.set_props("jump", { href });
    },
  };
})();
