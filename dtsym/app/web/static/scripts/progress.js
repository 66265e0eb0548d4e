// What the student has answered on a sheet. It stays in this browser.

export class Progress {
  #saved = {};

  constructor(sheet) {
    this.key = `dtsym ${location.pathname} ${sheet.stamp}`;
    this.varied = sheet.problems.filter((problem) => problem.isVaried).map((problem) => problem.label);
    this.#load();
  }

  get variant() {
    return this.#saved.variant ?? "";
  }

  set variant(variant) {
    this.#save({ variant });
  }

  /** The last answer, with its digits and status, or undefined. */
  of(label) {
    return this.#saved[this.#place(label)];
  }

  note(label, attempt) {
    this.#save({ [this.#place(label)]: attempt });
  }

  #place(label) {
    return JSON.stringify([this.varied.includes(label) ? this.variant : "", label]);
  }

  // Where the browser refuses storage, progress lasts until the page is closed.
  #load() {
    try {
      this.#saved = { ...this.#saved, ...JSON.parse(localStorage.getItem(this.key)) };
    } catch {}
  }

  #save(changes) {
    const { variant } = this;
    this.#load(); // Another tab may have added to it.
    Object.assign(this.#saved, { variant }, changes);
    try {
      localStorage.setItem(this.key, JSON.stringify(this.#saved));
    } catch {}
  }
}
