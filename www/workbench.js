// The full page: drafts, share links, dropped files, the theme, and offline use.
import { loadEngine } from "../pkg/browser-runtime.js";
import { mount } from "../pkg/generated/engine.js";
import { attempt, storageProblem, TabDraft } from "./drafts.js";
import { Page } from "./page.js";
import { decodeFragment, encodeFragment } from "./share.js";

const THEME = "flockproof.theme";

/**
 * @param {Page} page
 * @param {string} kind
 * @param {import("./share.js").Document} shared
 */
async function share(page, kind, shared) {
  const fragment = await encodeFragment(shared);
  const isHosted = location.protocol.startsWith("http") && !document.getElementById("flockproof-z3");
  const frame = isHosted ? new URL(`embed.html${fragment}`, location.href) : `https://YOUR-SITE/embed.html${fragment}`;
  const [what, text] =
    kind === "link"
      ? ["link", location.href.replace(/#.*|$/, fragment)]
      : [
          "embed code",
          `<iframe src="${frame}" title="Flockproof" sandbox="allow-scripts allow-downloads" width="100%" height="720" style="border: 0"></iframe>`,
        ];
  const isCopied = await Promise.resolve()
    .then(() => navigator.clipboard.writeText(text))
    .then(
      () => true,
      () => false,
    );
  const advice = isHosted
    ? ""
    : kind === "link"
      ? " It works wherever this file has the same address."
      : " Put in the address of a hosted Flockproof.";
  page.notify((isCopied ? `The ${what} is copied.` : `Copy this ${what}.`) + advice, text);
}

/** The address of the licences, which the single file holds itself. */
function licences() {
  const inline = document.getElementById("flockproof-licences")?.textContent;
  return inline ? URL.createObjectURL(new Blob([inline], { type: "text/plain;charset=utf-8" })) : "licences.txt";
}

/** The service worker fetches z3 too, so it waits until the browser has that file in its cache. */
function prepareOffline(/** @type {import("../pkg/browser-runtime.js").Runtime} */ runtime) {
  if (!document.querySelector("link[rel=manifest]")) return;
  const unwatch = runtime.watchZ3(({ isDownloaded, problem }) => {
    if (!isDownloaded && !problem) return;
    attempt(() => navigator.serviceWorker.register("service-worker.js").catch(() => {}));
    queueMicrotask(() => unwatch());
  });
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
    share: (kind, current) => share(page, kind, current),
    toggleTheme() {
      const isDark = root.dataset.theme
        ? root.dataset.theme === "dark"
        : matchMedia("(prefers-color-scheme: dark)").matches;
      root.dataset.theme = isDark ? "light" : "dark";
      attempt(() => localStorage.setItem(THEME, `${root.dataset.theme}`));
    },
  });
  await loadEngine();
  document.head.append(Object.assign(document.createElement("style"), { textContent: STYLES }));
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
  addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
  addEventListener("drop", (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    page.openFile(event.dataTransfer.files[0]);
  });
  prepareOffline(runtime);
  setTimeout(() => runtime.prover.warm(), 30);
}
