// Sends the visitor's events to R's step(), one at a time and in order, and shows each view that comes
// back. It decides nothing. Whatever runs R calls connect(), and then show() for each event.
const h2x2Page = (function () {
  "use strict";
  const { byId, make, setText, setValue, redraw } = h2x2Elements;
  const PAUSE = 250;
  const SAVED = "H2x2Factorial events";

  // The address holds the events that were answered. Any others wait out a reload in this tab.
  let address = location.href;
  function savedEvents() {
    try {
      const saved = JSON.parse(sessionStorage.getItem(SAVED));
      sessionStorage.removeItem(SAVED);
      return saved?.address === address ? saved.events.map((event) => ({ ...event, isSaved: true })) : [];
    } catch {
      return [];
    }
  }

  // A link of version 3 has its parts in the query. After the # no host sees them, or limits their length.
  const link = Object.fromEntries(new URLSearchParams(location.hash.includes("=") ? location.hash.slice(1) : location.search));
  const queue = [{ kind: "open", link }, ...savedEvents()];
  let [post, timer, isAsking, isClosed, isDismissed] = [null, null, false, false, false];

  addEventListener("pagehide", function () {
    // An event that has closed the connection twice is not tried again.
    const events = queue.slice(isClosed && isAsking && queue[0].isSaved ? 1 : 0).filter(({ kind }) => !["open", "download", "simulate"].includes(kind));
    if (events.length > 0) sessionStorage.setItem(SAVED, JSON.stringify({ address, events }));
  });
  addEventListener("hashchange", () => location.reload());

  function ask() {
    timer = null;
    document.body.classList.toggle("busy", queue.length > 0 && !isClosed);
    if (!post || isAsking || isClosed || queue.length === 0) return;
    isAsking = true;
    post({ ...queue[0], is_followed: queue.length > 1, width: byId("evidence").clientWidth, zoom: devicePixelRatio });
  }

  function send(event, pause = 0) {
    const isRepeat = queue.at(-1)?.kind === event.kind && queue.at(-1).id === event.id;
    // A second click was aimed at what the first has dropped.
    if (isRepeat && ["drop", "reset", "simulate"].includes(event.kind)) return;
    if (isRepeat && ["edit", "resize"].includes(event.kind) && queue.length > Number(isAsking)) queue.pop();
    queue.push(event);
    document.body.classList.toggle("busy", !isClosed);
    clearTimeout(timer);
    timer = setTimeout(ask, pause);
  }

  const type = (id, text) => send({ kind: "edit", id, text }, PAUSE);
  const waitingText = (id) => queue.findLast((event) => event.kind === "edit" && event.id === id)?.text;
  const addressOf = (parts) => location.origin + location.pathname + "#" + new URLSearchParams(parts);

  function show(view) {
    if (!["resize", "simulate", "download"].includes(queue.shift().kind)) isDismissed = false;
    isAsking = false;
    if (addressOf(view.link) !== address) history.replaceState(null, "", addressOf(view.link));
    address = location.href;
    byId("progress").hidden = true;
    if (view.fields) draw(view);
    if (view.file) make("a", { href: URL.createObjectURL(new Blob([view.file.bytes])), download: view.file.name }).click();
    if (timer === null) ask();
  }

  function draw(view) {
    document.querySelector("main").classList.remove("unready");
    for (const element of document.querySelectorAll("[data-text]")) setText(element, view.texts[element.id] ?? "");
    setText(byId("footer"), view.footer);
    // R has escaped all that a visitor typed.
    for (const element of document.querySelectorAll("[data-html]")) {
      redraw(element, view.html?.[element.id], (html) => [make("template", { innerHTML: html }).content]);
    }
    if (!byId("shape").firstChild) byId("shapes").open = view.is_example;
    redraw(byId("shape"), view.shapes, h2x2Pictures.shapes);
    if (!queue.some((event) => event.kind === "shape")) setValue(byId("shape"), view.shape);
    h2x2Fields.show(view);
    Object.assign(byId("culprit"), { hidden: !view.culprit, href: `#${view.culprit}`, textContent: view.fields[view.culprit]?.label ?? "" });
    byId("changes").hidden = isDismissed || !view.texts.changed;
    byId("results").hidden = byId("skip").hidden = !view.solved;
    byId("shared").href = addressOf(view.shared_link ?? {});
    redraw(byId("notes"), view.notes, (notes) => notes.map((note) => make("p", { className: "caution" }, note)));
    redraw(byId("key"), view.plot?.key, h2x2Pictures.powerKey);
    drawPlot(view.plot);
  }

  const image = make("img", { alt: "Power curves for each claim and scenario. The protocol text has a table of the figures." });
  function drawPlot(plot) {
    URL.revokeObjectURL(image.src);
    if (plot) image.src = URL.createObjectURL(new Blob([plot.bytes], { type: "image/png" }));
    byId("plot").replaceChildren(plot ? image : "");
  }

  // `done` is a share, if that is known. `stop` ends the work, if whatever runs R can.
  function showProgress({ text, done, stop }) {
    const [bar, label] = byId("progress").firstElementChild.children;
    byId("progress").hidden = isClosed;
    if (done > 0) bar.value = done;
    else bar.removeAttribute("value");
    setText(label, text);
    Object.assign(byId("stop"), { hidden: !stop, onclick: stop });
  }
  addEventListener("keydown", function (event) {
    if (event.key === "Escape" && !byId("progress").hidden) byId("stop").click();
  });

  function connect(postEvent) {
    post = postEvent;
    ask();
  }

  // Without R, the answer would no longer follow the inputs.
  function close(cause) {
    isClosed = true;
    for (const id of ["answer", "results", "skip", "progress"]) byId(id).hidden = true;
    Object.assign(byId("closed"), { hidden: false, textContent: `${cause} Reload the page, which keeps what you typed.` });
    ask();
  }

  for (const button of document.querySelectorAll("[data-kind]")) {
    button.onclick = () => send({ kind: button.dataset.kind, id: button.dataset.id });
  }
  byId("dismiss").onclick = () => (byId("changes").hidden = isDismissed = true);

  // Links within the page move the focus, and leave the address to the inputs.
  byId("skip").onclick = byId("culprit").onclick = function (event) {
    event.preventDefault();
    const target = byId(this.getAttribute("href").slice(1));
    const fold = target.closest("details");
    if (fold) fold.open = true;
    const field = target.closest(".field");
    (field ?? target).scrollIntoView();
    const first = (selector) => field?.querySelector(selector);
    (first(".offers button") ?? first("input:checked") ?? first("input, select, textarea") ?? target).focus({ preventScroll: true });
  };

  // The answer stays at the top of the window if it leaves room, and never covers the focus.
  function placeBanner() {
    const height = byId("banner").offsetHeight;
    const stays = height < innerHeight / 3;
    byId("banner").classList.toggle("stays", stays);
    document.documentElement.style.scrollPaddingTop = (stays ? height : 0) + 48 + "px";
  }
  new ResizeObserver(placeBanner).observe(byId("banner"));

  let width = innerWidth;
  addEventListener("resize", function () {
    placeBanner();
    if (width !== innerWidth) send({ kind: "resize" }, PAUSE);
    width = innerWidth;
  });

  return { send, type, waitingText, connect, show, showProgress, close };
})();
