// What every long command shares: a line of progress, and Ctrl+C.
import { setMaxListeners } from "node:events";
import { showStatus } from "./streams.js";

const REDRAW_EVERY_MS = 250;

const controller = new AbortController();
// `grade` has a job listening for each core.
setMaxListeners(0, controller.signal);
const interrupt = () => controller.abort();
let running = 0;

/** Aborted by the first Ctrl+C during a job. A second one, or one at any other time, ends the process as usual. */
export const interruption = controller.signal;

/** @param {number} count */
export const grouped = (count) => count.toLocaleString("en");

/**
 * Runs a job, and shows its progress and its time while it lasts.
 * @template P, T
 * @param {string} label
 * @param {(progress: P) => string} describe
 * @param {(control: { stop: AbortSignal, onProgress: (progress: P) => void }) => Promise<T>} job
 * @returns {Promise<T>}
 */
export async function withProgress(label, describe, job) {
  const start = performance.now();
  /** @type {P | undefined} */
  let latest;
  const timer = setInterval(() => {
    const seconds = ((performance.now() - start) / 1000).toFixed(0);
    showStatus(`${label}: ${latest === undefined ? "working" : describe(latest)} (${seconds} s)`);
  }, REDRAW_EVERY_MS);
  if (running++ === 0 && !interruption.aborted) process.once("SIGINT", interrupt);
  try {
    return await job({
      stop: interruption,
      onProgress(progress) {
        latest = progress;
      },
    });
  } finally {
    clearInterval(timer);
    if (--running === 0) process.off("SIGINT", interrupt);
    showStatus("");
  }
}

/**
 * For a job that reports nothing but its time.
 * @template T
 * @param {string} label
 * @param {(control: { stop: AbortSignal }) => Promise<T>} job
 */
export const withClock = (label, job) => withProgress(label, () => "working", job);
