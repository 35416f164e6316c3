// What the tab remembers across a redraw and a reload.

/** @template T */
export class Memory {
  /** Also holds what the browser refuses to store, until the page is left. @type {Map<string, T>} */
  #entries;
  #name;
  #most;

  /** @param {string} name @param {number} [most] Past this many keys, the one set longest ago is forgotten. */
  constructor(name, most = 50) {
    this.#name = `tenon-${name}`;
    this.#most = most;
    this.#entries = new Map(JSON.parse(sessionStorage.getItem(this.#name) ?? '[]'));
  }

  /** @param {string | number} key */
  get(key) {
    return this.#entries.get(String(key));
  }

  /** @param {string | number} key @param {T | undefined} value Undefined forgets it. */
  set(key, value) {
    this.#entries.delete(String(key));
    if (value !== undefined) this.#entries.set(String(key), value);
    if (this.#entries.size > this.#most) this.#entries.delete([...this.#entries.keys()][0]);
    try {
      sessionStorage.setItem(this.#name, JSON.stringify([...this.#entries]));
    } catch {
      // The storage is full. An older state must not come back in place of this one.
      sessionStorage.removeItem(this.#name);
    }
  }
}
