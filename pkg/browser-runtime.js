// Lanes whose workers are made from blobs, which works under any origin, in sandboxes, and from disk.
import { fromBase64, gunzip } from "./bytes.js";
import { decoder } from "./decode.js";
import initEngine from "./generated/engine.js";
import { Lane } from "./lane.js";
import { downloadZ3 } from "./z3-download.js";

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

const engine = once(() => gunzip(fromBase64(ENGINE_BASE64)));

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
  worker.addEventListener("error", (event) =>
    receive({ crash: `The worker stopped (${event.message || "it was not allowed to start"}).` }),
  );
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

  async function download() {
    announce({ isLoading: true });
    z3 = await downloadZ3(folder(), (share) => {
      if (share - (state.share ?? -1) >= 0.02) announce({ isLoading: true, share });
    });
    announce({ isLoading: true, isDownloaded: true, share: 1 });
  }

  // Without z3 the worker starts all the same, since small inputs can still refute. The next job tries again.
  const prover = new Lane(
    async (receive) => {
      try {
        downloading ??= download();
        await downloading;
      } catch (error) {
        downloading = undefined;
        return spawn(
          WORKER_SOURCE,
          { z3Problem: `z3 failed to load: ${error instanceof Error ? error.message : error}.` },
          receive,
        );
      }
      return spawn(`${z3?.script}\n;${WORKER_SOURCE}`, { z3: z3?.wasm }, receive);
    },
    (problem) => announce({ problem }),
  );

  return {
    prover,
    plain: createPlainLane(),
    decode: decoder(loadEngine),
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
