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

  // A margin means something else on another scale. Clearing it here sends both changes together.
  const margins = ["margin_x", "margin_z"].map(byId);
  $(document).on("change", "#measure, [name=outcome]", function () {
    const typed = margins.filter((margin) => margin.value.trim() !== "");
    for (const margin of typed) $(margin).val("").trigger("change");
    if (typed.length > 0) byId("cleared").hidden = false;
  });
  $(margins).on("input", () => (byId("cleared").hidden = true));

  // Links within the page move the focus, and leave the address to the inputs.
  $(document).on("click", "a[href^='#']", function (event) {
    event.preventDefault();
    const target = byId(this.getAttribute("href").slice(1));
    (target.closest(".field") || target).scrollIntoView();
    (target.querySelector("input:checked") || target).focus({ preventScroll: true });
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
