// The form in which a problem is typed, built from the catalogue's entry for its kind.

import { byId, element, fault } from "./dom.js";
import { fieldRow, fit, valuesIn } from "./fields.js";

const form = byId("problem-form");
const WAYS = { formula: "A formula", matrices: "Matrices" };

/** A key that the kind does not know gets a field too, so that its error can be seen and mended. */
export function showForm(kind, keys) {
  const known = ["kind", ...kind.fields.map((field) => field.name)];
  const strangers = Object.keys(keys).filter((name) => !known.includes(name));
  const fields = [...kind.fields, ...strangers.map((name) => ({ name, label: name, group: "main" }))];
  const isGiven = (field) => Object.hasOwn(keys, field.name);
  const groupOf = (field) => (field.group === "more" && isGiven(field) ? "main" : field.group);
  const within = (group) => fields.filter((field) => groupOf(field) === group);
  const rows = (group) => within(group).map((field) => fieldRow(field, "key", keys[field.name]));

  const system = [];
  if (within("matrices").length) {
    const given = Object.keys(WAYS).filter((way) => within(way).some(isGiven));
    const shown = given.length ? given : ["formula"];
    const groups = Object.keys(WAYS).map((way) => element("div", { class: way, hidden: !shown.includes(way) }, ...rows(way)));
    system.push(switchBetween(groups), ...groups);
  }
  const more = element("details", {}, element("summary", {}, "More options"), ...rows("more"));
  form.replaceChildren(...system, ...rows("main"), more);
  const fitAll = () => form.querySelectorAll("textarea").forEach(fit);
  form.onchange = more.ontoggle = fitAll; // What is out of sight has no size to fit.
  fitAll();
}

function switchBetween(groups) {
  const choices = groups.map((group) => {
    const button = element("input", { type: "radio", name: "way", checked: !group.hidden });
    button.oninput = () => groups.forEach((each) => (each.hidden = each !== group));
    return element("label", {}, button, WAYS[group.className]);
  });
  const row = { class: "field", role: "radiogroup", "aria-labelledby": "way" };
  return element("div", row, element("span", { id: "way" }, "Given as"), element("div", { class: "ways" }, ...choices));
}

export const typedKeys = () => valuesIn(form);

/** The label of the first field that the problem cannot do without, if one is empty. */
export function missingField(kind, keys) {
  const isSystem = (field) => field.group in WAYS;
  const lacksSystem = !kind.fields.some((field) => isSystem(field) && keys[field.name]);
  const lacks = (field) => (isSystem(field) ? lacksSystem : field.required && !keys[field.name]);
  return kind.fields.find((field) => lacks(field) && !byId(`key-${field.name}`).closest("[hidden]"))?.label;
}

/** Clears the last error. Says whether the new one, if any, has a field to stand at. */
export function showAtField(error) {
  form.querySelector(".fault")?.remove();
  form.querySelector("[aria-invalid]")?.removeAttribute("aria-invalid");
  const box = error?.field && byId(`key-${error.field}`);
  if (!box) return false;
  box.setAttribute("aria-invalid", "true");
  box.after(fault(error));
  box.nextSibling.setAttribute("role", "status");
  box.closest("details")?.setAttribute("open", "");
  return true;
}
