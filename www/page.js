// Everything that the Yew components need of the browser and of libraries. src/ui/page.rs declares the same methods.
import { createPlainLane } from "../pkg/browser-runtime.js";
import { InputError, messageOf } from "../pkg/errors.js";
import { verification } from "../pkg/results.js";
import { deleteDraft, labelOf, restoreDraft } from "./drafts.js";
import { picked, textsOf } from "./dropped.js";
import { CodeEditor } from "./editor/editor.js";
import { extras } from "./extras.js";
import { view, watchFigures } from "./figures.js";
import { Grading } from "./grading.js";
import { Help } from "./help.js";
import { linkElements } from "./links.js";
import { download, downloadFigure, layout } from "./pictures.js";
import { verifyRanges } from "./ranges.js";

const NEEDS_Z3 = ["boundWithZ3", "verify", "infer", "hint"];
const DRAWN_AFTER_MS = 120;
const MOST_FILE_BYTES = 100_000_000;

/**
 * @typedef {(kind: string, value?: unknown) => void} Listener
 * @typedef {import("../pkg/share.js").Document} Document
 * @typedef {object} Owner what differs between the workbench and an embedded element
 * @property {(document: Document, isNew: boolean) => string | undefined} save returns a problem to show
 * @property {(result: import("../pkg/types.js").Verification) => void} [onVerdict]
 * @property {() => void} [onVerify] the user has asked for a verdict
 * @property {() => import("./drafts.js").Draft[]} drafts
 * @property {(document: Document) => void} [browse] the workbench shows an example, which needs no draft
 * @property {(kind: string, document: Document, view: string) => void} share
 * @property {() => void} [toggleTheme]
 */

export class Page {
  layout = layout;
  download = download;
  deleteDraft = deleteDraft;
  restoreDraft = restoreDraft;
  help;

  #root;
  #runtime;
  #owner;
  #point;
  #grading;
  /** Whether the verdict that is being worked on is to be brought into view. */
  #isFollowing = false;
  /** Jobs without z3 are quick to start, so each kind has a worker of its own, and none waits for another. */
  #lanes = new Map();
  /** @type {CodeEditor | undefined} */
  #editor;
  /** @type {Listener | undefined} */
  #listener;
  /** @type {Parameters<Listener>[]} */
  #early = [];

