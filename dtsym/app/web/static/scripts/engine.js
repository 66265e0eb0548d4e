// Passes requests to dtsym one at a time, and ends its worker when one takes too long.

import { byId } from "./dom.js";

const STOP_OFFERED_AFTER = 1500; // ms

export class Engine {
  #waiting = [];
  #running = null;
  #starting = null;
  #isDraining = false;

  /** A link has `start()`, `send(request)`, `end()`, and its `patience` in ms with work that nobody wants. */
  constructor(link, seconds) {
    this.link = link;
    this.seconds = seconds;
    byId("stop").onclick = () => this.#running?.stop("it was stopped");
    this.#start();
  }

  /** The reply; or null, if it was forgotten meanwhile. */
  ask(request) {
    return new Promise((resolve) => {
      this.#waiting.push({ request, resolve });
      this.#drain();
    });
  }

  /** The problem has changed, so nothing that was asked matters. */
  forget() {
    for (const job of this.#waiting.splice(0)) job.resolve(null);
    this.#running?.resolve(null);
    this.#running?.abandon();
  }

  #start() {
    this.#starting ??= this.link.start().then(() => null, (error) => error);
    return this.#starting;
  }

  async #drain() {
    if (this.#isDraining) return;
    this.#isDraining = true;
    while (this.#waiting.length) {
      const failure = await this.#start();
      if (failure) {
        this.#end();
        for (const job of this.#waiting.splice(0)) job.resolve({ error: { message: failure.message } });
      } else if (this.#waiting.length) {
        await this.#run(this.#waiting.shift());
      }
    }
    this.#isDraining = false;
  }

  async #run({ request, resolve }) {
    const began = performance.now();
    const timers = [setTimeout(() => (byId("working").hidden = false), STOP_OFFERED_AFTER)];
    const stopAt = (time, why) =>
      timers.push(setTimeout(() => this.#running.stop(why), Math.min(began + time - performance.now(), 2e9)));
    try {
      const reply = await new Promise((settle, fail) => {
        const stop = (why) => fail(new Error(why));
        this.#running = { resolve, stop, abandon: () => stopAt(this.link.patience, "") };
        if (this.seconds) stopAt(1000 * this.seconds, `this takes too long, and was stopped after ${this.seconds} s`);
        this.link.send(request).then(settle, fail);
      });
      resolve(reply);
    } catch (error) {
      resolve({ error: { message: error.message } });
      this.#end();
      this.#start();
    }
    timers.forEach(clearTimeout);
    this.#running = null;
    byId("working").hidden = true;
  }

  #end() {
    this.link.end();
    this.#starting = null;
  }
}
