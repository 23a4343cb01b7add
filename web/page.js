// Joins the page to R in this browser, through webR. `h2x2Site` comes from web/assemble.R.
(async function () {
  "use strict";
  const { close, connect, show, showProgress } = h2x2Page;

  // Explicitly, since webR would take an object for a data frame.
  function toR(value) {
    if (value === null || typeof value !== "object") return value;
    const entries = Object.entries(value).filter(([, part]) => part !== undefined);
    return { type: "list", names: entries.map(([name]) => name), values: entries.map(([, part]) => toR(part)) };
  }

  // As Shiny's JSON has it: a vector of one is a plain value, and a list with names an object.
  function fromR({ type, names, values }) {
    if (type === "null") return null;
    if (type === "raw") return Uint8Array.from(values);
    if (type !== "list") return values.length === 1 ? values[0] : values;
    return names ? Object.fromEntries(names.map((name, i) => [name, fromR(values[i])])) : values.map(fromR);
  }

  let loaded = 0;
  function countBytes(count) {
    loaded += count;
    const megabytes = (bytes) => (bytes / 1e6).toFixed(0);
    const text = `Downloading R, which will run in this browser: ${megabytes(loaded)} of ${megabytes(h2x2Site.bytes)} MB`;
    showProgress(loaded < h2x2Site.bytes ? { text, done: loaded / h2x2Site.bytes } : { text: "Starting R" });
  }

  function fail(what, error) {
    console.error(error);
    close(`${what} (${error.message ?? error}).`);
  }

  async function listen(webR) {
    for await (const { type, data } of webR.stream()) {
      if (type === "loaded") countBytes(data);
      if (type === "failed") fail("R could not be loaded", data);
      if (type === "progress") showProgress({ ...data, stop: data.signal && (() => URL.revokeObjectURL(data.signal)) });
      if (type === "stderr") console.warn(data);
    }
  }

  async function start() {
    if (location.protocol === "file:") throw new Error("a browser runs it only from a web server, not from a file");
    countBytes(0);
    const baseUrl = new URL(h2x2Site.webr, location.href).href;
    const { WebR, ChannelType } = await import(`${baseUrl}webr.js`);
    const webR = new WebR({ baseUrl, channelType: ChannelType.PostMessage, interactive: false, REnv: h2x2Site.environment });
    const library = unpack(h2x2Site.library, countBytes);
    const [bytes] = await Promise.race([Promise.all([library, webR.init()]), listen(webR)]);
    await webR.FS.mkdir("/library");
    await webR.FS.mount("WORKERFS", { packages: [{ blob: new Blob([bytes]), metadata: { files: h2x2Site.files } }] }, "/library");
    await webR.evalRVoid(h2x2Site.script);
    return webR;
  }

  async function answer(webR, event) {
    const shelter = await new webR.Shelter();
    const env = { event: await new shelter.RList(toR(event)) };
    const view = await shelter.evalR("view_after(event)", { env });
    show(fromR(await view.toJs()));
    await shelter.purge();
  }

  try {
    const webR = await start();
    showProgress({ text: "Working out the answer" });
    connect((event) => answer(webR, event).catch((error) => fail("R has stopped", error)));
  } catch (error) {
    fail("R could not be loaded", error);
  }
})();
