// The address holds the problem in a sheet's keys, as in #kind=solve&equation=...

function decoded(text) {
  // A plus stays a plus, and a stray percent sign stays too, so that a link may be written by hand.
  return text.replace(/(%[0-9a-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run);
    } catch {
      return run;
    }
  });
}

export function keysOf(hash) {
  const keys = new Map();
  for (const pair of hash.replace(/^#/, "").split("&").filter(Boolean)) {
    const [written, ...value] = pair.split("=").map(decoded);
    const name = written.replaceAll("-", "_");
    keys.set(name, (keys.has(name) ? `${keys.get(name)}, ` : "") + value.join("="));
  }
  return Object.fromEntries(keys);
}

export function hashOf(keys) {
  // Brackets are spelt out, since mail programs end a link at one.
  const encoded = (text) =>
    encodeURIComponent(text).replace(/[()*]/g, (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`);
  return "#" + Object.entries(keys).map((pair) => pair.map(encoded).join("=")).join("&");
}

/** Whether the student came to this problem within the page, so that reloading must not give it away. */
export const isOwn = () => history.state?.isOwn === true;

export const remember = (keys) => history.replaceState({ ...history.state, isOwn: true }, "", hashOf(keys));

/** The last answer that was checked here, so that going back or reloading does not lose it. */
export const keptAttempt = () => history.state?.attempt;

export const keepAttempt = (attempt) => history.replaceState({ ...history.state, attempt }, "");

export const advance = (keys) => history.pushState({ isOwn: true }, "", hashOf(keys));