  /**
   * @param {HTMLElement} root
   * @param {import("../pkg/browser-runtime.js").Runtime} runtime
   * @param {Owner} owner
   */
  constructor(root, runtime, owner) {
    this.#root = root;
    this.#runtime = runtime;
    this.#owner = owner;
    this.#grading = new Grading(runtime);
    this.#point = linkElements(root, (pointedLines, pointedStates) =>
      this.#editor?.mark({ pointedLines, pointedStates }),
    );
    this.help = new Help(root, owner.browse && ((text) => this.emit("load", { text, params: [] })));
    watchFigures(root);
    /** @param {(menu: Element) => boolean} closes */
    const closeMenus = (closes) => {
      for (const menu of root.querySelectorAll(".menu[open]")) {
        if (!closes(menu)) continue;
        if (menu.matches(":focus-within")) menu.querySelector("summary")?.focus();
        menu.removeAttribute("open");
      }
    };
    root.addEventListener("click", (event) => {
      const isChoice = event.target instanceof Element && event.target.matches("button:not(.stays)");
      closeMenus((menu) => isChoice || !event.composedPath().includes(menu));
    });
    root.addEventListener("keydown", (event) => closeMenus(() => event.key === "Escape"));
  }

  /**
   * Tells the components of something. They hear of it a moment later, never while one of them is running.
   * @type {Listener}
   */
  emit(kind, value) {
    queueMicrotask(() => (this.#listener ? this.#listener(kind, value) : this.#early.push([kind, value])));
  }

  /** @param {Listener} listener */
  listen(listener) {
    this.#listener = listener;
    for (const [kind, value] of this.#early.splice(0)) this.emit(kind, value);
    const unwatch = this.#runtime.watchZ3((state) => this.emit("z3", state));
    return () => {
      unwatch();
      this.#listener = undefined;
      for (const lane of this.#lanes.values()) lane.close();
    };
  }

  /**
   * @param {keyof import("../pkg/engine-types.js").Jobs} job
   * @param {object} request
   * @param {number} timeout
   * @param {Listener} listener
   */
  run(job, request, timeout, listener) {
    const { prover } = this.#runtime;
    if (!NEEDS_Z3.includes(job) && !this.#lanes.has(job)) this.#lanes.set(job, createPlainLane());
    const controller = new AbortController();
    const { signal } = controller;
    let isOver = false;
    /** @type {Listener} */
    const tell = (kind, value) => {
      isOver = kind !== "progress";
      // Asked first, since the listener ends its subscription when it hears of the end.
      const isWanted = !signal.aborted;
      if (isWanted) listener(kind, value);
      if (job !== "verify" || !isOver) return;
      if (isWanted) this.#holdHeight(false);
      if (isWanted && this.#isFollowing) this.reveal(".verdict");
      this.#isFollowing = false;
    };
    /** @type {import("../pkg/lane.js").Lane} */
    const lane = this.#lanes.get(job) ?? prover;
    // A stream of reports is thinned to its last one for each frame or so.
    /** @type {unknown} */
    let report;
    const onProgress = (/** @type {unknown} */ latest) => {
      if (report === undefined) {
        setTimeout(() => {
          if (!isOver) tell("progress", report);
          report = undefined;
        }, 30);
      }
      report = latest;
    };
    lane.run(job, request, { signal, timeout: timeout || undefined, onProgress }).then(
      ({ result, seconds }) => {
        if (job === "verify" && !signal.aborted)
          queueMicrotask(() =>
            this.#owner.onVerdict?.(
              verification(/** @type {import("../pkg/engine-types.js").Verification} */ (result), seconds),
            ),
          );
        tell("result", result);
      },
      (error) => tell(error instanceof InputError ? "error" : "stopped", error.message),
    );
    return () => {
      controller.abort();
      if (!isOver && lane === prover) prover.warm();
    };
  }

  /**
   * While the user types, the verdict keeps its height, so that nothing below it moves.
   * @param {boolean} isHeld
   */
  #holdHeight(isHeld) {
    const box = this.#root.querySelector(".judgement");
    if (box instanceof HTMLElement) box.style.minHeight = isHeld ? `${box.getBoundingClientRect().height}px` : "";
  }

  /**
   * @param {string} action
   * @param {string} name
   * @param {Element} button
   */
  actOnFigure(action, name, button) {
    const figure = /** @type {Element} */ (button.closest("figure"));
    if (action === "save") downloadFigure(name, figure);
    else view(action, figure);
  }

  /**
   * @param {HTMLElement} parent
   * @param {import("./plots.js").Chart} chart
   */
  plot(parent, chart) {
    extras().then(
      ({ drawChart }) => drawChart(parent, chart),
      (error) => parent.replaceChildren(error.message),
    );
  }

  followVerdict() {
    this.#isFollowing = true;
    this.reveal(".verdict");
    this.#owner.onVerify?.();
  }

  /**
   * The components take a moment to draw it.
   * @param {string} selector
   */
  reveal(selector) {
    setTimeout(() => this.#root.querySelector(selector)?.scrollIntoView({ block: "nearest" }), DRAWN_AFTER_MS);
  }

  rewindFindings() {
    this.#root.querySelector(".side")?.scrollTo(0, 0);
  }

  retryZ3() {
    this.#runtime.retryZ3();
  }

  /** @type {Grading["grade"]} */
  grade(exercises, layout, listener) {
    return this.#grading.grade(exercises, layout, listener);
  }

  /** @type {Grading["fill"]} */
  fillWorksheet(column, listener) {
    return this.#grading.fill(column, listener);
  }

  /**
   * @param {Parameters<typeof verifyRanges>[1]} request
   * @param {Parameters<typeof verifyRanges>[2]} ranges
   * @param {Listener} listener
   */
  verifyRanges(request, ranges, listener) {
    return verifyRanges(this.#runtime, request, ranges, listener);
  }

  stopGrading() {
    this.#grading.stop();
  }

  /** @param {HTMLInputElement} input */
  pickAnswers(input) {
    if (input.files?.length) this.deliver(picked(input.files));
    input.value = "";
  }

  /** @param {HTMLInputElement} input */
  pickTasks(input) {
    const files = picked(input.files ?? []);
    input.value = "";
    textsOf(files, this.#runtime).then(
      (texts) => texts.length > 0 && this.emit("tasks", texts),
      (error) => this.notify(`No task was added. ${messageOf(error)}`),
    );
  }

  /** @param {import("./dropped.js").Handed[]} files an export, a worksheet, or both */
  deliver(files) {
    this.emit(this.#grading.take(files));
  }

  /**
   * @param {HTMLElement} target
   * @param {(files: DataTransfer) => void} take
   */
  acceptDrops(target, take) {
    target.addEventListener(
      "dragover",
      (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault(),
    );
    target.addEventListener("drop", (event) => {
      if (!event.dataTransfer?.files.length) return;
      event.preventDefault();
      event.stopPropagation();
      take(event.dataTransfer);
    });
  }

  /**
   * @param {Element} parent
   * @param {string} text
   * @param {boolean} readonly
   * @param {Listener} listener
   */
  createEditor(parent, text, readonly, listener) {
    const onChange = (/** @type {string} */ changed) => {
      this.#holdHeight(true);
      queueMicrotask(() => listener("change", changed));
    };
    this.#editor = new CodeEditor(parent, {
      text,
      readonly,
      onChange,
      onVerify: () => listener("verify"),
      onPoint: this.#point,
    });
    return this.#editor;
  }

  /**
   * @param {number} line
   * @param {number} column
   */
  showLine(line, column) {
    this.#editor?.goTo(line, column);
  }

  /** @param {Uint32Array} lines */
  showFiring(lines) {
    const firingLines = [...lines];
    queueMicrotask(() => this.#editor?.mark({ firingLines }));
  }

  prefersStillness() {
    return matchMedia("(prefers-reduced-motion: reduce)").matches;
  }

  /** @param {HTMLInputElement} input */
  pickFile(input) {
    this.openFile(input.files?.[0]);
    input.value = "";
  }

  /** @param {File | undefined} file */
  async openFile(file) {
    if (!file) return;
    try {
      const bytes = await file.slice(0, MOST_FILE_BYTES + 1).arrayBuffer();
      this.emit("open", await this.#runtime.decode(new Uint8Array(bytes)));
    } catch (error) {
      this.notify(`${file.name} was not opened. ${error instanceof InputError ? error.diagnostics[0].message : error}`);
    }
  }

  /**
   * @param {string} text
   * @param {string} [detail] text to copy
   */
  notify(text, detail) {
    this.emit("notice", [text, detail]);
  }

  /**
   * @param {Document} document
   * @param {boolean} isNew
   */
  saveDraft(document, isNew) {
    this.emit("storage", this.#owner.save(document, isNew));
  }

  /** @param {Document} document */
  browse(document) {
    this.#owner.browse?.(document);
  }

  drafts() {
    return this.#owner.drafts().map((draft) => ({ id: draft.id, document: draft.document, label: labelOf(draft) }));
  }

  /**
   * @param {string} kind
   * @param {Document} document
   * @param {string} query
   */
  share(kind, document, query) {
    this.#owner.share(kind, document, query);
  }

  toggleTheme() {
    this.#owner.toggleTheme?.();
  }
}
