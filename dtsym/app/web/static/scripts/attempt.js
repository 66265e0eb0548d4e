// The student's answer and working, and the verdicts on them.

import { byId, element, fault, typeset } from "./dom.js";
import { asLine, fieldRow, fit, valuesIn } from "./fields.js";

const HEADINGS = { correct: "Correct.", incorrect: "Not right.", undecided: "Undecided." };
const SUBJECTS = { work: "Your working", answer: "Your answer" };

export class Attempt {
  #box = asLine(byId("answer"));

  /** `ask` puts a request about the present problem. `onVerdict` takes an answer, its digits and its status. */
  constructor(ask, onVerdict) {
    Object.assign(this, { ask, onVerdict });
    byId("answer-form").oninput = () => byId("verdicts").classList.add("stale");
    byId("answer-form").onsubmit = (event) => {
      event.preventDefault();
      this.#check();
    };
  }

  begin(stages, last) {
    this.restore(last);
    byId("stages").replaceChildren(...stages.map((stage) => fieldRow(stage, "stage")));
    Object.assign(byId("work"), { hidden: !stages.length, open: false });
  }

  restore({ answer = "", digits = 0 } = {}) {
    this.#box.value = answer;
    byId("rounding").value = digits;
    fit(this.#box);
  }

  clearVerdicts() {
    this.#show();
    byId("stages").querySelector("[aria-invalid]")?.removeAttribute("aria-invalid");
  }

  #typed() {
    const work = byId("work").open ? valuesIn(byId("stages")) : {};
    return { answer: this.#box.value.trim(), work, digits: Number(byId("rounding").value) };
  }

  async #check() {
    const typed = this.#typed();
    this.clearVerdicts();
    if (!typed.answer && !Object.keys(typed.work).length) {
      this.#box.focus();
      return this.#show(fault({ message: "Type your answer first" }));
    }
    this.#show(element("p", { class: "pending" }, "Checking…"));
    const reply = await this.ask({ ask: "check", ...typed });
    if (!reply) return;
    this.#show(...(reply.error ? [fault(reply.error)] : Object.entries(reply).map(verdictCard)));
    byId("verdicts").classList.toggle("stale", JSON.stringify(typed) !== JSON.stringify(this.#typed()));
    byId("verdicts").scrollIntoView({ block: "nearest" });
    stageBox(reply.work?.stage)?.setAttribute("aria-invalid", "true");
    if (reply.answer) this.onVerdict({ answer: typed.answer, digits: typed.digits, status: reply.answer.status });
  }

  #show(...nodes) {
    byId("verdicts").replaceChildren(...nodes);
    byId("verdicts").classList.remove("stale");
  }
}

function stageBox(stage) {
  const names = stage === "roots" ? ["roots", "eigenvalues", "poles"] : [stage];
  return names.map((name) => byId(`stage-${name}`)).find(Boolean);
}

function verdictCard([subject, { status, reading, message, hint }]) {
  const read = reading !== "nothing" && typeset("span", {}, reading);
  return element(
    "div",
    { class: `verdict ${status}` },
    read && element("p", { class: "reading" }, element("small", {}, `${SUBJECTS[subject]} was read as`), read),
    element("p", {}, element("strong", {}, HEADINGS[status]), " ", typeset("span", {}, message)),
    hint && element("p", {}, element("em", {}, "Hint."), " ", typeset("span", {}, hint)),
  );
}
