// Applies what the server says of the form. Text is only ever set as text.
(function () {
  "use strict";
  const byId = (id) => document.getElementById(id);

  // Shiny draws an output only once it is told that the output can be seen.
  function show(element, isShown) {
    if (element.hidden !== isShown) return;
    element.hidden = !isShown;
    $(element).trigger(isShown ? "shown" : "hidden");
  }

  function setText(element, text) {
    if (element.textContent !== text) element.textContent = text;
  }

  function updateField(field, form) {
    const id = field.id.replace(/-field$/, "");
    const problem = form.problems[id] || "";
    show(field, form.inUse.includes(id));
    setText(byId(id + "-problem"), problem);
    setText(byId(id + "-reading"), form.readings[id] || "");
    byId(id).setAttribute("aria-invalid", String(problem !== ""));
    const fold = field.closest("details");
    if (problem && fold) fold.open = true;
  }

  Shiny.addCustomMessageHandler("form", function (form) {
    for (const [id, text] of Object.entries(form.texts)) setText(byId(id), text);
    for (const field of document.querySelectorAll(".field")) updateField(field, form);
    for (const group of document.querySelectorAll(".group")) {
      show(group, group.querySelector(".field:not([hidden])") !== null);
    }
    show(byId("results"), form.solved);
    show(byId("skip"), form.solved);
  });

  Shiny.addCustomMessageHandler("progress", function (progress) {
    const [bar, text] = byId("progress").children;
    byId("progress").hidden = progress.text === "";
    bar.value = progress.done || 0;
    setText(text, progress.text);
  });

  // Whether there was anything to clear. One number serves any table, so a new table keeps it.
  function clear(control, cause) {
    if (h2x2Grids[control.id]) return h2x2Grids[control.id].clear();
    const text = control.value.trim();
    if (text === "" || (cause === "table" && !/[:;, ]/.test(text))) return false;
    $(control).val("").trigger("change");
    return true;
  }

  // A field may mean something else after a choice. Clearing it here sends both changes together.
  function clearAfter(cause) {
    const fields = document.querySelectorAll(`[data-cleared-by~="${cause}"]`);
    const ids = Array.from(fields, (field) => field.id.replace(/-field$/, ""));
    const seen = ids.filter((id) => clear(byId(id), cause) && !byId(id + "-field").hidden);
    if (seen.length === 0) return;
    const labels = seen.map((id) => (id === "comparisons" ? "the margins" : byId(id + "-label").textContent));
    const change = { layers: "meaning", schedule: "meaning", table: "table" }[cause] || "scale";
    setText(byId("cleared"), `Cleared, because the ${change} changed: ${labels.join("; ")}.`);
    byId("cleared").hidden = false;
  }

  $(document).on("change", ".field > select, .field [type=radio]", function () {
    clearAfter(this.name || this.id);
  });
  $(document).on("h2x2:replaced", () => clearAfter("table"));
  $(document).on("input", "[data-cleared-by]", () => (byId("cleared").hidden = true));

  // Links within the page move the focus, and leave the address to the inputs.
  $(document).on("click", "a[href^='#']", function (event) {
    event.preventDefault();
    const target = byId(this.getAttribute("href").slice(1));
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

  // The answer stays at the top of the window, and must not cover what has the focus.
  new ResizeObserver(function () {
    document.documentElement.style.scrollPaddingTop = byId("banner").offsetHeight + 48 + "px";
  }).observe(byId("banner"));
})();
