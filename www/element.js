// <flock-proof>: the workbench's panels inside any page.
import { loadEngine } from "../pkg/browser-runtime.js";
import { InputError } from "../pkg/errors.js";
import { mount } from "../pkg/generated/engine.js";
import { readEntry, writeEntry } from "./drafts.js";
import { Page } from "./page.js";

/** @typedef {import("./share.js").Document} Document */

export const PANELS = ["editor", "result", "diagram", "table", "rules", "explore", "simulate", "statistics", "build"];

/** Removes the indentation that the surrounding HTML gave the text. */
function dedent(/** @type {string} */ text) {
  const lines = text
    .replace(/^\s*\n/, "")
    .trimEnd()
    .split("\n");
  const indent = lines.reduce((least, line) => (line.trim() ? Math.min(least, line.search(/\S/)) : least), Infinity);
  return `${lines.map((line) => line.slice(indent)).join("\n")}\n`;
}

function hash(/** @type {string} */ text) {
  return [...text].reduce((sum, character) => (Math.imul(sum, 31) + character.charCodeAt(0)) >>> 0, 0).toString(36);
}

const parsed = new Promise((resolve) =>
  document.readyState === "loading" ? addEventListener("DOMContentLoaded", resolve) : resolve(undefined),
);

/** @param {import("../pkg/browser-runtime.js").Runtime} runtime shared by all elements, and with it z3 */
export function defineElement(runtime) {
  class FlockProof extends HTMLElement {
    static observedAttributes = ["src", "exercise", "panels", "params", "readonly", "theme"];

    #shadow = this.attachShadow({ mode: "open" });
    /** @type {{ page: Page, root: HTMLElement, app: { destroy(): void } } | undefined} */
    #mounted;
    /** @type {Document | undefined} */
    #current;
    /** Counts renderings, so that one that has been overtaken gives up. */
    #turn = 0;
    /** @type {Promise<void> | undefined} */
    #rendered;

    /** The protocol's text as it is now. */
    get value() {
      return this.#current?.text ?? "";
    }

    set value(text) {
      this.#current = { text: String(text), params: [] };
      this.#mounted?.page.emit("load", this.#current);
    }

    /** Does what the Verify button does. The result comes as a `verdict` event. */
    async verify() {
      await this.#rendered;
      this.#mounted?.page.emit("verify");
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
      if (name === "theme") return this.#mounted?.root.setAttribute("data-theme", this.getAttribute("theme") ?? "");
      if (this.#rendered && (name === "src" || name === "params")) this.#current = undefined;
      if (this.#rendered && this.isConnected) this.#rendered = this.#render();
    }

    #unmount() {
      this.#mounted?.app.destroy();
      this.#mounted = undefined;
    }

    /** @param {string} attribute */
    async #fetched(attribute) {
      const address = this.getAttribute(attribute);
      if (address === null) return undefined;
      try {
        const response = await fetch(address);
        if (!response.ok) throw new Error(`status ${response.status}`);
        return await runtime.decode(new Uint8Array(await response.arrayBuffer()));
      } catch (error) {
        const cause = error instanceof InputError ? error.diagnostics[0].message : error;
        throw new Error(`${address} could not be loaded (${cause}).`);
      }
    }

    async #configuration() {
      const inline = this.querySelector("[data-exercise]");
      const own = [...this.childNodes].filter((node) => node !== inline && node.nodeType !== Node.COMMENT_NODE);
      const text = (await this.#fetched("src")) ?? dedent(own.map((node) => node.textContent).join(""));
      const exercise = (await this.#fetched("exercise")) ?? (inline ? dedent(inline.textContent ?? "") : undefined);
      const words = (/** @type {string} */ name) =>
        this.getAttribute(name)
          ?.replace(/\s*=\s*/g, "=")
          .split(/[\s,]+/)
          .filter(Boolean);
      const params = (words("params") ?? []).map((word) => {
        if (!/^[^=]+=-?\d{1,15}$/.test(word))
          throw new Error(`The attribute params needs entries such as c=5, not "${word}".`);
        return /** @type {[string, number]} */ ([word.split("=")[0], Number(word.split("=")[1])]);
      });
      const chosen = words("panels") ?? ["editor", "result"];
      const stray = chosen.find((panel) => panel !== "all" && !PANELS.includes(panel));
      if (stray) throw new Error(`There is no panel "${stray}". There are: ${PANELS.join(", ")}.`);
      return {
        original: { text, params },
        exercise,
        panels: chosen.includes("all") ? PANELS : chosen,
        readonly: this.hasAttribute("readonly"),
      };
    }

    async #render() {
      const turn = ++this.#turn;
      await parsed;
      const root = Object.assign(document.createElement("div"), { className: "flockproof embedded" });
      root.dataset.theme = this.getAttribute("theme") ?? "";
      const config = await loadEngine()
        .then(() => this.#configuration())
        .catch(
          (error) =>
            void root.append(
              Object.assign(document.createElement("p"), {
                className: "alert",
                role: "alert",
                textContent: `Flockproof: ${error.message}`,
              }),
            ),
        );
      if (turn !== this.#turn) return;
      this.#unmount();
      this.#shadow.replaceChildren(Object.assign(document.createElement("style"), { textContent: STYLES }), root);
      if (!config) return;

      const place =
        this.id ||
        `${[...document.querySelectorAll("flock-proof")].indexOf(this)}-${hash(config.original.text + config.exercise)}`;
      const key = `flockproof.element.${location.pathname}#${place}`;
      this.#current ??= (config.readonly ? undefined : readEntry(key)?.document) ?? config.original;
      const page = new Page(root, runtime, {
        save: (changed) => {
          this.#current = changed;
          return config.readonly ? undefined : writeEntry(key, changed);
        },
        onVerdict: (detail) =>
          this.dispatchEvent(new CustomEvent("verdict", { detail, bubbles: true, composed: true })),
      });
      // Slide shows and other hosts bind keys, and must not get those that are meant for the editor.
      for (const kind of ["keydown", "keypress", "keyup"])
        root.addEventListener(kind, (event) => event.stopPropagation());
      const app = mount(
        root,
        { ...config, document: this.#current, verifyAtOnce: this.hasAttribute("autoverify") },
        page,
      );
      this.#mounted = { page, root, app };
    }
  }
  customElements.define("flock-proof", FlockProof);
}
