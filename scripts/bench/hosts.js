// The API in Node or in Chromium, with the peak resident memory during each call.
import { readFileSync } from "node:fs";
import { createApi } from "../../pkg/api.js";
import { createRuntime } from "../../pkg/node-runtime.js";
import { launchChromium, serveStatic } from "../browsers.js";

/**
 * @typedef {{ name: string, run: (job: string, source: unknown, options?: object) => Promise<any>, close: () => Promise<void> }} Host
 */

/**
 * @param {() => number} resident
 * @param {Promise<object>} call
 */
async function watched(resident, call) {
  let peakBytes = resident();
  const timer = setInterval(() => {
    peakBytes = Math.max(peakBytes, resident());
  }, 25);
  const result = await call.finally(() => clearInterval(timer));
  return { ...result, peakBytes: Math.max(peakBytes, resident()) };
}

/** @returns {Host} */
export function nodeHost() {
  const runtime = createRuntime();
  const api = /** @type {any} */ (createApi(runtime));
  return {
    name: `Node ${process.version}`,
    run(job, source, options) {
      // A new worker for each call, as on the command line: no call profits from code that another has warmed up.
      runtime.prover.close();
      if (job !== "simulate") runtime.plain.close();
      return watched(process.memoryUsage.rss, api[job](source, options));
    },
    close: async () => {},
  };
}

/** @returns {Promise<Host>} */
export async function chromiumHost() {
  const [site, browser] = [await serveStatic(), await launchChromium()];
  const page = await browser.newPage();
  await page.goto(`${site.url}embed.html`);
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const renderers = processInfo.filter(({ type }) => type === "renderer");
  /** Only Linux tells, and elsewhere this is 0. */
  const residentBytes = (/** @type {{ id: number }} */ { id }) => {
    try {
      return 1024 * Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, "utf8"))?.[1]);
    } catch {
      return 0;
    }
  };
  /** @param {any[]} call */
  const inPage = ([job, source, options]) => /** @type {any} */ (globalThis).Flockproof[job](source, options);
  return {
    name: `Chromium ${browser.version()}`,
    run(job, source, options) {
      const text = typeof source === "string" ? source : JSON.stringify(source);
      return watched(() => Math.max(...renderers.map(residentBytes)), page.evaluate(inPage, [job, text, options]));
    },
    async close() {
      await browser.close();
      await site.close();
    },
  };
}
