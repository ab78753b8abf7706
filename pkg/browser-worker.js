// The entry of a worker in a browser. For the prover, z3's own script stands in front of this one.
import { serveJobs } from "./worker.js";
import { startZ3 } from "./z3.js";

const scope = /** @type {{ initZ3: import("./z3.js").InitZ3 }} */ (/** @type {unknown} */ (globalThis));
const handle = serveJobs(
  (reply) => postMessage(reply),
  (wasm, megabytes) => startZ3(scope.initZ3, /** @type {Uint8Array} */ (wasm), megabytes),
);
addEventListener("message", ({ data }) => handle(data));
