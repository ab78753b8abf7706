// Gets z3 into a page: from the page itself, from the browser's store, by fetch, or, where that would need CORS
// headers, by a script element.
import { collect, fromBase64, fromBase85, gunzip } from "./bytes.js";
import { policyAdvice } from "./policy.js";

const STORE = "flockproof-z3";
const STALLED_AFTER_MS = 20_000;
/** A script element reports no progress, so it gets the time of a whole slow download. */
const SCRIPT_STALLED_AFTER_MS = 240_000;

/**
 * @typedef {object} Attempt
 * @property {number} number from 0
 * @property {AbortSignal} signal
 * @property {(share: number) => void} onProgress
 * @typedef {Uint8Array<ArrayBuffer>} Bytes
 */

/**
 * @param {URL} url
 * @param {AbortSignal} signal
 * @returns {Promise<string>}
 */
function byScript(url, signal) {
  return new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: url.href });
    script.addEventListener("z3", (event) => resolve(/** @type {CustomEvent} */ (event).detail));
    const end = () => {
      script.remove();
      reject(new Error(`${url} could not be loaded`));
    };
    for (const ending of ["load", "error"]) script.addEventListener(ending, end);
    signal.addEventListener("abort", end);
    document.head.append(script);
  });
}

/**
 * @param {URL} folder
 * @param {Attempt} attempt
 */
async function fromNetwork(folder, { number, signal, onProgress }) {
  const needsScript = (folder.protocol === "file:" || folder.origin !== globalThis.origin) && globalThis.document;
  // Under its old address, a second script would wait for the first.
  const url = new URL(Z3_FILE.stem + (needsScript ? `.js${number ? `?${number}` : ""}` : ".wasm.gz"), folder);
  const controller = new AbortController();
  const abort = () => controller.abort();
  signal.addEventListener("abort", abort);
  let timer = setTimeout(abort, needsScript ? SCRIPT_STALLED_AFTER_MS : STALLED_AFTER_MS);
  try {
    signal.throwIfAborted();
    if (needsScript) return fromBase64(await byScript(url, controller.signal));
    const response = await fetch(url, { signal: controller.signal });
    if (!response.ok || !response.body) throw new Error(`${url} answered with status ${response.status}`);
    return await collect(response.body, (length) => {
      clearTimeout(timer);
      timer = setTimeout(abort, STALLED_AFTER_MS);
      onProgress(Math.min(1, length / Z3_FILE.bytes));
    });
  } catch (error) {
    if (controller.signal.aborted) throw new Error("the download stalled. Verify tries it again");
    const advice = await policyAdvice(url.href);
    throw advice ? new Error(`it was blocked.${advice.slice(0, -1)}`) : error;
  } finally {
    clearTimeout(timer);
  }
}

/**
 * The file holds z3-built.js, a zero byte, and z3-built.wasm.
 * @param {Bytes} packed
 */
async function unpack(packed) {
  const bytes = await gunzip(packed);
  if (bytes.length !== Z3_FILE.unpackedBytes) throw new Error("the file is not z3");
  const end = bytes.indexOf(0);
  return { packed, script: new TextDecoder().decode(bytes.subarray(0, end)), wasm: bytes.subarray(end + 1) };
}

/**
 * Sandboxes, private windows and plain HTTP have no store. This also finds the service worker's copy.
 * @param {URL} url
 */
async function fromStore(url) {
  try {
    const response = await caches.match(url);
    return response && (await unpack(new Uint8Array(await response.arrayBuffer())));
  } catch {
    return undefined;
  }
}

/**
 * Replaces any older z3 of the same site.
 * @param {URL} url
 * @param {Bytes} packed
 */
async function store(url, packed) {
  const cache = await caches.open(STORE);
  const older = (await cache.keys()).filter((request) => request.url.startsWith(new URL("z3-", url).href));
  await Promise.all(older.map((request) => cache.delete(request)));
  await cache.put(url, new Response(packed));
}

/**
 * @param {URL} folder
 * @param {Attempt} attempt
 */
export async function downloadZ3(folder, attempt) {
  const inline = globalThis.document?.getElementById("flockproof-z3");
  if (inline) return unpack(fromBase85(inline.textContent ?? ""));
  const url = new URL(`${Z3_FILE.stem}.wasm.gz`, folder);
  let hasBegun = false;
  async function get() {
    hasBegun = true;
    const stored = await fromStore(url);
    if (stored) return stored;
    const z3 = await unpack(await fromNetwork(folder, attempt));
    await store(url, z3.packed).catch(() => {});
    return z3;
  }
  // Frames and tabs take turns, so that the first downloads and the others find it stored. A retry waits for nobody.
  if (attempt.number > 0) return get();
  try {
    return /** @type {Awaited<ReturnType<typeof get>>} */ (
      await navigator.locks.request(url.href, { signal: attempt.signal }, get)
    );
  } catch (error) {
    if (hasBegun || attempt.signal.aborted) throw error;
    return get();
  }
}
