// The inside of a worker, the same in browsers and in Node: it runs one job at a time.
import { earlyOrder } from "./early.js";
import { messageOf } from "./errors.js";
import { initSync, run } from "./generated/engine.js";
import { MOST_MEGABYTES } from "./z3-memory.js";

const PROGRESS_EVERY_MS = 60;
const WARM_UP =
  "states 0, 1, 2; inputs x -> 1, y -> 0; true 2; predicate x >= 2; 1, 1 -> 2, 2; 2, i -> 2, 2 for i in 0..1";

/**
 * @typedef {{ engine: Uint8Array, z3?: Uint8Array | true, z3Problem?: string, megabytes?: number }} Start
 *   With `z3: true`, the worker finds z3 itself, and starts it only when a job needs it.
 * @typedef {{ ready: true, z3Problem?: string } | { progress: unknown } | { isZ3Starting: boolean } | { needsMegabytes: number }
 *   | { result: unknown, spent: boolean } | { diagnostics: import("./types.js").Diagnostic[] } | { crash: string }} Reply
 */

/** @import { Jobs } from "./engine-types.js" */
/**
 * @template {keyof Jobs} [Job=keyof Jobs]
 * @typedef {{ job: Job, request: object }} Order
 */

/** @param {unknown} error */
const isOutOfMemory = (error) => /memory|OOM|alloc/i.test(String(error)) && !/out of bounds/.test(String(error));

/** @param {unknown} error */
function describe(error) {
  const message = messageOf(error);
  const space = globalThis.process?.versions?.node ? ", and in Node some 32 GiB of address space" : "";
  return isOutOfMemory(error) ? `It could not get the memory it needs, up to 2 GiB${space} (${message}).` : message;
}

/**
 * Returns the handler for the worker's messages.
 * @param {(reply: Reply) => void} post
 * @param {(wasm: Uint8Array | undefined, megabytes: number) => Promise<import("./z3.js").Z3>} loadZ3
 * @returns {(message: Start | Order) => Promise<void>}
 */
export function serveJobs(post, loadZ3) {
  /** @type {import("./z3.js").Z3["solve"] | undefined} */
  let solve;
  /** @type {string | undefined} */
  let z3Problem;
  let isZ3Owed = false;
  /** What to ask for if z3 runs out of memory, unless it has all that it can get. */
  let nextMegabytes = 0;

  /**
   * WebAssembly is compiled as it is first called, and that belongs to start-up, not to the user's first proof.
   * @param {import("./engine-types.js").Engine} engine only the paper's asks z3
   */
  function warmUp(engine) {
    run("verify", { source: WARM_UP, engine }, { solve, progress() {} });
  }

  /** @param {Uint8Array} [wasm] */
  async function startZ3(wasm, wanted = MOST_MEGABYTES) {
    try {
      const z3 = await loadZ3(wasm, wanted);
      solve = z3.solve;
      if (z3.megabytes === wanted && wanted < MOST_MEGABYTES) nextMegabytes = Math.min(4 * wanted, MOST_MEGABYTES);
      warmUp("paper");
    } catch (error) {
      z3Problem = `z3 failed to start. ${describe(error)}`;
    }
  }

  /** @param {Start} start */
  async function begin(start) {
    initSync({ module: start.engine });
    z3Problem = start.z3Problem;
    if (start.z3) warmUp("fast");
    if (start.z3 === true) isZ3Owed = true;
    else if (start.z3) await startZ3(start.z3, start.megabytes);
    post({ ready: true, z3Problem });
  }

  /** @param {boolean} isVerbose whether each report counts, since the last one names the technique that is running */
  function createHost(isVerbose) {
    let nextReportAt = -Infinity;
    /** @type {number | undefined} */
    let askedAt;
    return {
      /** @param {string} commands */
      solve(commands) {
        try {
          if (solve && !z3Problem) return solve(commands);
        } catch (error) {
          // The lane then ends this worker.
          if (nextMegabytes && isOutOfMemory(error)) post({ needsMegabytes: nextMegabytes });
          z3Problem = `z3 stopped. ${describe(error)}`;
        }
        throw new Error(z3Problem ?? "z3 is not loaded.");
      },
      wantsProgress() {
        askedAt = performance.now();
        return askedAt >= nextReportAt;
      },
      /** @param {unknown} progress */
      progress(progress) {
        // A solver call may take any time, so a report before one is never held back.
        if (!solve && !isVerbose && performance.now() < nextReportAt) return;
        post({ progress });
        // Reports that take long to make come less often.
        const now = performance.now();
        nextReportAt = now + Math.max(PROGRESS_EVERY_MS, 10 * (now - (askedAt ?? now)));
      },
    };
  }

  /** @param {Order} order */
  async function work({ job, request }) {
    const isVerbose = Reflect.get(request, "verbose") === true;
    if (isZ3Owed) {
      const early = earlyOrder({ job, request }, false);
      /** @type {Jobs["early"]["result"] | undefined} */
      const look = early && run(early.job, early.request, createHost(isVerbose));
      if (look?.answer) return post({ result: look.answer, spent: false });
      isZ3Owed = false;
      post({ isZ3Starting: true });
      await startZ3();
      post({ isZ3Starting: false });
    }
    post({ result: run(job, request, createHost(isVerbose)), spent: z3Problem !== undefined });
  }

  return async (message) => {
    try {
      if ("job" in message) await work(message);
      else await begin(message);
    } catch (error) {
      if (Array.isArray(error)) post({ diagnostics: error });
      else post({ crash: `The engine ran out of memory or met an internal error (${describe(error)}).` });
    }
  };
}
