// Starts the page, and keeps its parts on one problem: the one in the address.

import * as address from "./address.js";
import { Attempt } from "./attempt.js";
import { buildContents, markPlace, markProgress } from "./contents.js";
import { byId, copy, element, fault, notify, room, typeset } from "./dom.js";
import { Engine } from "./engine.js";
import { missingField, showAtField, showForm, typedKeys } from "./problem-form.js";
import { Progress } from "./progress.js";
import { PyodideLink } from "./pyodide-link.js";
import { ServerLink } from "./server-link.js";
import { Solution } from "./solution.js";

const PAUSE_IN_TYPING = 250; // ms

const settings = await (await fetch("dtsym-settings.json", { cache: "no-cache" })).json();
const { kinds, sheet } = settings;
const engine = new Engine(settings.python ? new PyodideLink(settings.python) : new ServerLink(), settings.seconds);
const progress = sheet && new Progress(sheet);
const ask = (request) => engine.ask({ ...request, ...problem, room: room() });
const solution = new Solution(ask);
const attempt = new Attempt(ask, (checked) => {
  if (!problem.label) return address.keepAttempt(checked);
  progress.note(problem.label, checked);
  markProgress(sheet, progress);
});

let problem; // {keys} for one that is typed; {label}, and perhaps a variant, for one on the sheet
let typingTimer;

const asText = (keys) => Object.fromEntries(Object.entries(keys).map(([name, value]) => [name, String(value)]));
const exampleKeys = (kind, example) => asText({ kind, ...example?.keys });
const showInstead = (text) => byId("question").replaceChildren(element("p", { class: "pending" }, text));

function addressed() {
  const { keys, label, variant } = problem;
  return keys ?? { problem: label, ...(variant && { variant }) };
}

/** Everything that was found for the last problem goes. */
function changeTo(next) {
  problem = next;
  clearTimeout(typingTimer);
  engine.forget();
  attempt.clearVerdicts();
  solution.fold();
  byId("question").classList.add("stale");
}

/** Shows the problem as it was read, and says whether it could be. */
async function read() {
  const missing = problem.keys && missingField(kinds[problem.keys.kind], problem.keys);
  const reply = missing ? {} : await ask({ ask: "read" });
  if (!reply) return false;
  byId("question").classList.remove("stale");
  if (showAtField(reply.error)) showInstead("It cannot be read yet; see the note above.");
  else if (missing) showInstead(`Fill in “${missing}” above, or pick an example.`);
  else byId("question").replaceChildren(reply.error ? fault(reply.error) : typeset("div", {}, reply.question));
  return "question" in reply;
}

function showHeading(chapter, title, kind, place) {
  byId("chapter").textContent = chapter === title ? "" : chapter;
  byId("title").textContent = title;
  document.title = `${title} · dtsym`;
  byId("another").hidden = !kinds[kind].hasExercises;
  byId("examples").hidden = byId("problem-form").hidden = !problem.keys;
  byId("variant-form").hidden = !("variant" in problem);
  byId("next-problem").hidden = true;
  byId("question").replaceChildren();
  markPlace(place);
}

function openTyped(keys) {
  const kind = kinds[keys.kind];
  changeTo({ keys });
  showHeading(kind.chapter, kind.title, keys.kind, keys.kind);
  const link = (example) => element("a", { href: address.hashOf(exampleKeys(keys.kind, example)) }, example.title);
  byId("examples").replaceChildren(element("span", {}, "Examples"), ...kind.examples.map(link));
  showForm(kind, keys);
  attempt.begin(kind.stages, address.keptAttempt());
}

function openFromSheet(at, variant) {
  const [{ label, title, within, kind, isVaried }, next] = sheet.problems.slice(at);
  if (variant !== undefined) progress.variant = variant;
  byId("variant").value = progress.variant;
  changeTo({ label, ...(isVaried && { variant: progress.variant }) });
  showHeading([sheet.title, within].filter(Boolean).join(" · "), `${label}. ${title || kinds[kind].title}`, kind, label);
  if (next) Object.assign(byId("next-problem"), { hidden: false, href: address.hashOf({ problem: next.label }) });
  attempt.begin(kinds[kind].stages, progress.of(label));
  markProgress(sheet, progress);
}

/** A link that holds a whole problem, and comes from elsewhere, shows it solved. */
async function open() {
  const keys = address.keysOf(location.hash);
  const isKind = Object.hasOwn(kinds, keys.kind);
  const isWhole = isKind && Object.keys(keys).length > 1;
  const isSolved = isWhole && !address.isOwn();
  const at = sheet?.problems.findIndex(({ label }) => label === keys.problem) ?? -1;
  if (!isKind && at < 0 && (keys.kind ?? keys.problem)) notify(`The link asks for “${keys.kind ?? keys.problem}”, which is not here.`);
  if (sheet && !isKind) {
    openFromSheet(Math.max(at, 0), keys.variant);
  } else {
    const kind = isKind ? keys.kind : settings.common[0];
    openTyped(isWhole ? keys : exampleKeys(kind, kinds[kind].examples[0]));
  }
  if (!isSolved) address.remember(addressed());
  if (!(await read()) || !isSolved) return;
  await solution.unfold(Infinity);
  if (byId("steps").getBoundingClientRect().top > 0.7 * innerHeight) byId("problem").scrollIntoView();
}

function go(keys) {
  address.advance(keys);
  open();
  byId("title").focus({ preventScroll: true });
  scrollTo(0, 0);
}

function onTyping(next) {
  changeTo(next);
  typingTimer = setTimeout(() => {
    address.remember(addressed());
    read();
  }, PAUSE_IN_TYPING);
}

byId("problem-form").oninput = () => onTyping({ keys: { kind: problem.keys.kind, ...typedKeys() } });
byId("variant-form").oninput = () => {
  progress.variant = byId("variant").value.trim();
  onTyping({ label: problem.label, variant: progress.variant });
  attempt.restore(progress.of(problem.label));
  markProgress(sheet, progress);
};
byId("problem-form").onsubmit = byId("variant-form").onsubmit = (event) => {
  event.preventDefault();
  byId("answer").focus();
};
byId("another").onclick = async () => {
  const reply = await ask({ ask: "another", seed: Math.floor(Math.random() * 1e9) });
  if (reply?.error) notify(fault(reply.error).textContent);
  else if (reply) go(asText(reply.keys));
};
byId("copy-link").onclick = () => copy(new URL(address.hashOf(addressed()), location.href).href, "The link");
byId("skip").onclick = () => byId("title").focus();
addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='#']");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  go(address.keysOf(link.hash));
});
addEventListener("popstate", open);

buildContents(settings);
if (sheet) {
  markProgress(sheet, progress);
  if (sheet.course) byId("strap").textContent = sheet.course;
}
byId("unstarted").remove();
document.querySelector("main").hidden = false;
open();
