// Remembers what each entry of the tab's history showed, so that Back undoes a link and a reload keeps an example.
import { isDocument } from "../pkg/share.js";
import { attempt, newId } from "./drafts.js";

const PREFIX = "flockproof.entry.";

/** @typedef {import("../pkg/share.js").Document} Document */

export class TabHistory {
  /**
   * What the present entry shows. Null stands for the first example.
   * @type {Document | null}
   */
  shown = null;
  #id = "";
  /** For a browser whose storage is blocked. */
  #left = new Map();

  constructor() {
    addEventListener("pagehide", () => this.leave());
    // A page that comes back from the browser's cache still has its text.
    addEventListener("pageshow", ({ persisted }) => persisted && this.enter());
  }

  leave() {
    this.#left.set(this.#id, this.shown);
    attempt(() => sessionStorage.setItem(PREFIX + this.#id, JSON.stringify(this.shown)));
  }

  /**
   * Returns what the entry showed when it was left, and undefined for a new one. The note of it is used up, so that it
   * cannot come back over newer work after a crash.
   * @returns {Document | null | undefined}
   */
  enter() {
    this.#id = history.state?.flockproof ?? newId();
    attempt(() => history.replaceState({ flockproof: this.#id }, ""));
    const stored = attempt(() => JSON.parse(sessionStorage.getItem(PREFIX + this.#id) ?? ""));
    attempt(() => sessionStorage.removeItem(PREFIX + this.#id));
    if (this.#left.has(this.#id)) return this.#left.get(this.#id);
    return stored === null || isDocument(stored) ? stored : undefined;
  }

  /** From now on a reload is to bring back the text, and not the link that it came from. */
  dropLink() {
    const url = new URL(location.href);
    url.hash = "";
    for (const name of ["tab", "step"].filter((it) => url.searchParams.has(it))) url.searchParams.delete(name);
    if (url.href !== location.href) attempt(() => history.replaceState(history.state, "", url));
  }
}
