// The package's entry in Node. Idle workers do not keep the process alive.
import { createApi } from "./api.js";
import { createRuntime } from "./node-runtime.js";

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
} = createApi(createRuntime());

/**
 * Does nothing: in Node, z3 comes from the z3-solver package.
 * @param {{ assets: string | URL }} _options
 */
export function configure(_options) {}
