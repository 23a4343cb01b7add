// The controls for the table of groups and its comparisons. The server sees each as text, which
// R/app-grids.R and R/app-comparisons.R describe. Text is only ever set as text.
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

  // Keeps the focus and the caret, by the control's id.
  function draw(id, ...controls) {
    const { id: focused, selectionStart, selectionEnd } = document.activeElement;
    const hadFocus = byId(id + "-controls").contains(document.activeElement);
    byId(id + "-controls").replaceChildren(...controls);
    if (!hadFocus || !byId(focused)) return;
    byId(focused).focus({ preventScroll: true });
    if (selectionStart != null) byId(focused).setSelectionRange(selectionStart, selectionEnd);
  }

  // One more than the limit is kept, for the server to refuse.
  function padded(rows) {
    const size = (found) => Math.min(Math.max(2, found), MOST_IN_SIDE + 2);
    const longest = rows.reduce((most, row) => Math.max(most, row.length), 0);
    return Array.from({ length: size(rows.length) }, (_, i) =>
      Array.from({ length: size(longest) }, (_, j) => (rows[i] || [])[j] || "")
    );
  }

  const toText = (rows) => rows.map((row) => row.join("\t")).join("\n");
  let [cells, claims, valueName] = [[], [], ""];

  function setCells(rows) {
    cells = padded(rows);
    h2x2Page.edit("table", toText(cells), false);
    drawTable();
  }

  function cellInput(row, column) {
    const isName = row === 0 || column === 0;
    const label = row === 0 ? `Name of level ${column}` : column === 0 ? `Name of arm ${row}` : `Arm ${row}, level ${column}`;
    const id = `cell-${row}-${column}`;
    const oninput = function () {
      cells[row][column] = this.value.replace(/[\t\n]/g, " ");
      this.classList.remove("example");
      h2x2Page.edit("table", toText(cells), true);
    };
    const onpaste = function (event) {
      const text = event.clipboardData.getData("text/plain");
      if (!/[\t\r\n]/.test(text.trim())) return;
      event.preventDefault();
      h2x2Page.send({ kind: "paste", id, text });
    };
    const onkeydown = (event) => void (event.key === "Enter" && event.preventDefault());
    // A long name wraps.
    const kind = isName ? { rows: Math.ceil(cells[row][column].length / 13) || 1, onkeydown } : { type: "text" };
    return make(isName ? "textarea" : "input", { id, label, ...kind, value: cells[row][column], oninput, onpaste });
  }

  // A lone arm or level needs no name.
  function drawTable() {
    const [arms, levels] = [cells.length - 1, cells[0].length - 1];
    const content = function (row, column) {
      if (column === 0) return row === 0 ? "" : arms === 1 ? valueName : cellInput(row, column);
      return row === 0 && levels === 1 ? valueName : cellInput(row, column);
    };
    const cell = (row, column) => make(row && column ? "td" : "th", {}, content(row, column));
    const rows = cells.map((line, row) => make("tr", {}, ...line.map((_, column) => cell(row, column))));
    draw(
      "table",
      make("div", { className: "grid" }, make("table", {}, ...rows)),
      button("add-arm", "Add an arm", arms < MOST_IN_SIDE, () => setCells([...cells, [`arm ${arms + 1}`]])),
      button("drop-arm", "Drop last arm", arms > 1, () => setCells(cells.slice(0, -1))),
      button("add-level", levels > 1 ? "Add a level" : "Add a second treatment", levels < MOST_IN_SIDE, () => setCells([[...cells[0], `level ${levels + 1}`], ...cells.slice(1)])),
      levels > 1 ? button("drop-level", "Drop last level", true, () => setCells(cells.map((line) => line.slice(0, -1)))) : ""
    );
  }

  function showTable(form) {
    const given = padded(form.values.table.split(/\r\n|[\r\n]/).filter((line) => /[^ ]/.test(line)).map((line) => line.split("\t")));
    if (toText(given) !== toText(cells) || valueName !== form.value) {
      [cells, valueName] = [given, form.value];
      drawTable();
    }
    form.cells.forEach((line, i) => line.forEach((is, j) => byId(`cell-${i}-${j}`)?.classList.toggle("example", is)));
  }

  function claimsText() {
    const words = (claim) => (claim.first === "i" ? ["i"] : [claim.first, claim.second, ...(claim.side ? [claim.side, claim.margin] : [])]);
    return claims.map((claim) => words(claim).join(" ") + (claim.name ? "\t" + claim.name : "")).join("\n");
  }

  function changeClaims(change) {
    change();
    h2x2Page.edit("comparisons", claimsText(), false);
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
    const select = make("select", { id, label: `Comparison ${number}, ${part}`, onchange }, ...(isKnown ? [] : [option([claim[part], "(pick one)"])]), ...groups);
    // A select would cut a long name short, so this text stands over it and wraps.
    const shown = make("span", { ariaHidden: "true" }, select.querySelector(`[value="${CSS.escape(claim[part])}"]`).text);
    return make("span", { className: `picker ${part}` }, select, shown);
  }

  function claimText(claim, part, number, properties) {
    const oninput = function () {
      claim[part] = this.value.replace(/\t/g, " ");
      h2x2Page.edit("comparisons", claimsText(), true);
    };
    const id = `claim-${number}-${part}`;
    return make("input", { id, label: `Comparison ${number}, ${part}`, type: "text", placeholder: part, value: claim[part], oninput, ...properties });
  }

  function claimRow(claim, index) {
    const [number, all] = [index + 1, places()];
    const sides = { Margin: [["", "no margin"], [">", "above a margin"], ["<", "below a margin"]] };
    const rest = [
      "vs", picker(claim, "second", number, { ...all, "All groups": [] }),
      picker(claim, "side", number, sides), claimText(claim, "margin", number, { hidden: !claim.side }),
    ];
    const drop = claims.length > 1 ? button(`drop-claim-${number}`, "Drop", true, () => changeClaims(() => claims.splice(index, 1)), `Drop comparison ${number}`) : "";
    return make("div", { className: "claim" }, picker(claim, "first", number, all), ...(claim.first === "i" ? [] : rest), claimText(claim, "name", number), drop);
  }

  let drawn = "";
  function drawComparisons() {
    const blank = { first: "?", second: "?", side: "", margin: "", name: "" };
    drawn = JSON.stringify(places());
    draw(
      "comparisons", ...claims.map(claimRow),
      button("add-claim", "Add a comparison", claims.length < MOST_CLAIMS, () => changeClaims(() => claims.push(blank)))
    );
  }

  function showComparisons(form) {
    if (form.values.comparisons === claimsText() && drawn === JSON.stringify(places())) return;
    claims = form.values.comparisons.split("\n").filter((line) => line.trim()).slice(0, 2 * MOST_IN_SIDE).map(function (line) {
      const [words, name = ""] = line.split("\t");
      const [first, second = "", side = "", ...margin] = words.trim().split(" ");
      return { first, second, side, margin: margin.join(" "), name };
    });
    drawComparisons();
  }

  return { table: showTable, comparisons: showComparisons };
})();
