// Bounds on the expected time, and exact times.
import { disguised, flock, logFlock, remainder, threshold, tower } from "../families.js";
import { exampleText } from "../shell.js";
import { instancesOf } from "./literature.js";
import { row, table } from "./tables.js";

/** @import { Host } from "./hosts.js" */

export async function speed(/** @type {Host} */ host) {
  table(["Protocol, disguised", "Published", "Bound", "Seconds"]);
  for (const [protocol, published] of /** @type {const} */ ([
    [flock(55), "n^3"],
    [tower(350), "n^3"],
    [logFlock(2047), "n^3"],
    [remainder(80), "n^2 log n"],
    [threshold(10), "n^3"],
  ])) {
    const result = await host.run("speed", disguised(protocol));
    row([protocol.title, published, result.bound, result.seconds.toFixed(2)]);
  }

  table(["Exactly", "Configurations", "Interactions", "Seconds"]);
  for (const [name, input] of [
    ["majority", "A=31,B=30"],
    ["majority", "A=320,B=320"],
    ["leader-election", "L=100000"],
    ["approximate-majority", "A=120,B=80"],
  ]) {
    const result = await host.run("speed", exampleText(name), { input });
    row([`${name}, ${input}`, result.configurations, result.interactions.toPrecision(3), result.seconds.toFixed(2)]);
  }
}

/** Each correct family from the literature, at its first size. */
export async function bounds(/** @type {Host} */ host) {
  const correct = ["papers", "literature"].flatMap(instancesOf).filter(({ expected }) => expected === "verified");
  const firsts = correct.filter((instance) => instance === correct.find(({ name }) => name === instance.name));
  table(["Family", "Bound", "Exact times suggest", "Up to agents", "Seconds"]);
  for (const { name, text, params } of firsts) {
    const { bound, growth, seconds } = await host.run("speed", text, { params, timeout: 60 });
    row([name, bound ?? "none", growth?.suggests ?? "", growth?.agents[1] ?? "", seconds.toFixed(2)]);
  }
}
