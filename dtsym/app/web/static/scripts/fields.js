// One labelled line of a form.

import { element } from "./dom.js";

const TYPED = { autocomplete: "off", autocapitalize: "off", autocorrect: "off", spellcheck: "false" };
const SPOKEN = {
  z: "z-transform", gf: "generating function", zoh: "zero-order hold", foh: "first-order hold",
  backward_diff: "backward difference", "cayley-hamilton": "Cayley–Hamilton", jordan: "Jordan form",
  tustin: "Tustin", euler: "Euler", ackermann: "Ackermann",
};

/** For a browser that lacks `field-sizing`. */
export function fit(box) {
  if (CSS.supports("field-sizing", "content")) return;
  box.style.height = "";
  if (box.scrollHeight > box.clientHeight) box.style.height = `${box.scrollHeight + 2}px`;
}

/** A box that grows with its text. Enter submits its form, and Shift+Enter starts a line. */
export function asLine(box) {
  box.addEventListener("input", () => fit(box));
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
    event.preventDefault();
    box.form.requestSubmit();
  });
  return box;
}

function control(field, attributes, value) {
  if (field.form === "flag") {
    return element("input", { ...attributes, type: "checkbox", checked: /^(true|1|)$/i.test(value ?? "no") });
  }
  if (!field.choices) return asLine(element("textarea", { ...attributes, ...TYPED, rows: 1, placeholder: field.help?.replaceAll('"', "").replace(/\.$/, "") }, value));
  const spoken = (choice) => (Object.hasOwn(SPOKEN, choice) ? SPOKEN[choice] : choice);
  const others = new Set([...field.choices, value].filter((choice) => choice && choice !== field.default));
  return element(
    "select",
    attributes,
    element("option", { value: "" }, spoken(field.default ?? "—")),
    ...[...others].map((choice) => element("option", { value: choice, selected: choice === value }, spoken(choice))),
  );
}

export function fieldRow(field, prefix, value) {
  const id = `${prefix}-${field.name}`;
  const attributes = { id, "data-key": field.name, title: field.help || null, "aria-required": field.required && "true" };
  const label = element("label", { for: id }, field.label.length === 1 ? element("i", {}, field.label) : field.label);
  const look = field.form === "flag" ? "flag" : field.label.length === 1 ? "letter" : "";
  return element("div", { class: `field ${look}` }, label, control(field, attributes, value));
}

/** What is filled in, as text. A field that is switched off says nothing. */
export function valuesIn(container) {
  const text = (box) => (box.type === "checkbox" ? (box.checked ? "true" : "") : box.value.trim());
  const boxes = [...container.querySelectorAll("[data-key]")].filter((box) => !box.closest("[hidden]"));
  return Object.fromEntries(boxes.map((box) => [box.dataset.key, text(box)]).filter(([, value]) => value));
}
