// The benchmarks besides the paper's table.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { launchChromium, serveStatic } from "../browsers.js";
import { broadcast, flock, logFlock, majority, remainder, threshold, tower } from "../families.js";
import { exampleText, probe, root } from "../shell.js";
import { median, row, seconds, table } from "./tables.js";

/** @import { Host } from "./hosts.js" */

/** Refutation, stage graphs and inference. */
export async function reach(/** @type {Host} */ host) {
  const synthesized = async (/** @type {string} */ predicate) => (await host.run("synthesize", predicate)).text;
  table(["Task", "Seconds"]);
  row([
    "Refute flock 40, claimed as 41",
    seconds(await host.run("verify", flock(40), { predicate: "C[1] >= 41" }), "refuted"),
  ]);
  row([
    "Refute tower 60, claimed as 61",
    seconds(await host.run("verify", tower(60), { predicate: "C[1] >= 61" }), "refuted"),
  ]);
  for (const name of ["restless-majority", "parity-with-leader"])
    row([`Verify ${name}`, seconds(await host.run("verify", exampleText(name)))]);
  for (const [m, d] of [
    [3, 2],
    [3, 3],
    [5, 2],
    [9, 2],
  ]) {
    row([
      `Verify average-and-conquer (${m}, ${d})`,
      seconds(await host.run("verify", exampleText("average-and-conquer"), { params: { m, d } })),
    ]);
  }
  for (const protocol of [majority(), broadcast(), threshold(3), remainder(10), flock(20), tower(50), logFlock(1000)]) {
    row([`Infer: ${protocol.title}`, seconds(await host.run("infer", protocol))]);
  }
  row([
    "Infer: the synthesis of `x >= y && x %=_2 0`",
    seconds(await host.run("infer", await synthesized("x >= y && x %=_2 0"))),
  ]);
}

export async function exploring(/** @type {Host} */ host) {
  const ring = await host.run("explore", exampleText("israeli-jalfon-ring"), { params: { n: 10 }, upTo: 10 });
  console.log(`\nAll ${ring.configurations} configurations of a ring of 10, up to 10 agents: ${seconds(ring)}`);
  table(["10 states", "Configurations", "Seconds", "Million a second"]);
  for (const [protocol, input] of /** @type {const} */ ([
    [flock(9), "1=45"],
    [tower(9), "1=26"],
    [remainder(8), "1=12,2=6,3=4"],
  ])) {
    const result = await host.run("explore", protocol, { input, megabytes: 1500 });
    row([
      `${protocol.title}, input ${input}`,
      result.configurations,
      seconds(result),
      (result.configurations / result.seconds / 1e6).toFixed(2),
    ]);
  }
}

/** Beside ppsim, in each of the comma-separated interpreters in PYTHON, or else in python3. */
export async function simulating(/** @type {Host} */ host) {
  const pythons = (process.env.PYTHON ?? "python3").split(",");
  table(["Agents", "Flockproof", ...pythons.map(() => "ppsim")]);
  for (const agents of [1e6, 1e7, 1e9]) {
    const options = { input: { A: 0.51 * agents, B: 0.49 * agents }, time: 10 };
    const times = [];
    for (const seed of [1, 2, 3, 4, 5])
      times.push((await host.run("simulate", exampleText("approximate-majority"), { ...options, seed })).seconds);
    const script = join(root, "scripts", "bench", "rival.py");
    const rival = (/** @type {string} */ python) =>
      agents > 1e7
        ? "not run"
        : (probe(python, [script, String(agents)], 600)
            ?.split("\n")
            .at(-1) ?? "not installed");
    row([`10^${Math.log10(agents)}`, median(times).toFixed(3), ...pythons.map(rival)]);
  }
}

export async function page() {
  const [site, browser] = [await serveStatic(), await launchChromium()];
  const tab = await browser.newPage();
  await tab.goto(site.url);
  await tab.getByRole("status").getByText("Verified").waitFor();
  const click = () =>
    new Promise((resolve) => {
      const status = /** @type {Element} */ (document.querySelector("[role=status]"));
      const start = performance.now();
      new MutationObserver(
        () => status.textContent?.startsWith("Verified") && resolve(performance.now() - start),
      ).observe(status, { subtree: true, childList: true, characterData: true });
      /** @type {HTMLElement} */ (document.querySelector(".findings .primary")).click();
    });
  const times = [];
  for (let round = 0; round < 11; round++) times.push(await tab.evaluate(click));
  const size = (/** @type {string[]} */ ...names) =>
    names.reduce((sum, name) => sum + gzipSync(readFileSync(join(root, "dist", name))).length, 0);
  table(["In Chromium", "Figure"]);
  row([
    "Majority, from the click to the verdict: first, median of 11",
    `${Math.round(times[0])} ms, ${Math.round(median(times))} ms`,
  ]);
  row([
    "All that the page loads but z3, gzipped",
    `${Math.round(size("index.html", "flockproof.js", "service-worker.js", "icon.svg", "manifest.webmanifest") / 1e3)} kB`,
  ]);
  row(["`flockproof.html`", `${(readFileSync(join(root, "dist", "flockproof.html")).length / 1e6).toFixed(1)} MB`]);
  await browser.close();
  await site.close();
}
