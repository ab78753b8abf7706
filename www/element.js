// <flock-proof>: the workbench's panels inside any page.
import { loadEngine } from "../pkg/browser-runtime.js";
import { mount } from "../pkg/generated/engine.js";
import { ElementDraft } from "./element-draft.js";
import { readElement } from "./element-source.js";
import { fitSlide, isInFrame, isOnSlide, parsed, watchTheme } from "./host.js";
import { Page } from "./page.js";
import { openWorkbench } from "./sharing.js";
import { adoptStyles } from "./styles.js";

/** @typedef {import("../pkg/share.js").Document} Document */
/** @typedef {HTMLElement & { value: string, answer: Document, notify(text: string): Promise<void> }} FlockProof */

/** @param {Element | undefined} element */
const sourceOf = (element) =>
  [element?.getAttribute("src"), element?.getAttribute("exercise"), element?.textContent].join();

/** @param {import("../pkg/browser-runtime.js").Runtime} runtime shared by all elements, and with it z3 */
export function defineElement(runtime) {
  class FlockProofElement extends HTMLElement {
    static observedAttributes = ["src", "exercise", "panels", "params", "readonly", "theme"];

    #shadow = this.attachShadow({ mode: "open" });
    /** @type {{ page: Page, repaint(): void, end: AbortController } | undefined} */
    #mounted;
    /** @type {Document | undefined} */
    #current;
    /** Counts renderings, so that one that has been overtaken gives up. */
    #turn = 0;
    /** @type {Promise<void> | undefined} */
    #rendered;

    /** The protocol's text as it is now. */
    get value() {
      return this.answer.text;
    }

    set value(text) {
      this.answer = { text: String(text), params: [] };
    }

    /** The text with the values of its parameters. */
    get answer() {
      return { text: this.#current?.text ?? "", params: this.#current?.params ?? [] };
    }

    set answer({ text, params }) {
      this.#current = { text, params };
      this.#mounted?.page.emit("put", this.#current);
    }

    /** Does what the Verify button does. The result comes as a `verdict` event. */
    async verify() {
      await this.#rendered;
      this.#mounted?.page.emit("verify");
    }

    /**
     * Shows a message above the editor.
     * @param {string} text
     */
    async notify(text) {
      await this.#rendered;
      this.#mounted?.page.notify(text);
    }

    connectedCallback() {
      this.#rendered = this.#render();
    }

    disconnectedCallback() {
      this.#turn++;
      this.#unmount();
    }

    /** @param {string} name */
    attributeChangedCallback(name) {
      if (name === "theme") return this.#mounted?.repaint();
      if (this.#rendered && (name === "src" || name === "params")) this.#current = undefined;
      if (this.#rendered && this.isConnected) this.#rendered = this.#render();
    }

    #unmount() {
      this.#mounted?.end.abort();
      this.#mounted = undefined;
    }

    /** @type {(type: string, detail: unknown) => void} */
    #fire = (type, detail) => this.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }));

    /** @param {Document} original */
    #openDraft(original) {
      if (this.hasAttribute("readonly") || this.hasAttribute("nodraft")) return undefined;
      const all = [...document.querySelectorAll("flock-proof")];
      const isTwin = (/** @type {number} */ at) => sourceOf(all[at]) === sourceOf(this);
      return new ElementDraft({ id: this.id, index: all.indexOf(this), isTwin, isFrame: isInFrame(this) }, original);
    }

    async #render() {
      const turn = ++this.#turn;
      await parsed;
      const root = Object.assign(document.createElement("div"), { className: "flockproof embedded" });
      const config = await loadEngine()
        .then(() => readElement(this, runtime.decode))
        .catch((error) => {
          const alert = { className: "alert", role: "alert", textContent: `Flockproof: ${error.message}` };
          root.append(Object.assign(document.createElement("p"), alert));
        });
      if (turn !== this.#turn) return;
      this.#unmount();
      adoptStyles(this.#shadow, root);
      this.#shadow.replaceChildren(root);
      if (config) this.#mount(root, config);
    }

    /**
     * @param {HTMLElement} root
     * @param {Awaited<ReturnType<typeof readElement>>} config
     */
    #mount(root, config) {
      const draft = this.#openDraft(config.original);
      const restored = draft?.restore();
      const notice = this.#current ? undefined : restored?.notice;
      this.#current ??= restored?.document ?? config.original;
      const hasOtherDrafts = draft?.begin(this.#current) ?? false;
      const page = new Page(root, runtime, {
        save: (changed, isNew) => {
          this.#current = changed;
          queueMicrotask(() => this.#fire("edit", this.answer));
          return draft?.save(changed, isNew);
        },
        drafts: () => draft?.list() ?? [],
        share: (_, shared, view) => openWorkbench(page, runtime, shared, view),
        onVerdict: (detail) => this.#fire("verdict", detail),
        onVerify: () => isOnSlide(this) && /** @type {HTMLElement | null} */ (this.#shadow.activeElement)?.blur(),
      });
      // Slide shows and other hosts bind keys, and must not get those that are meant for the editor.
      for (const kind of ["keydown", "keypress", "keyup"])
        root.addEventListener(kind, (event) => event.stopPropagation());
      if (!config.readonly) page.acceptDrops(root, (files) => page.openFile(files.files[0]));

      const end = new AbortController();
      const repaint = watchTheme(this, root, end.signal);
      fitSlide(this, root, end.signal);
      draft?.watch((followed) => {
        this.#current = followed;
        page.emit("follow", followed);
      }, end.signal);
      const shown = { ...this.answer, exercise: config.original.exercise };
      const verifyAtOnce = this.hasAttribute("autoverify");
      const app = mount(root, { ...config, document: shown, notice, hasOtherDrafts, verifyAtOnce }, page);
      end.signal.addEventListener("abort", () => app.destroy());
      this.#mounted = { page, repaint, end };
    }
  }
  customElements.define("flock-proof", FlockProofElement);
}
