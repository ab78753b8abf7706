// Lanes whose workers are Node threads.
import { readdir, readFile } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { decoder } from "./decode.js";
import { initSync } from "./generated/engine.js";
import { Lane } from "./lane.js";

const engine = () => readFile(new URL("generated/engine.wasm", import.meta.url));

/** @param {boolean} withZ3 */
function lane(withZ3) {
  return new Lane(async (receive) => {
    // z3 recurses deeply. The parent's flags, such as --input-type, need not suit a worker.
    const worker = new Worker(new URL("node-worker.js", import.meta.url), {
      execArgv: [],
      resourceLimits: { stackSizeMb: 16 },
    });
    worker.on("message", receive);
    worker.on("error", (error) => receive({ crash: `The worker stopped (${error}).` }));
    worker.on("exit", () => receive({ crash: "The worker stopped." }));
    worker.postMessage({ engine: await engine(), z3: withZ3 || undefined });
    return {
      post: (order) => worker.postMessage(order),
      terminate: () => void worker.terminate(),
      keepAlive: (busy) => (busy ? worker.ref() : worker.unref()),
    };
  });
}

/**
 * The engine's asynchronous start looks at `Response`, which has Node load its HTTP client and reserve another 10 GiB of
 * address space for that.
 * @type {Promise<unknown> | undefined}
 */
let engineLoaded;

/** @returns {Promise<import("./course/publish.js").Assets>} */
async function assets() {
  const site = new URL("../dist/", import.meta.url);
  const read = (/** @type {string} */ name) => readFile(new URL(name, site));
  const names = await readdir(site);
  const [z3Name, name] = [/\.wasm\.gz$/, /^extras-/].map((pattern) => String(names.find((it) => pattern.test(it))));
  const [script, licences, z3, text] = await Promise.all(["flockproof.js", "licences.txt", z3Name, name].map(read));
  return { script: String(script), licences: String(licences), z3, z3Name, extras: { name, text: String(text) } };
}

/** Each runtime has workers of its own, started on first need. */
export function createRuntime() {
  return {
    prover: lane(true),
    plain: lane(false),
    anotherProver: () => lane(true),
    cores: availableParallelism(),
    assets,
    decode: decoder(() => (engineLoaded ??= engine().then((bytes) => initSync({ module: bytes })))),
  };
}
