// Reaches dtsym in `dtsym serve`. Hanging up ends the server's worker.

export class ServerLink {
  patience = 1500;
  #call = null;

  async start() {
    await this.send({ ask: "prepare" });
  }

  async send(request) {
    this.#call = new AbortController();
    try {
      const options = { method: "POST", body: JSON.stringify(request), signal: this.#call.signal };
      return await (await fetch("reply", options)).json();
    } catch {
      throw new Error("the server does not answer; start dtsym serve again");
    }
  }

  end() {
    this.#call?.abort();
  }
}
