// Lanes whose workers are made from blobs, which works under any origin, in sandboxes, and from disk.
import { XzReadableStream } from "xz-decompress";
import { browserAssets } from "./browser-assets.js";
import { fromBase64 } from "./bytes.js";
import { decoder } from "./decode.js";
import { messageOf } from "./errors.js";
import initEngine from "./generated/engine.js";
import { Lane } from "./lane.js";
import { PatientLane } from "./patient-lane.js";
import { policyAdvice } from "./policy.js";
import { downloadZ3 } from "./z3-download.js";
import { FIRST_MEGABYTES } from "./z3-memory.js";

/** A download that has had bytes within this time is not worth starting over. */
const ALIVE_MS = 1000;

/** @typedef {{ isLoading?: boolean, isDownloaded?: boolean, share?: number, problem?: string }} Z3State */

/**
 * @template T
 * @param {() => T} make
 */
function once(make) {
  /** @type {T | undefined} */
  let made;
  return () => (made ??= make());
}

/** The decoder is WebAssembly too, so this is the first thing that a page's policy can block. */
const engine = once(async () => {
  const unpacked = new XzReadableStream(new Blob([fromBase64(ENGINE_BASE64)]).stream());
  const pieces = unpacked.getReader();
  // A Response would hide the cause of a failure, and report one of the network.
  const read = [];
  try {
    for (let next = await pieces.read(); !next.done; next = await pieces.read()) read.push(next.value.slice());
  } catch (error) {
    const advice = await policyAdvice("wasm-eval");
    throw advice ? new Error(`WebAssembly is blocked.${advice}`) : error;
  }
  return new Uint8Array(await new Blob(read).arrayBuffer());
});

/** Makes the engine's exports callable on this thread. */
export const loadEngine = once(async () => initEngine({ module_or_path: await engine() }));

/**
 * @param {string} source
 * @param {Omit<import("./worker.js").Start, "engine">} start
 * @param {(reply: import("./worker.js").Reply) => void} receive
 * @returns {Promise<import("./lane.js").Port>}
 */
async function spawn(source, start, receive) {
  const message = { ...start, engine: await engine() };
  const url = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  const worker = new Worker(url);
  worker.addEventListener("message", ({ data }) => receive(data));
  worker.addEventListener("error", async ({ message }) => {
    const advice = message ? "" : await policyAdvice("blob");
    receive({ crash: `The worker stopped (${message || "it was not allowed to start"}).${advice}` });
  });
  worker.postMessage(message);
  return {
    post: (order) => worker.postMessage(order),
    terminate() {
      worker.terminate();
      URL.revokeObjectURL(url);
    },
  };
}

export const createPlainLane = () => new Lane((receive) => spawn(WORKER_SOURCE, {}, receive));

/** @param {string} scriptUrl where the bundle came from, beside which z3 is looked for */
export function createRuntime(scriptUrl) {
  let folder = () => new URL(".", scriptUrl);
  /** @type {Awaited<ReturnType<typeof downloadZ3>> | undefined} */
  let z3;
  /** @type {Promise<void> | undefined} */
  let downloading;
  /** @type {Z3State} */
  let state = {};
  /** @type {Set<(state: Z3State) => void>} */
  const watchers = new Set();

  /** @param {Z3State} next */
  function announce(next) {
    state = next;
    for (const watcher of watchers) watcher(state);
  }

  let attempts = 0;
  let current = { controller: new AbortController(), heardAt: -Infinity };

  /** @returns {Promise<void>} */
  async function download() {
    const own = { controller: new AbortController(), heardAt: -Infinity };
    current = own;
    announce({ isLoading: true });
    const onProgress = (/** @type {number} */ share) => {
      own.heardAt = performance.now();
      if (share - (state.share ?? -1) >= 0.02) announce({ isLoading: true, share });
    };
    try {
      z3 = await downloadZ3(folder(), { number: attempts++, signal: own.controller.signal, onProgress });
    } catch (error) {
      if (own.controller.signal.aborted) return download();
      throw error;
    }
    announce({ isLoading: true, isDownloaded: true, share: 1 });
  }

  async function arrival() {
    downloading ??= download().catch((error) => {
      downloading = undefined;
      throw error;
    });
    await downloading;
    return /** @type {NonNullable<typeof z3>} */ (z3);
  }

  // Without z3 the worker starts all the same, since small inputs can still refute. The next job tries again.
  /** @type {import("./lane.js").Spawn} */
  async function spawnProver(receive, megabytes = FIRST_MEGABYTES) {
    try {
      await arrival();
    } catch (error) {
      const z3Problem = `z3 failed to load: ${messageOf(error)}.`;
      return spawn(WORKER_SOURCE, { z3Problem }, receive);
    }
    return spawn(`${z3?.script}\n;${WORKER_SOURCE}`, { z3: z3?.wasm, megabytes }, receive);
  }
  const prover = new PatientLane([spawnProver, (problem) => announce({ problem })], createPlainLane(), () => !z3);

  return {
    prover,
    plain: createPlainLane(),
    anotherProver: () => new Lane(spawnProver),
    // Each z3 takes much memory, which a phone has little of.
    cores: Math.min(2, globalThis.navigator?.hardwareConcurrency ?? 1),
    decode: decoder(loadEngine),
    async assets() {
      prover.warm();
      return browserAssets(folder(), (await arrival()).packed);
    },
    /** The address of the site's folder. */
    folder: () => folder(),
    /** Starts the download of z3 anew, if nothing is arriving. */
    retryZ3() {
      if (!z3 && performance.now() - current.heardAt > ALIVE_MS) current.controller.abort();
    },
    /** @param {{ assets: string | URL }} options */
    configure({ assets }) {
      folder = () => new URL(String(assets).replace(/\/?$/, "/"), location.href);
    },
    /**
     * Calls back now and at each change. Returns the function that ends that.
     * @param {(state: Z3State) => void} watcher
     */
    watchZ3(watcher) {
      watchers.add(watcher);
      watcher(state);
      return () => void watchers.delete(watcher);
    },
  };
}

/** @typedef {ReturnType<typeof createRuntime>} Runtime */
