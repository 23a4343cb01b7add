// Making and changing elements. Text is only ever set as text.
const h2x2Elements = (function () {
  "use strict";
  const byId = (id) => document.getElementById(id);

  // A property with a hyphen is an attribute.
  function make(tag, properties, ...children) {
    const element = document.createElement(tag);
    for (const [name, value] of Object.entries(properties)) {
      if (name.includes("-") || name === "role") element.setAttribute(name, value);
      else element[name] = value;
    }
    element.append(...children);
    return element;
  }

  function setText(element, text) {
    if (element.textContent !== text) element.textContent = text;
  }

  // Text that is on its way to R is newer than any view.
  function setValue(control, text) {
    const newest = h2x2Page.waitingText(control.id) ?? text;
    if (control.matches("[role=radiogroup]")) {
      for (const radio of control.querySelectorAll("input")) radio.checked = radio.value === newest;
    } else if (control.value !== newest) {
      control.value = newest;
    }
  }

  const drawnFrom = new WeakMap();

  // Fills `parent` anew if its `source` has changed, and keeps the focus there or nearby.
  function redraw(parent, source, makeChildren) {
    const signature = JSON.stringify(source ?? null);
    if (drawnFrom.get(parent) === signature) return;
    drawnFrom.set(parent, signature);
    const { id, selectionStart, selectionEnd } = document.activeElement;
    const hadFocus = parent.contains(document.activeElement);
    parent.replaceChildren(...(source == null ? [] : makeChildren(source)));
    if (!hadFocus) return;
    const usable = ":is(button, input, select, textarea):enabled";
    const same = byId(id)?.matches(usable) ? byId(id) : null;
    const nearby = parent.querySelector("button:enabled") ?? (parent.closest(".field") ?? byId("inputs")).querySelector(usable);
    (same ?? nearby).focus({ preventScroll: true });
    if (same && selectionStart != null) same.setSelectionRange(selectionStart, selectionEnd);
  }

  function button(text, event, properties = {}) {
    const id = [event.kind, event.id].filter(Boolean).join("-");
    return make("button", { id, type: "button", className: "small", onclick: () => h2x2Page.send(event), ...properties }, text);
  }

  return { byId, make, setText, setValue, redraw, button };
})();
