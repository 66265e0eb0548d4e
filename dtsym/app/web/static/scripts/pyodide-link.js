// Reaches dtsym in a web worker, and shows how far it has loaded.

import { byId } from "./dom.js";

export class PyodideLink {
  patience = 0;
  #worker = null;
  #call = null;

  constructor(python) {
    const absolute = (path) => new URL(path, location.href).href;
    const { index, loader, archive, stamp } = python;
    this.python = { ...python, index: absolute(index), loader: absolute(loader), archive: absolute(`${archive}?${stamp}`) };
  }

  async start() {
    const began = performance.now();
    showProgress({ text: "Loading", share: 0 });
    try {
      this.#worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
      this.#worker.onerror = () => this.#call.fail(new Error("its worker did not run"));
      this.#worker.onmessage = ({ data }) => {
        if (data.progress) showProgress(data.progress);
        else if (data.failure) this.#call.fail(new Error(data.failure));
        else this.#call.settle(data.reply);
      };
      await this.#post({ python: this.python });
    } catch (error) {
      throw new Error(`dtsym could not be loaded (${error.message}). Check the connection, and reload the page`);
    } finally {
      byId("loading").hidden = true;
    }
    // Waiting for unwanted work is the better choice for as long as a new start would take.
    this.patience = performance.now() - began;
  }

  async send(request) {
    return JSON.parse(await this.#post({ request: JSON.stringify(request) }));
  }

  end() {
    this.#worker?.terminate();
  }

  #post(message) {
    return new Promise((settle, fail) => {
      this.#call = { settle, fail };
      this.#worker.postMessage(message);
    });
  }
}

function showProgress({ text, share }) {
  const [words, bar] = byId("loading").children;
  if (words.textContent !== `${text}…`) words.textContent = `${text}…`;
  bar.value = share;
  byId("loading").hidden = false;
}
