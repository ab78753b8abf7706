// The package's entry in browsers. The build bundles it, with the engine inside, as pkg/generated/browser.js.
import { createApi } from "./api.js";
import { createRuntime } from "./browser-runtime.js";

/** Where this code came from. A bundle that is no module has no `import.meta.url`, and then it is its script's address. */
function ownAddress() {
  try {
    if (import.meta.url) return import.meta.url;
  } catch {
    // Some bundlers leave nothing at all of `import.meta`.
  }
  const script = /** @type {HTMLScriptElement | null | undefined} */ (globalThis.document?.currentScript);
  return script?.src || (globalThis.location?.href ?? "");
}

const runtime = createRuntime(ownAddress().replace(/pkg\/generated\/browser\.js.*$/, "dist/"));

export { InputError, StoppedError } from "./errors.js";
export const {
  parse,
  verify,
  verifyEach,
  infer,
  hint,
  check,
  smtLib,
  explore,
  simulate,
  speed,
  synthesize,
  combine,
  convert,
  grade,
  publish,
} = createApi(runtime);
export const { configure } = runtime;
