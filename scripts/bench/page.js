// The workbench in Chromium: its size, its first visit, and the frames of the flock.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { launchChromium, serveStatic } from "../browsers.js";
import { root } from "../shell.js";
import { median, row, table } from "./tables.js";

const WATCHED_MS = 10_000;

/**
 * A tab on a network with 1.6 Mbit/s and 150 ms of latency.
 * @param {import("playwright-core").Browser} browser
 */
export async function slowTab(browser) {
  const tab = await browser.newPage();
  const network = await tab.context().newCDPSession(tab);
  await network.send("Network.enable");
  await network.send("Network.emulateNetworkConditions", {
    offline: false,
    latency: 150,
    downloadThroughput: 200_000,
    uploadThroughput: -1,
  });
  return tab;
}

/** Runs in the page. */
const timeToVerdict = () =>
  new Promise((resolve) => {
    const status = /** @type {Element} */ (document.querySelector("[role=status]"));
    const start = performance.now();
    new MutationObserver(
      () => status.textContent?.startsWith("Verified") && resolve(performance.now() - start),
    ).observe(status, { subtree: true, childList: true, characterData: true });
    /** @type {HTMLElement} */ (document.querySelector(".findings .primary")).click();
  });

/**
 * Runs in the page.
 * @param {number} milliseconds
 */
async function framesPerSecond(milliseconds) {
  let frames = 0;
  for (const end = performance.now() + milliseconds; performance.now() < end; frames++)
    await new Promise(requestAnimationFrame);
  return (1000 * frames) / milliseconds;
}

export async function page() {
  const [site, browser] = [await serveStatic(), await launchChromium()];
  const tab = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  await tab.goto(site.url);
  await tab.getByRole("status").getByText("Verified").waitFor();
  await tab.waitForFunction(() => navigator.serviceWorker.controller);
  const times = [];
  for (let round = 0; round < 11; round++) times.push(await tab.evaluate(timeToVerdict));
  table(["In Chromium", "Figure"]);
  row([
    "Majority, from the click to the verdict: first, median of 11",
    `${Math.round(times[0])} ms, ${Math.round(median(times))} ms`,
  ]);

  await tab.getByLabel("Start with").fill("A=140, B=160");
  await tab.getByRole("button", { name: "Play" }).click();
  row([
    "Frames a second while 300 agents play, without a GPU",
    (await tab.evaluate(framesPerSecond, WATCHED_MS)).toFixed(1),
  ]);
  await tab.close();

  site.requests.length = 0;
  const slow = await slowTab(browser);
  await slow.goto(site.url, { waitUntil: "commit" });
  await slow.getByRole("listbox").waitFor({ timeout: 0 });
  const [painted, playing] = await slow.evaluate(() => [
    performance.getEntriesByName("first-contentful-paint")[0].startTime,
    performance.now(),
  ]);
  row([
    "First visit at 1.6 Mbit/s, uncompressed: the first screen shows, the flock plays",
    [painted, playing].map((time) => `${(time / 1000).toFixed(1)} s`).join(", "),
  ]);
  const loaded = new Set([
    ...site.requests.filter((name) => !name.startsWith("z3")),
    "service-worker.js",
    "icon.svg",
    "manifest.webmanifest",
  ]);
  const bytes = [...loaded].reduce((sum, name) => sum + gzipSync(readFileSync(join(root, "dist", name))).length, 0);
  row(["All that the page loads but z3, gzipped", `${Math.round(bytes / 1e3)} kB`]);
  row(["`flockproof.html`", `${(readFileSync(join(root, "dist", "flockproof.html")).length / 1e6).toFixed(1)} MB`]);
  await browser.close();
  await site.close();
}
