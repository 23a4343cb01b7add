// The kinds of trial, the schedule and the plot's key. A key is text, which wraps where a drawn one would shrink.
const h2x2Pictures = (function () {
  "use strict";
  const { make } = h2x2Elements;

  // Each box is its colour, and any mark.
  function tiles(rows, properties = {}) {
    const tile = ([fill, mark = ""]) => make("span", { style: `background: ${fill}` }, mark);
    return make("span", { className: "tiles", ...properties }, ...rows.map((row) => make("span", {}, ...row.map(tile))));
  }

  // R/app-shapes.R describes a picture's text.
  function shapes(kinds) {
    const fills = { b: "#F0DFB4", 0: "#D3D9DE", 1: "#8DBFE0", 2: "#4590C4" };
    const marks = { z: "\u2022", o: "\u25e6", i: "|" };
    const box = ([arm, ...levels]) => [fills[arm], levels.map((level) => marks[level]).join("")];
    return Object.entries(kinds).map(function ([id, { label, picture }]) {
      const radio = make("input", { type: "radio", name: "shape", value: id, onchange: () => h2x2Page.send({ kind: "shape", id }) });
      const rows = picture.split("/").map((row) => row.split(" ").map(box));
      return make("label", {}, radio, tiles(rows, { "aria-hidden": "true" }), make("span", {}, label));
    });
  }

  // An item without a sample is a heading.
  function key(items) {
    const item = ([sample, text]) => make("li", { className: sample ? "" : "heading" }, sample, make("span", {}, text));
    return make("ul", { className: "key" }, ...items.map(item));
  }

  function schedule(diagram) {
    const label = "The schedule. The protocol text has it as a table.";
    return [
      tiles(diagram.rows.map((row) => row.map((fill) => [fill])), { role: "img", "aria-label": label }),
      key(diagram.key.map(([fill, text]) => [tiles([[[fill]]]), text])),
      make("p", { className: "help" }, "Rows are sequences, and columns are periods."),
    ];
  }

  function drawing(tag, attributes, ...children) {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.append(...children);
    return element;
  }

  // An entry has the names of R's graphical parameters.
  function lineSample({ col, lty, lwd, pch }) {
    const dashes = lty === "solid" ? "none" : [...String(lty)].map((digit) => 2 * parseInt(digit, 16)).join(" ");
    const line = ["path", { d: "M0 8h32", stroke: col, "stroke-width": lwd, "stroke-dasharray": dashes }];
    const point = pch === 19 ? ["circle", { cx: 16, cy: 8, r: 4, fill: col }] : ["path", { d: "M16 2l6 6-6 6-6-6z", stroke: col, fill: "none" }];
    return drawing("svg", { width: 32, height: 16, "aria-hidden": "true" }, drawing(...(pch == null ? line : point)));
  }

  // A list for each heading, and one for the marks.
  function powerKey(entries) {
    const [sections, marks] = [[[]], []];
    entries.forEach(function (entry, i) {
      const isHeading = entry.font === 2;
      if (isHeading && i > 0 && entries[i - 1].font !== 2) sections.push([]);
      const isMark = entry.pch != null || entry.lwd < 2;
      (isMark ? marks : sections.at(-1)).push([isHeading ? "" : lineSample(entry), entry.text]);
    });
    return [...sections, marks].filter((items) => items.length > 0).map(key);
  }

  return { shapes, schedule, powerKey };
})();
