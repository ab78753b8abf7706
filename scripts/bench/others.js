import { join } from "node:path";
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
