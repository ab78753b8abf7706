// The inside of a worker, the same in browsers and in Node: it runs one job at a time.
import initEngine, { run } from "./generated/engine.js";

const PROGRESS_EVERY_MS = 60;
const WARM_UP =
  "states 0, 1, 2; inputs x -> 1, y -> 0; true 2; predicate x >= 2; 1, 1 -> 2, 2; 2, i -> 2, 2 for i in 0..1";

/**
 * @typedef {{ engine: Uint8Array, z3?: Uint8Array | true, z3Problem?: string }} Start
 * @typedef {{ job: string, request: object }} Order
 * @typedef {{ ready: true, z3Problem?: string } | { progress: unknown }
 *   | { result: any, spent: boolean } | { diagnostics: import("./types.js").Diagnostic[] } | { crash: string }} Reply
 */

/** @param {unknown} error */
function describe(error) {
  const message = error instanceof Error ? error.message : String(error);
  return /memory|OOM|alloc/i.test(message)
    ? `It could not get the memory it needs, up to 2 GiB (${message}).`
    : message;
}

/**
 * Returns the handler for the worker's messages.
 * @param {(reply: Reply) => void} post
 * @param {(wasm: Uint8Array | undefined) => Promise<import("./z3.js").Solve>} loadZ3
 * @returns {(message: Start | Order) => Promise<void>}
 */
export function serveJobs(post, loadZ3) {
  /** @type {import("./z3.js").Solve | undefined} */
  let solve;
  /** @type {string | undefined} */
  let z3Problem;

  /** @param {Start} start */
  async function begin(start) {
    await initEngine({ module_or_path: start.engine });
    z3Problem = start.z3Problem;
    try {
      if (start.z3) solve = await loadZ3(start.z3 === true ? undefined : start.z3);
      // WebAssembly is compiled as it is first called, and that belongs to start-up, not to the user's first proof.
      if (solve) run("verify", { source: WARM_UP }, { solve, progress() {} });
    } catch (error) {
      z3Problem = `z3 failed to start. ${describe(error)}`;
    }
    post({ ready: true, z3Problem });
  }

  /** @param {Order} order */
  function work({ job, request }) {
    let reportedAt = -Infinity;
    const host = {
      /** @param {string} commands */
      solve(commands) {
        try {
          if (solve && !z3Problem) return solve(commands);
        } catch (error) {
          z3Problem = `z3 stopped. ${describe(error)}`;
        }
        throw new Error(z3Problem ?? "z3 is not loaded.");
      },
      /** @param {unknown} progress */
      progress(progress) {
        // A solver call may take any time, so a report before one is never held back.
        if (!solve && performance.now() - reportedAt < PROGRESS_EVERY_MS) return;
        reportedAt = performance.now();
        post({ progress });
      },
    };
    post({ result: run(job, request, host), spent: z3Problem !== undefined });
  }

  return async (message) => {
    try {
      if ("job" in message) work(message);
      else await begin(message);
    } catch (error) {
      if (Array.isArray(error)) post({ diagnostics: error });
      else post({ crash: `The engine ran out of memory or met an internal error (${describe(error)}).` });
    }
  };
}
