// Calls the official z3 build synchronously. Only its asynchronous wrapper needs threads, and so special headers.
import { allocate, setMemory } from "./z3-memory.js";

/** src/smt/session.rs says why this asks for a new context. */
const NEW_SESSION = "; new session\n";

/**
 * @typedef {object} Z3Module
 * @property {Uint8Array} HEAPU8
 * @property {(bytes: number) => number} _malloc
 * @property {(pointer: number) => void} _free
 * @property {() => number} _Z3_mk_config
 * @property {(config: number) => number} _Z3_mk_context
 * @property {(context: number) => void} _Z3_del_context
 * @property {(context: number) => void} _set_noop_error_handler
 * @property {(context: number, script: number) => number} _Z3_eval_smtlib2_string
 *
 * @typedef {(options: object) => Promise<Z3Module>} InitZ3
 * @typedef {{ solve: (commands: string) => string, megabytes: number }} Z3 with the memory that it got
 */

/**
 * @param {InitZ3} initZ3 what z3-built.js defines
 * @param {Uint8Array} wasmBinary z3-built.wasm, which is changed
 * @param {number} wanted its memory in MiB. It gets less if the device refuses that
 * @returns {Promise<Z3>}
 */
export async function startZ3(initZ3, wasmBinary, wanted) {
  const { memory, megabytes } = allocate(wanted);
  setMemory(wasmBinary, megabytes);
  const quiet = () => {};
  const z3 = await initZ3({ wasmBinary, wasmMemory: memory, print: quiet, printErr: quiet });
  const config = z3._Z3_mk_config();
  let context = 0;
  const solve = (/** @type {string} */ commands) => {
    if (context === 0 || commands.startsWith(NEW_SESSION)) {
      if (context !== 0) z3._Z3_del_context(context);
      context = z3._Z3_mk_context(config);
      // Without this, an error in a script ends the runtime.
      z3._set_noop_error_handler(context);
    }
    // Not through ccall, which would put the script on a 20 MB stack.
    const bytes = new TextEncoder().encode(`${commands}\0`);
    const script = z3._malloc(bytes.length) >>> 0;
    if (script === 0) throw new Error("out of memory");
    z3.HEAPU8.set(bytes, script);
    const reply = z3._Z3_eval_smtlib2_string(context, script) >>> 0;
    z3._free(script);
    return new TextDecoder().decode(z3.HEAPU8.slice(reply, z3.HEAPU8.indexOf(0, reply)));
  };
  return { solve, megabytes };
}
