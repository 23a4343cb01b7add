// Sends the visitor's steps, and shows what the server makes of them. Text is only ever set as text.
const h2x2Page = (function () {
  "use strict";
  const byId = (id) => document.getElementById(id);
  const PAUSE = 250;
  // Text that waits for a pause in the typing, and steps that the server has not yet seen.
  const waiting = new Map();
  let [unseen, count, timer, lastShown] = [[], 0, null, ""];

  function send(...steps) {
    clearTimeout(timer);
    const edits = Array.from(waiting, ([id, text]) => ({ kind: "edit", id, text }));
    waiting.clear();
    if (edits.length + steps.length === 0) return;
    unseen.push(...[...edits, ...steps].map((step) => ({ ...step, number: ++count })));
    if (Shiny.shinyapp?.isConnected()) sendUnseen();
  }

  // Shiny would flatten a bare list.
  function sendUnseen() {
    Shiny.setInputValue("steps", { unseen }, { priority: "event" });
  }

  function edit(id, text, isTyping) {
    waiting.set(id, text);
    clearTimeout(timer);
    timer = setTimeout(send, isTyping ? PAUSE : 0);
  }

  const idOf = (control) => control.closest(".field").id.replace(/-field$/, "");
  $(document).on("input", ".field > input, .field > textarea", function () {
    this.parentNode.dataset.origin = "typed";
    edit(this.id, this.value, true);
  });
  $(document).on("change", ".field > select, .field [type=radio]", function () {
    edit(idOf(this), this.value, false);
  });
  $(document).on("change", "[name=shape]", (event) => send({ kind: "shape", id: event.target.value }));
  $(document).on("click", "[data-kind]", (event) => send({ ...event.currentTarget.dataset }));
  $(document).on("click", "#dismiss", () => (byId("changes").hidden = true));
  // Shiny would also send each control as an input of its own.
  $(document).on("shiny:inputchanged", function (event) {
    if (event.el?.closest?.("#inputs")) event.preventDefault();
  });

  // Shiny draws an output only once it is told that the output can be seen.
  function show(element, isShown) {
    if (element.hidden !== isShown) return;
    element.hidden = !isShown;
    $(element).trigger(isShown ? "shown" : "hidden");
  }

  function setText(element, text) {
    if (element.textContent !== text) element.textContent = text;
  }

  function setValue(control, text) {
    if (control.matches("[role=radiogroup]")) {
      for (const radio of control.querySelectorAll("input")) radio.checked = radio.value === text;
    } else if (control.value !== text) {
      control.value = text;
    }
  }

  function updateField(field, form, isNewShape) {
    const id = idOf(field);
    const [problem, origin] = [form.problems[id] || "", form.origins[id] || ""];
    const [wasHidden, hadProblem] = [field.hidden, byId(id + "-problem").textContent !== ""];
    show(field, id in form.values);
    setText(byId(id + "-problem"), problem);
    setText(byId(id + "-reading"), form.readings[id] || "");
    byId(id).setAttribute("aria-invalid", String(problem !== ""));
    const fold = field.closest("details");
    if (fold && (problem && !hadProblem || form.unusual.includes(id) && (wasHidden || isNewShape))) fold.open = true;
    // What is on its way to the server is newer than this.
    if (field.hidden || waiting.has(id) || unseen.some((step) => step.id === id)) return;
    field.dataset.origin = origin;
    setText(byId(id + "-origin"), origin === "typed" ? "" : origin);
    setValue(byId(id), form.values[id]);
    h2x2Grids[id]?.(form);
  }

  function updateChanges(form) {
    show(byId("changes"), form.texts.changed !== "");
    show(byId("reread"), Boolean(form.layout));
    for (const [part, isOn] of Object.entries(form.layout || {})) {
      byId("reread-" + part).setAttribute("aria-pressed", String(isOn));
    }
  }

  Shiny.addCustomMessageHandler("form", function (form) {
    unseen = unseen.filter((step) => step.number > form.seen);
    if (form.seen === 0 && unseen.length > 0) sendUnseen();
    const isNewShape = lastShown !== form.texts["shape-name"];
    lastShown = form.texts["shape-name"];
    for (const [id, text] of Object.entries(form.texts)) setText(byId(id), text);
    if (unseen.length === 0) setValue(byId("shape"), form.shape);
    for (const field of document.querySelectorAll(".field")) updateField(field, form, isNewShape);
    for (const group of document.querySelectorAll(".group")) {
      show(group, group.querySelector(".field:not([hidden])") !== null);
    }
    updateChanges(form);
    show(byId("keep"), form.mayKeep);
    show(byId("results"), form.solved);
    show(byId("skip"), form.solved);
  });

  Shiny.addCustomMessageHandler("progress", function (progress) {
    const [bar, text] = byId("progress").children;
    byId("progress").hidden = progress.text === "";
    bar.value = progress.done || 0;
    setText(text, progress.text);
  });

  // Links within the page move the focus, and leave the address to the inputs.
  $(document).on("click", "a[href^='#']", function (event) {
    event.preventDefault();
    const target = byId(this.getAttribute("href").slice(1));
    const fold = target.closest("details");
    if (fold) fold.open = true;
    (target.closest(".field") || target).scrollIntoView();
    const controls = byId(target.id + "-controls");
    const first = controls ? controls.querySelector("input, select, button") : target.querySelector("input:checked");
    (first || target).focus({ preventScroll: true });
  });

  // Without the server, the answer would no longer follow the inputs.
  $(document).on("shiny:disconnected", function () {
    for (const id of ["answer", "results", "skip"]) byId(id).hidden = true;
    byId("closed").hidden = false;
  });

  // The answer stays at the top of the window if it leaves room, and never covers the focus.
  function placeBanner() {
    const height = byId("banner").offsetHeight;
    const stays = height < window.innerHeight / 3;
    byId("banner").classList.toggle("stays", stays);
    document.documentElement.style.scrollPaddingTop = (stays ? height : 0) + 48 + "px";
  }
  new ResizeObserver(placeBanner).observe(byId("banner"));
  window.addEventListener("resize", placeBanner);
  return { send, edit };
})();
