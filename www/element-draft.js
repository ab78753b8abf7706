// The draft of one element, under the page's address and the element's name. No tab overwrites what another is showing.
import { attempt, listDrafts, newId, readEntry, same, writeEntry } from "./drafts.js";

/** @import { Document } from "../pkg/share.js" */
/** @import { Draft } from "./drafts.js" */

const PREFIX = "flockproof.element.";
/** Between a key and what tells a second draft of the same element from the first. No id has a space. */
const FORK = " ~";
/** Parameters that say how a reader came to a page, and not which page it is. */
const INCIDENTAL = /^(utm_.*|fbclid|gclid|_ga|sesskey|forceview|h|highlight)$/;

function hash(/** @type {string} */ text) {
  return [...text].reduce((sum, character) => (Math.imul(sum, 31) + character.charCodeAt(0)) >>> 0, 0).toString(36);
}

function pageQuery() {
  const query = new URLSearchParams(
    [...new URLSearchParams(location.search)].filter(([name]) => !INCIDENTAL.test(name)),
  );
  query.sort();
  return String(query) && `?${query}`;
}

/** @param {Draft} draft */
const keyOf = ({ id }) => id.split(FORK)[0];

/**
 * @typedef {object} Place
 * @property {string} id the element's, or empty
 * @property {number} index among the page's elements
 * @property {(index: number) => boolean} isTwin whether the element there is written exactly as this one
 * @property {boolean} isFrame then the address is that of every frame, and its query holds only options
 */

export class ElementDraft {
  #place;
  #origin;
  #page;
  /** A hash of the starting text and the exercise, by which an element without an id is known. */
  #content;
  #key;
  /** What this tab last read or wrote. @type {Draft | undefined} */
  #own;
  #hasWritten = false;
  /** Whether `#own` must stay as it is, so that the next edit starts a draft beside it. */
  #isBorrowed = false;

  /**
   * @param {Place} place
   * @param {Document} original
   */
  constructor(place, { text, exercise }) {
    this.#place = place;
    this.#origin = { start: hash(text), task: exercise === undefined ? undefined : hash(exercise) };
    this.#page = `${PREFIX}${location.pathname}${place.isFrame ? "" : pageQuery()}#`;
    this.#content = hash(text + exercise);
    this.#key = this.#page + (place.id || `${place.index}-${this.#content}`);
  }

  /**
   * Whether nothing says that the draft began from another text or exercise.
   * @param {Pick<Draft, "origin">} draft
   */
  #fits({ origin }) {
    return !origin || (origin.start === this.#origin.start && origin.task === this.#origin.task);
  }

  /** All drafts that may be this element's, by how sure that is. */
  #find() {
    const { id, index, isTwin, isFrame } = this.#place;
    const all = listDrafts(`${PREFIX}${location.pathname}`);
    const here = all.filter((draft) => draft.id.startsWith(this.#page));
    const unnamed = (id ? [] : here).flatMap((draft) => {
      const [, at, content] = /#(\d+)-(\w+)$/.exec(keyOf(draft)) ?? [];
      return content ? [{ draft, at: Number(at), content }] : [];
    });
    /** @type {(fits: (found: (typeof unnamed)[0]) => boolean) => Draft[]} */
    const those = (fits) => unnamed.filter(fits).map(({ draft }) => draft);
    const hasTask = (/** @type {Draft} */ draft) =>
      this.#origin.task !== undefined && draft.origin?.task === this.#origin.task;
    // Drafts without an origin are from a release that left the query out of the key.
    const oldKeys = [id, `${index}-${this.#content}`].map((name) => `${PREFIX}${location.pathname}#${name}`);
    const named = here.filter((draft) => keyOf(draft) === this.#key);
    const sure = [
      // Frames of different pages may well have the same id.
      ...named.filter((draft) => !isFrame || this.#fits(draft) || hasTask(draft)),
      ...all.filter((draft) => !draft.origin && oldKeys.includes(draft.id)),
      ...those(({ at, content }) => content === this.#content && !isTwin(at)),
      ...those(({ at, draft }) => at === index && hasTask(draft)),
    ];
    const unsure = [...named, ...those(({ at }) => at === index && !isFrame)];
    return { sure, all: [...new Set([...sure, ...unsure])] };
  }

  /** The text to show, if there is a draft, and what to tell the reader. */
  restore() {
    const { sure, all } = this.#find();
    const last = attempt(() => sessionStorage.getItem(this.#key));
    const fitting = sure.filter((draft) => draft.origin && this.#fits(draft)).sort((a, b) => b.savedAt - a.savedAt);
    const choice = fitting.length > 0 ? fitting : sure;
    this.#own = choice.find(({ id }) => id === last) ?? choice[0];
    const start = this.#own?.origin?.start;
    let notice;
    if (start !== undefined && start !== this.#origin.start) {
      notice = "The starting text has changed since you began. This is your draft, and Reset shows the new text.";
    } else if (!this.#own && all.length > 0) {
      notice = "The starting text has changed since you were last here. What you wrote then is under Drafts.";
    }
    return { document: this.#own?.document, notice };
  }

  list() {
    return this.#find().all;
  }

  /**
   * Says what is shown at first. If that is not the draft, the draft is left alone. Returns whether any is not shown.
   * @param {Document} shown
   */
  begin({ text, params }) {
    const isShown = (/** @type {Draft | undefined} */ draft) => same(draft?.document, { text, params });
    this.#isBorrowed = this.#own !== undefined && !(isShown(this.#own) && this.#fits(this.#own));
    return !this.list().every(isShown);
  }

  /**
   * Returns what to tell the user if that fails.
   * @param {Document} document
   * @param {boolean} isNew whether it replaces the last text, which then stays as a draft
   */
  save({ text, params }, isNew, savedAt = Date.now()) {
    const own = this.#own && keyOf(this.#own) === this.#key ? this.#own : undefined;
    const stored = readEntry(own?.id ?? this.#key);
    const isFree = !stored || (own && !isNew && !this.#isBorrowed && same(stored.document, own.document));
    const twin = isNew
      ? this.list().find((it) => keyOf(it) === this.#key && this.#fits(it) && same(it.document, { text, params }))
      : undefined;
    const id = twin?.id ?? (isFree ? (own?.id ?? this.#key) : this.#key + FORK + newId());
    const problem = writeEntry(id, { text, params }, { savedAt, origin: this.#origin });
    if (problem) return problem;
    this.#own = { id, savedAt, document: { text, params } };
    [this.#hasWritten, this.#isBorrowed] = [true, twin !== undefined];
    attempt(() => sessionStorage.setItem(this.#key, id));
    return undefined;
  }

  /**
   * A tab that has not been typed in follows the others. One that has keeps its text, even if another goes on from it.
   * @param {(document: Document) => void} follow
   * @param {AbortSignal} signal ends the watch
   */
  watch(follow, signal) {
    /** @param {StorageEvent} event */
    const onStorage = ({ key }) => {
      const entry = key?.split(FORK)[0] === this.#key ? readEntry(key) : undefined;
      if (!key || !entry) return;
      if (this.#hasWritten) {
        if (key === this.#own?.id) this.save(this.#own.document, false, this.#own.savedAt);
      } else if (this.#fits(entry) && entry.savedAt >= (this.#own?.savedAt ?? 0)) {
        [this.#own, this.#isBorrowed] = [{ ...entry, id: key }, true];
        follow(entry.document);
      }
    };
    addEventListener("storage", onStorage, { signal });
  }
}
