// What the browser keeps for this user, in all their tabs: drafts, unsent commands and read marks.

const unsaved = new Map(); // what the browser refused to keep, which lasts as long as the page
let owner = [];

const keyOf = (path) => JSON.stringify([...owner, ...path]);

function storage() {
  try {
    return localStorage;
  } catch {
    return {}; // site data is blocked
  }
}

export function setOwner(network, name) {
  owner = [network, name];
}

export function recall(path) {
  const key = keyOf(path);
  return unsaved.has(key) ? unsaved.get(key) : JSON.parse(storage()[key] ?? 'null') ?? undefined;
}

/** Returns all that is kept under paths which begin with the name. */
export function recallAll(name) {
  const prefix = `${keyOf([name]).slice(0, -1)},`;
  return [...new Set([...Object.keys(storage()), ...unsaved.keys()])]
    .filter((key) => key.startsWith(prefix))
    .map((key) => recall(JSON.parse(key).slice(owner.length)));
}

/** Keeps the value, or forgets the path if there is none. */
export function remember(path, value) {
  const key = keyOf(path);
  unsaved.delete(key);
  delete storage()[key];
  try {
    if (value !== undefined) localStorage.setItem(key, JSON.stringify(value));
  } catch {
    unsaved.set(key, value);
  }
}
