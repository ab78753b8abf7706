// The entry of flockproof.js: defines the element and window.Flockproof, and starts the page if it is one of ours.
import { createApi } from "../pkg/api.js";
import { createRuntime } from "../pkg/browser-runtime.js";
import { InputError, StoppedError } from "../pkg/errors.js";
import { defineElement } from "./element.js";
import { startFrame } from "./frame.js";
import { startWorkbench } from "./workbench.js";

if (!customElements.get("flock-proof")) {
  const script = document.currentScript ?? document.querySelector('script[src*="flockproof.js"]');
  const runtime = createRuntime(/** @type {HTMLScriptElement | null} */ (script)?.src || location.href);
  Object.assign(globalThis, {
    Flockproof: { ...createApi(runtime), configure: runtime.configure, InputError, StoppedError },
  });
  defineElement(runtime);

  const root = document.querySelector("[data-flockproof]");
  if (root instanceof HTMLElement) {
    const start = root.dataset.flockproof === "frame" ? startFrame : startWorkbench;
    start(root, runtime).catch((error) => {
      root.textContent = `Flockproof could not start, and needs a current browser with WebAssembly (${error}).`;
    });
  }
}
