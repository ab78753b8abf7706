// The full page: drafts, share links, dropped files and the theme.
import { loadEngine } from "../pkg/browser-runtime.js";
import { mount } from "../pkg/generated/engine.js";
import { decodeFragment } from "../pkg/share.js";
import { attempt, listDrafts, storageProblem, TabDraft } from "./drafts.js";
import { droppedAnswers } from "./grading.js";
import { Page } from "./page.js";
import { share } from "./sharing.js";
import { adoptStyles } from "./styles.js";

const THEME = "flockproof.theme";

/** The address of the licences, which the single file holds itself. */
function licences() {
  const inline = document.getElementById("flockproof-licences")?.textContent;
  return inline ? URL.createObjectURL(new Blob([inline], { type: "text/plain;charset=utf-8" })) : "licences.txt";
}

/**
 * @param {HTMLElement} root
 * @param {import("../pkg/browser-runtime.js").Runtime} runtime
 */
export async function startWorkbench(root, runtime) {
  const draft = new TabDraft();
  const restored = draft.restore();
  const { shared, problem } = await decodeFragment(location.hash);
  let startsAnew = shared !== undefined;
  /** @type {Page} */
  const page = new Page(root, runtime, {
    save(current, isNew) {
      // From now on a reload is to bring back the draft, not the link.
      if (location.hash) attempt(() => history.replaceState(null, "", location.href.replace(/#.*/, "")));
      const failure = draft.save(current, isNew || startsAnew);
      startsAnew = false;
      return failure;
    },
    drafts: () => listDrafts(),
    share: (kind, current) => share(page, runtime, kind, current),
    toggleTheme() {
      const isDark = root.dataset.theme
        ? root.dataset.theme === "dark"
        : matchMedia("(prefers-color-scheme: dark)").matches;
      root.dataset.theme = isDark ? "light" : "dark";
      attempt(() => localStorage.setItem(THEME, `${root.dataset.theme}`));
    },
  });
  await loadEngine();
  adoptStyles(document, root);
  document.body.style.margin = "0";
  root.className = "flockproof workbench";
  root.dataset.theme = attempt(() => localStorage.getItem(THEME)) ?? "";
  root.replaceChildren();
  const notice =
    problem ?? (shared && restored ? "This is a shared protocol. Your own work is under Drafts." : undefined);
  const config = { isWorkbench: true, verifyAtOnce: true, document: shared ?? restored, notice, licences: licences() };
  mount(root, config, page);
  page.emit("storage", storageProblem());

  // Back to its prompt, so that the same example can be chosen again. Not at once, or arrow keys could not get past the first.
  root.addEventListener("focusout", ({ target }) => {
    if (target instanceof HTMLSelectElement) target.selectedIndex = 0;
  });
  addEventListener("hashchange", async () => {
    const link = await decodeFragment(location.hash);
    if (link.shared) page.emit("load", link.shared);
    if (link.problem) page.notify(link.problem);
  });
  page.acceptDrops(document.documentElement, (drop) => {
    const answers = droppedAnswers(drop);
    if (answers) page.deliver(answers);
    else page.openFile(drop.files[0]);
  });
  setTimeout(() => runtime.prover.warm(), 30);
}
