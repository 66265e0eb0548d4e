// The solution, which is fetched only when it is asked for, and unfolds a step at a time.

import { byId, copy, element, fault, typeset } from "./dom.js";

export class Solution {
  #fetching = null;
  #reply = null;
  #shown = 0;

  constructor(ask) {
    this.ask = ask;
    byId("next-step").onclick = () => this.unfold(1, true);
    byId("all-steps").onclick = () => this.unfold(Infinity, true);
    byId("copy-latex").onclick = () => copy(this.#reply.latex, "The solution");
    byId("print").onclick = () => this.unfold(Infinity).then(() => print());
  }

  fold() {
    [this.#fetching, this.#reply, this.#shown] = [null, null, 0];
    byId("steps").replaceChildren();
    this.#offer();
  }

  async unfold(count, isFocused = false) {
    if (!this.#reply) {
      if (this.#fetching) return;
      byId("steps").replaceChildren(element("p", { class: "pending" }, "Working it out…"));
      const reply = await (this.#fetching = this.ask({ ask: "solve" }));
      if (!reply) return;
      this.#fetching = null;
      byId("steps").replaceChildren(reply.error ? fault(reply.error) : "");
      if (reply.error) return;
      this.#reply = reply;
    }
    const steps = this.#reply.steps.slice(this.#shown, this.#shown + count);
    const nodes = steps.map((markup) => typeset("div", { class: "step", tabindex: -1 }, markup));
    byId("steps").append(...nodes);
    this.#shown += nodes.length;
    this.#offer();
    if (!isFocused || !nodes.length) return;
    // The button keeps the focus while there is more, so that Enter goes on.
    if (byId("next-step").hidden) nodes[0].focus({ preventScroll: true });
    else byId("next-step").scrollIntoView({ block: "nearest" });
    nodes[0].scrollIntoView({ block: nodes.length > 1 ? "start" : "nearest" });
  }

  #offer() {
    const left = this.#reply ? this.#reply.steps.length - this.#shown : Infinity;
    const next = left === 1 ? "Show the answer" : "Show the next step";
    Object.assign(byId("next-step"), { hidden: !left, textContent: this.#shown ? next : "Show the first step" });
    byId("all-steps").hidden = left < 2;
    byId("copy-latex").hidden = byId("print").hidden = !this.#reply;
  }
}
