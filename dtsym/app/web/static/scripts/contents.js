// The table of contents: the sheet's problems, the common kinds, and then every chapter.

import { hashOf } from "./address.js";
import { byId, element } from "./dom.js";

const MARKS = { correct: ["✓", "right"], incorrect: ["✗", "not right yet"], undecided: ["?", "undecided"] };

export function buildContents({ sheet, common, chapters, kinds }) {
  const list = (links) => element("ul", {}, ...links.map((link) => element("li", {}, link)));
  const kindLink = (kind) => element("a", { href: hashOf({ kind }), "data-place": kind }, kinds[kind].title);
  const problemLink = ({ label, title, kind }) =>
    element(
      "a",
      { href: hashOf({ problem: label }), "data-place": label },
      element("span", { class: "number" }, label),
      title || kinds[kind].title,
      element("span", { class: "mark", role: "img", hidden: true }),
    );
  const chapter = ({ title, kinds }) => element("details", {}, element("summary", {}, title), list(kinds.map(kindLink)));
  const problems = sheet
    ? [element("h2", {}, sheet.title), list(sheet.problems.map(problemLink)), element("p", { id: "score" })]
    : [];
  byId("contents").append(
    ...problems,
    element("h2", {}, sheet ? "Your own problem" : "Most used"),
    list(common.map(kindLink)),
    element("h2", {}, "All topics"),
    ...chapters.map(chapter),
  );
  byId("contents-switch").onclick = () => openContents(!document.body.classList.contains("choosing"));
}

/** On a narrow screen the contents take the place of the problem. */
function openContents(isOpen) {
  document.body.classList.toggle("choosing", isOpen);
  byId("contents-switch").setAttribute("aria-expanded", isOpen);
}

const linksTo = (place) => [...byId("contents").querySelectorAll("a")].filter((link) => link.dataset.place === place);

export function markPlace(place) {
  openContents(false);
  byId("contents").querySelectorAll("[aria-current]").forEach((link) => link.removeAttribute("aria-current"));
  linksTo(place).forEach((link) => link.setAttribute("aria-current", "page"));
  linksTo(place)[0]?.closest("details")?.setAttribute("open", "");
}

export function markProgress(sheet, progress) {
  const statuses = sheet.problems.map(({ label }) => progress.of(label)?.status);
  byId("contents").querySelectorAll(".mark").forEach((mark, at) => {
    const [sign, meaning] = MARKS[statuses[at]] ?? ["", ""];
    Object.assign(mark, { className: `mark ${statuses[at] ?? ""}`, textContent: sign, hidden: !sign });
    mark.setAttribute("aria-label", meaning);
  });
  byId("score").textContent = `${statuses.filter((status) => status === "correct").length} of ${statuses.length} right`;
}
