// Small helpers for the document.

export const byId = (id) => document.getElementById(id);

/** Children that are strings stay text. Attributes that are null or false, and empty children, are left out. */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value != null && value !== false) made.setAttribute(name, value === true ? "" : value);
  }
  made.append(...children.filter(Boolean));
  return made;
}

/** The only way in for markup, which must come from a reply: dtsym has escaped any typed text in it. */
export function typeset(tag, attributes, markup) {
  return Object.assign(element(tag, attributes), { innerHTML: markup });
}

/** The width that formulas may take, in ems. */
export function room() {
  const question = byId("question");
  return Math.floor(question.clientWidth / parseFloat(getComputedStyle(question).fontSize));
}

/** An error from a reply, with the place that it points at. */
export function fault({ message, before, after }) {
  const text = message.replace(/^(?!dtsym)[a-z](?=[a-z]+[ :,])/, (letter) => letter.toUpperCase()).replace(/([^.?])$/, "$1.");
  const [marked = " ", ...rest] = after ?? "";
  const place = before !== undefined && element("code", {}, before, element("mark", {}, marked), rest.join(""));
  return element("p", { class: "fault" }, place, text);
}

let noticeTimer;

export function notify(text) {
  byId("notice").textContent = text;
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => byId("notice").replaceChildren(), 4000);
}

export async function copy(text, name) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // A page on plain HTTP has no clipboard object.
    const [focused, holder] = [document.activeElement, element("textarea", { class: "unseen" }, text)];
    document.body.append(holder);
    holder.select();
    const isCopied = document.execCommand("copy");
    holder.remove();
    focused.focus();
    if (!isCopied) return notify("The browser did not allow copying.");
  }
  notify(`${name} is copied.`);
}
