// The controls for the table of groups and its comparisons, which R edits a cell at a time.
const h2x2Grids = (function () {
  "use strict";
  const { byId, make, setValue, redraw, button } = h2x2Elements;
  const MOST_IN_SIDE = 12;
  const MOST_CLAIMS = 20;

  function textBox(tag, id, text, label, properties) {
    const oninput = function () {
      this.classList.remove("example");
      h2x2Page.type(id, this.value);
    };
    return make(tag, { id, value: h2x2Page.waitingText(id) ?? text, "aria-label": label, autocomplete: "off", oninput, ...properties });
  }

  function cellInput(row, column, text) {
    const id = `cell-${row}-${column}`;
    const onpaste = function (event) {
      const pasted = event.clipboardData.getData("text/plain");
      if (!/[\t\r\n]/.test(pasted.replace(/[\r\n]+$/, ""))) return;
      event.preventDefault();
      h2x2Page.send({ kind: "paste", id, text: pasted });
    };
    if (row > 0 && column > 0) return textBox("input", id, text, `Arm ${row}, level ${column}`, { type: "text", onpaste });
    const onkeydown = (event) => void (event.key === "Enter" && event.preventDefault());
    // A long name wraps.
    const label = row === 0 ? `Name of level ${column}` : `Name of arm ${row}`;
    return textBox("textarea", id, text, label, { rows: Math.ceil(text.length / 13) || 1, onkeydown, onpaste });
  }

  // A lone arm or level needs no name.
  function drawTable({ cells, heading }) {
    const [arms, levels] = [cells.length - 1, cells[0].length - 1];
    const content = function (row, column) {
      if (row === 0 && column === 0) return "";
      return (column === 0 && arms === 1) || (row === 0 && levels === 1) ? heading : cellInput(row, column, cells[row][column]);
    };
    const cell = (row, column) => make(row && column ? "td" : "th", {}, content(row, column));
    const rows = cells.map((line, row) => make("tr", {}, ...line.map((_, column) => cell(row, column))));
    return [
      make("div", { className: "grid" }, make("table", {}, ...rows)),
      button("Add an arm", { kind: "add", id: "arm" }, { disabled: arms >= MOST_IN_SIDE }),
      button("Drop last arm", { kind: "drop", id: `arm-${arms}` }, { id: "drop-arm", disabled: arms < 2 }),
      button(levels > 1 ? "Add a level" : "Add a second treatment", { kind: "add", id: "level" }, { disabled: levels >= MOST_IN_SIDE }),
      levels > 1 ? button("Drop last level", { kind: "drop", id: `level-${levels}` }, { id: "drop-level" }) : "",
    ];
  }

  function showTable({ table: { grid } }) {
    redraw(byId("table"), [grid.cells.length, grid.cells[0].length, grid.heading], () => drawTable(grid));
    grid.cells.forEach((line, row) => line.forEach(function (text, column) {
      const box = byId(`cell-${row}-${column}`);
      if (!box) return;
      setValue(box, text);
      box.classList.toggle("example", grid.examples[row][column] && box.value === text);
    }));
  }

  // Each heading's places, with their names. R/app-comparisons.R describes them.
  function places(cells) {
    const arms = cells.slice(1).map((line, i) => line[0].trim() || `arm ${i + 1}`);
    const levels = cells[0].slice(1).map((name, j) => name.trim() || `level ${j + 1}`);
    const side = (names, letter) => [
      ...(names.length > 1 ? names.map((name, i) => [letter + (i + 1), name]) : []),
      ...(names.length > 2 ? [[letter.toUpperCase(), names.slice(1).join(" + ")]] : []),
    ];
    const groups = arms.flatMap((arm, i) => levels.map((level, j) => [`g${i + 1}.${j + 1}`, `${arm}: ${level}`]));
    const isCrossed = arms.length > 1 && levels.length > 1;
    return {
      Arms: side(arms, "a"),
      Levels: side(levels, "l"),
      Groups: isCrossed ? groups : [],
      "All groups": isCrossed ? [["i", "the interaction"]] : [],
    };
  }

  // A place that the table no longer has stays in the list, for R to query.
  function picker(id, picked, label, headings) {
    const option = ([value, name]) => make("option", { value, selected: value === picked }, name);
    const lists = Object.entries(headings).filter(([, options]) => options.length > 0);
    const known = lists.flatMap(([, options]) => options).find(([value]) => value === picked);
    // A select would cut a long name short, so this text stands over it and wraps.
    const shown = make("span", { "aria-hidden": "true" }, known?.[1] ?? "(pick one)");
    const onchange = function () {
      shown.textContent = this.selectedOptions[0].text;
      h2x2Page.send({ kind: "edit", id, text: this.value });
    };
    const groups = lists.map(([label, options]) => make("optgroup", { label }, ...options.map(option)));
    const select = make("select", { id, "aria-label": label, onchange }, known ? "" : option([picked, "(pick one)"]), ...groups);
    return make("span", { className: headings.Margin ? "picker side" : "picker" }, select, shown);
  }

  const PARTS = ["first", "second", "side", "margin", "name"];
  const SIDES = { Margin: [["", "no margin"], [">", "above a margin"], ["<", "below a margin"]] };

  function claimRow(given, row, all, mayDrop) {
    const id = (part) => `claim-${row}-${part}`;
    const claim = given.map((text, part) => h2x2Page.waitingText(id(part)) ?? text);
    const label = (part) => `Comparison ${row + 1}, ${PARTS[part]}`;
    const pick = (part, headings) => picker(id(part), claim[part], label(part), headings);
    const box = (part, hidden) => textBox("input", id(part), claim[part], label(part), { type: "text", placeholder: PARTS[part], hidden });
    const rest = claim[0] === "i" ? [] : ["vs", pick(1, { ...all, "All groups": [] }), pick(2, SIDES), box(3, !claim[2])];
    const drop = button("Drop", { kind: "drop", id: `claim-${row}` }, { "aria-label": `Drop comparison ${row + 1}` });
    return make("div", { className: "claim" }, pick(0, all), ...rest, box(4, false), mayDrop ? drop : "");
  }

  function showComparisons({ table, comparisons: { grid } }) {
    const [claims, all] = [grid.slice(0, 2 * MOST_IN_SIDE), places(table.grid.cells)];
    redraw(byId("comparisons"), [claims.map((claim) => claim.slice(0, 3)), all], () => [
      ...claims.map((claim, row) => claimRow(claim, row, all, claims.length > 1)),
      button("Add a comparison", { kind: "add", id: "claim" }, { disabled: claims.length >= MOST_CLAIMS }),
    ]);
    claims.forEach((claim, row) => claim.forEach(function (text, part) {
      if (byId(`claim-${row}-${part}`)) setValue(byId(`claim-${row}-${part}`), text);
    }));
  }

  return { table: showTable, comparisons: showComparisons };
})();
