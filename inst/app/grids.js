// The grid of groups and the list of comparisons. Each keeps its state as text in a hidden area,
// which is all that the server sees: R/app-grids.R describes it. Text is only ever set as text.
const h2x2Grids = (function () {
  "use strict";
  const byId = (id) => document.getElementById(id);
  const MOST_IN_SIDE = 12;
  const MOST_CLAIMS = 20;

  function make(tag, properties, ...children) {
    const { label, ...others } = properties;
    const element = Object.assign(document.createElement(tag), others);
    if (label) element.setAttribute(tag === "optgroup" ? "label" : "aria-label", label);
    element.append(...children);
    return element;
  }

  // Drawing again would lose the focus, so it goes to the element with this id, or else the first.
  function button(id, text, isEnabled, action, label) {
    const onclick = function () {
      const controls = this.closest("[role=group]");
      action();
      const next = byId(id);
      (next && !next.disabled ? next : controls.querySelector("button:enabled")).focus();
    };
    return make("button", { id, label, type: "button", className: "small", disabled: !isEnabled, onclick }, text);
  }

  // "input" waits for a pause in the typing, and "change" does not.
  function save(id, text, event) {
    $(byId(id)).val(text).trigger(event);
  }

  function toCells(text) {
    const rows = text.replace(/(\r?\n)+$/, "").split(/\r\n|[\r\n]/).map((line) => line.split("\t"));
    return padded(rows, 1, 1);
  }

  // One more than the limit is kept, for the server to refuse.
  function padded(rows, height, width) {
    const size = (least, found) => Math.min(Math.max(least, found), MOST_IN_SIDE + 2);
    const longest = rows.reduce((most, row) => Math.max(most, row.length), 0);
    return Array.from({ length: size(height, rows.length) }, (_, i) =>
      Array.from({ length: size(width, longest) }, (_, j) => (rows[i] || [])[j] || "")
    );
  }

  const toText = (rows) => rows.map((row) => row.join("\t")).join("\n");
  let cells = padded(toCells(byId("table").value), 2, 2);

  function setCells(rows) {
    cells = padded(rows, 2, 2);
    save("table", toText(cells), "change");
    drawTable();
    drawComparisons();
  }

  const isName = (cell) => /\p{L}/u.test(cell) && !/^\s*(N\/?A|[-+]?[\d.]+e[-+]?\d+)\s*$/i.test(cell);
  const namesOf = (rows) => JSON.stringify([rows[0].slice(1), rows.slice(1).map((row) => row[0])]);

  // A block with names of arms replaces the table. Numbers go in from the cell that has the focus.
  function paste(block, row, column) {
    const before = namesOf(cells);
    const hasArms = block.length > 1 && block[0].length > 1 && block.slice(1).every((line) => isName(line[0]));
    const hasLevels = row === 0 || block[0].slice(1).some(isName) || (hasArms && block[0][0].trim() === "");
    if (hasArms) {
      setCells(hasLevels ? block : [cells[0].slice(0, block[0].length), ...block]);
    } else {
      const top = hasLevels ? 0 : row;
      const grown = padded(cells, top + block.length, column + block[0].length);
      setCells(grown.map((line, i) => line.map((old, j) => (block[i - top] || [])[j - column] ?? old)));
    }
    if (namesOf(cells) !== before) $(document).trigger("h2x2:replaced");
    (byId(`cell-${row}-${column}`) || byId("cell-1-1")).focus();
  }

  function cellInput(row, column) {
    const label = row === 0 ? `Name of level ${column}` : column === 0 ? `Name of arm ${row}` : `Arm ${row}, level ${column}`;
    const oninput = function () {
      cells[row][column] = this.value.replace(/\t/g, " ");
      save("table", toText(cells), "input");
      if (row === 0 || column === 0) drawComparisons();
    };
    const onpaste = function (event) {
      const block = toCells(event.clipboardData.getData("text/plain"));
      if (block.length * block[0].length === 1) return;
      event.preventDefault();
      paste(block, row, column);
    };
    const id = `cell-${row}-${column}`;
    return make("input", { id, label, type: "text", value: cells[row][column], oninput, onpaste });
  }

  function drawTable() {
    const [arms, levels] = [cells.length - 1, cells[0].length - 1];
    const cell = (row, column) => make(row && column ? "td" : "th", {}, row || column ? cellInput(row, column) : "");
    const rows = cells.map((line, row) => make("tr", {}, ...line.map((_, column) => cell(row, column))));
    byId("table-controls").replaceChildren(
      make("div", { className: "grid" }, make("table", {}, ...rows)),
      button("add-arm", "Add an arm", arms < MOST_IN_SIDE, () => setCells([...cells, [`arm ${arms + 1}`]])),
      button("drop-arm", "Drop last arm", arms > 1, () => setCells(cells.slice(0, -1))),
      button("add-level", "Add a level", levels < MOST_IN_SIDE, () => setCells([[...cells[0], `level ${levels + 1}`], ...cells.slice(1)])),
      button("drop-level", "Drop last level", levels > 1, () => setCells(cells.map((line) => line.slice(0, -1))))
    );
  }

  // Values of one kind of outcome mean nothing for another. An untouched example gives way to its own.
  function clearValues() {
    const examples = byId("table").dataset;
    if (Object.values(examples).includes(toText(cells))) {
      setCells(toCells(examples[document.querySelector("[name=outcome]:checked").value]));
      return false;
    }
    setCells(cells.map((line, row) => (row === 0 ? line : [line[0]])));
    return true;
  }

  const claims = byId("comparisons").value.split("\n").filter((line) => line.trim()).slice(0, MOST_CLAIMS + 1).map(function (line) {
    const [first, second = "", side = "", ...margin] = line.trim().split(" ");
    return { first, second, side, margin: margin.join(" ") };
  });

  function saveClaims(event) {
    const words = (claim) => (claim.first === "i" ? ["i"] : [claim.first, claim.second, ...(claim.side ? [claim.side, claim.margin] : [])]);
    save("comparisons", claims.map((claim) => words(claim).join(" ")).join("\n"), event);
  }

  function changeClaims(change) {
    change();
    saveClaims("change");
    drawComparisons();
  }

  // Each heading's places, with their names.
  function places() {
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

  // A place that the table no longer has stays in the list, for the server to query.
  function picker(claim, part, number, headings) {
    const id = `claim-${number}-${part}`;
    const option = ([value, name]) => make("option", { value, selected: value === claim[part] }, name);
    const lists = Object.entries(headings).filter(([, options]) => options.length > 0);
    const isKnown = lists.some(([, options]) => options.some(([value]) => value === claim[part]));
    const onchange = function () {
      changeClaims(() => (claim[part] = this.value));
      byId(id).focus();
    };
    const groups = lists.map(([label, options]) => make("optgroup", { label }, ...options.map(option)));
    return make("select", { id, label: `Comparison ${number}, ${part}`, onchange }, ...(isKnown ? [] : [option([claim[part], "(pick one)"])]), ...groups);
  }

  function claimRow(claim, index) {
    const [number, all] = [index + 1, places()];
    const sides = { Margin: [["", "no margin"], [">", "above a margin"], ["<", "below a margin"]] };
    const oninput = function () {
      claim.margin = this.value;
      saveClaims("input");
    };
    const margin = make("input", { id: `claim-${number}-margin`, label: `Comparison ${number}, margin`, type: "text", value: claim.margin, hidden: !claim.side, oninput });
    const rest = ["vs", picker(claim, "second", number, { ...all, "All groups": [] }), picker(claim, "side", number, sides), margin];
    const drop = button(`drop-claim-${number}`, "Drop", claims.length > 1, () => changeClaims(() => claims.splice(index, 1)), `Drop comparison ${number}`);
    return make("div", { className: "claim" }, picker(claim, "first", number, all), ...(claim.first === "i" ? [] : rest), drop);
  }

  function drawComparisons() {
    const blank = { first: "?", second: "?", side: "", margin: "" };
    byId("comparisons-controls").replaceChildren(
      ...claims.map(claimRow),
      button("add-claim", "Add a comparison", claims.length < MOST_CLAIMS, () => changeClaims(() => claims.push(blank)))
    );
  }

  function clearMargins() {
    const hadAny = claims.some((claim) => claim.side);
    if (hadAny) changeClaims(() => claims.forEach((claim) => Object.assign(claim, { side: "", margin: "" })));
    return hadAny;
  }

  // Any earlier, and Shiny would bind each control as an input of its own.
  $(document).one("shiny:sessioninitialized", function () {
    drawTable();
    drawComparisons();
  });
  return { table: { clear: clearValues }, comparisons: { clear: clearMargins } };
})();
