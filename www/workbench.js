// The full page: drafts, share links, dropped files and the theme.
import { loadEngine } from "../pkg/browser-runtime.js";
import { messageOf } from "../pkg/errors.js";
import { mount } from "../pkg/generated/engine.js";
import { decodeFragment } from "../pkg/share.js";
import { listDrafts, same, storageProblem, TabDraft } from "./drafts.js";
import { asExercises, droppedFiles } from "./dropped.js";
import { TabHistory } from "./history.js";
import { Page } from "./page.js";
import { share } from "./sharing.js";
import { adoptStyles } from "./styles.js";
import { restoreTheme, toggleTheme } from "./theme.js";
import { readView } from "./view.js";

/** The address of the licences, which the single file holds itself. */
function licences() {
  const inline = document.getElementById("flockproof-licences")?.textContent;
  return inline ? URL.createObjectURL(new Blob([inline], { type: "text/plain;charset=utf-8" })) : "licences.txt";
}

const linkedView = () => readView((name) => new URLSearchParams(location.search).get(name));

/**
 * @param {HTMLElement} root
 * @param {import("../pkg/browser-runtime.js").Runtime} runtime
 */
export async function startWorkbench(root, runtime) {
  const draft = new TabDraft();
  const restored = draft.restore();
  const tab = new TabHistory();
  const [before, { shared, problem }] = [tab.enter(), await decodeFragment(location.hash)];
  tab.shown = before ?? shared ?? (before === null ? null : (restored ?? null));
  let startsAnew = shared !== undefined || !same(tab.shown ?? undefined, restored);
  /** @type {Page} */
  const page = new Page(root, runtime, {
    browse(current) {
      tab.dropLink();
      [tab.shown, startsAnew] = [current, true];
    },
    save(current, isNew) {
      tab.dropLink();
      tab.shown = current;
      const failure = draft.save(current, isNew || startsAnew);
      startsAnew = false;
      return failure;
    },
    drafts: () => listDrafts(),
    share: (kind, current, view) => share(page, runtime, kind, current, view),
    toggleTheme: () => toggleTheme(root),
  });
  await loadEngine();
  adoptStyles(document, root);
  document.body.style.margin = "0";
  root.className = "flockproof workbench";
  restoreTheme(root);
  root.replaceChildren();
  const notice =
    problem ??
    (shared && restored ? "This is a shared protocol. Your own work is in the menu File, under Drafts." : undefined);
  const lesson = document.querySelector("link[rel=manifest]") ? "lesson/" : undefined;
  const links = { licences: licences(), lesson, view: linkedView() };
  mount(root, { isWorkbench: true, verifyAtOnce: true, document: tab.shown, notice, ...links }, page);
  page.help.show(location.hash);
  page.emit("storage", storageProblem());

  // A new fragment, Back and Forward all come as this event.
  addEventListener("popstate", async () => {
    tab.leave();
    const [known, fragment, view] = [tab.enter(), location.hash, linkedView()];
    const link = known === undefined ? await decodeFragment(fragment) : { shared: known };
    if (link.shared !== undefined && !same(link.shared ?? undefined, tab.shown ?? undefined)) {
      page.emit("load", link.shared);
      page.emit("view", view);
    }
    if ("problem" in link && link.problem) page.notify(link.problem);
    page.help.show(fragment);
  });
  page.acceptDrops(document.documentElement, (drop) => {
    const dropped = droppedFiles(drop);
    if (!dropped) return void page.openFile(drop.files[0]);
    dropped
      .then(async (files) => {
        const exercises = await asExercises(files, runtime);
        if (exercises) page.emit("sheet", exercises);
        else page.deliver(files);
      })
      .catch((error) => page.notify(`The dropped folder could not be read. ${messageOf(error)}`));
  });
  setTimeout(() => runtime.prover.warm(), 30);
}
