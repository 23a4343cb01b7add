// The inputs, each made when a view first has it.
const h2x2Fields = (function () {
  "use strict";
  const { byId, make, setText, setValue, redraw, button } = h2x2Elements;
  // Their text is too long for half a line.
  const WIDE = /^(name_event|estimand|size_model|analysis.*|rate_per)$/;

  function makeControl(id, { kind, options }) {
    const described = ["origin", "problem", "reading", "help"].map((part) => `${id}-${part}`).join(" ");
    const shared = { id, "aria-labelledby": `${id}-label`, "aria-describedby": described };
    const onchange = (event) => h2x2Page.send({ kind: "edit", id, text: event.target.value });
    const oninput = function () {
      this.parentNode.dataset.origin = "typed";
      h2x2Page.type(id, this.value);
    };
    const radio = ([value], i) => make("label", {}, make("input", { type: "radio", name: id, value }), " ", make("span", { id: `${id}-option-${i}` }));
    switch (kind) {
      case "select":
        return make("select", { ...shared, onchange }, ...options.map(([value], i) => make("option", { value, id: `${id}-option-${i}` })));
      case "radio":
        return make("div", { ...shared, role: "radiogroup", onchange }, ...options.map(radio));
      case "table":
      case "comparisons":
        return make("div", { ...shared, role: "group" });
      case "sizes":
      case "schedule":
        return make("textarea", { ...shared, rows: 6, autocomplete: "off", oninput });
      default:
        return make("input", { ...shared, type: "text", autocomplete: "off", oninput });
    }
  }

  function fillField(element, id, field) {
    const part = (tag, name) => make(tag, { id: `${id}-${name}`, className: name });
    element.className = `field ${field.kind}${WIDE.test(id) ? " wide" : ""}`;
    element.append(
      make("label", { htmlFor: id }, part("span", "label"), " ", part("span", "origin")),
      makeControl(id, field),
      make("div", {}, part("p", "problem"), part("p", "reading"), part("div", "offers"), part("p", "help"))
    );
  }

  function showField(id, view, isNewShape) {
    const [element, field] = [byId(`${id}-field`), view.fields[id]];
    const wasHidden = element.hidden;
    element.hidden = !field;
    if (!field) return;
    if (!element.firstChild) fillField(element, id, field);
    const isNewProblem = field.problem !== "" && byId(`${id}-problem`).textContent === "";
    const fold = element.closest("details");
    if (fold && (isNewProblem || (field.is_unusual && (wasHidden || isNewShape)))) fold.open = true;
    for (const part of ["label", "help", "problem", "reading"]) setText(byId(`${id}-${part}`), field[part]);
    field.options.forEach(([, label], i) => setText(byId(`${id}-option-${i}`), label));
    byId(id).setAttribute("aria-invalid", String(field.problem !== ""));
    const origin = h2x2Page.waitingText(id) === undefined ? field.origin : "typed";
    element.dataset.origin = origin;
    setText(byId(`${id}-origin`), origin === "typed" ? "" : origin);
    if (h2x2Grids[id]) h2x2Grids[id](view.fields);
    else setValue(byId(id), field.value);
  }

  function makeGroup({ is_folded, ids }) {
    const places = ids.flatMap((id) => [make("div", { id: `${id}-field`, hidden: true }), id === "own_schedule" ? make("div", { id: "diagram" }) : ""]);
    const [tag, heading] = is_folded ? ["details", "summary"] : ["section", "h2"];
    return make(tag, { className: "group" }, make(heading, {}), make("div", { className: "fields" }, ...places));
  }

  let lastShape;
  function show(view) {
    if (!byId("groups").firstChild) byId("groups").append(...view.groups.map(makeGroup));
    view.groups.forEach(function ({ title, ids }, i) {
      const group = byId("groups").children[i];
      setText(group.firstChild, title);
      group.hidden = !ids.some((id) => view.fields[id]);
      for (const id of ids) showField(id, view, view.shape !== lastShape);
    });
    lastShape = view.shape;
    redraw(byId("diagram"), view.diagram, h2x2Pictures.schedule);
    for (const place of document.querySelectorAll("[id$='-offers']")) {
      const offers = view.offers[place.id.replace(/-offers$/, "")];
      redraw(place, offers, () => offers.map(({ label, event }) => button(label, event, event.kind === "edit" ? { id: "" } : {})));
    }
  }

  return { show };
})();
