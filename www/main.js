// The entry of flockproof.js: defines the element and window.Flockproof, and starts the page if it is one of ours.
import { createApi } from "../pkg/api.js";
import { createRuntime } from "../pkg/browser-runtime.js";
import { InputError, StoppedError } from "../pkg/errors.js";
import { attempt } from "./drafts.js";
import { defineElement } from "./element.js";
import { findExtrasIn } from "./extras.js";
import { convertFences } from "./fences.js";
import { startFrame } from "./frame.js";
import { startHandout } from "./handout.js";
import { AS_WORKBENCH } from "./sharing.js";
import { startWorkbench } from "./workbench.js";

/**
 * On the site's own pages. The service worker needs z3 too, so it waits until that is stored.
 * @param {import("../pkg/browser-runtime.js").Runtime} runtime
 */
function prepareOffline(runtime) {
  const manifest = document.querySelector("link[rel=manifest][data-offline]");
  if (!(manifest instanceof HTMLLinkElement)) return;
  const unwatch = runtime.watchZ3(({ isDownloaded, problem }) => {
    if (!isDownloaded && !problem) return;
    attempt(() => navigator.serviceWorker.register(new URL("service-worker.js", manifest.href)).catch(() => {}));
    queueMicrotask(() => unwatch());
  });
}

/** @param {HTMLElement} root */
function starter({ dataset }) {
  if (dataset.flockproof === "frame") return startFrame;
  const isHandout = dataset.document !== undefined && !new URLSearchParams(location.search).has(AS_WORKBENCH);
  return isHandout ? startHandout : startWorkbench;
}

if (!customElements.get("flock-proof")) {
  const script = document.currentScript ?? document.querySelector('script[src*="flockproof.js"]');
  const runtime = createRuntime(/** @type {HTMLScriptElement | null} */ (script)?.src || location.href);
  Object.assign(globalThis, {
    Flockproof: { ...createApi(runtime), configure: runtime.configure, InputError, StoppedError },
  });
  findExtrasIn(runtime.folder);
  defineElement(runtime);
  if (!script?.hasAttribute("data-no-fences")) convertFences();
  prepareOffline(runtime);

  const root = document.querySelector("[data-flockproof]");
  if (root instanceof HTMLElement) {
    starter(root)(root, runtime).catch((error) => {
      root.textContent = `Flockproof could not start, and needs a current browser with WebAssembly (${error}).`;
    });
  }
}
