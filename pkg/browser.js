// The package's entry in browsers. The build bundles it, with the engine inside, as pkg/generated/browser.js.
import { createApi } from "./api.js";
import { createRuntime } from "./browser-runtime.js";

const runtime = createRuntime(import.meta.url.replace(/pkg\/generated\/browser\.js.*$/, "dist/"));

export { InputError, StoppedError } from "./errors.js";
export const { parse, verify, infer, check, smtLib, explore, simulate, synthesize, combine, convert } =
  createApi(runtime);
export const { configure } = runtime;
