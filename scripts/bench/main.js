// npm run bench -- [SUITE...] [--chromium] [--paper-limit SECONDS]. Prints Markdown tables.
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import {
  broadcast,
  disguised,
  FAMILIES,
  flock,
  logFlock,
  majority,
  range,
  remainder,
  TABLE,
  threshold,
  tower,
} from "../families.js";
import { fail } from "../shell.js";
import { course } from "./course.js";
import { chromiumHost, nodeHost } from "./hosts.js";
import { families, hints, literature } from "./literature.js";
import { models } from "./models.js";
import { exploring, reach, simulating } from "./others.js";
import { page } from "./page.js";
import { reading } from "./reading.js";
import { bounds, speed } from "./speed.js";
import { synthesis } from "./synthesis.js";
import { megabytes, row, seconds, table } from "./tables.js";

/** @import { Peregrine } from "../families.js" */

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { chromium: { type: "boolean" }, "paper-limit": { type: "string", default: "25" } },
});
const paperLimit = Number(values["paper-limit"]);
const host = values.chromium ? await chromiumHost() : nodeHost();

/** @param {Peregrine} protocol */
const bare = (protocol) => ({ ...protocol, predicate: undefined });

/**
 * Without and with the predicate, as written and disguised.
 * @param {Peregrine} protocol
 */
async function fourWays(protocol) {
  const results = [];
  for (const variant of [bare(protocol), protocol, bare(disguised(protocol)), disguised(protocol)]) {
    results.push(await host.run("verify", variant, { timeout: 300 }));
  }
  return results;
}

const FOUR_WAYS = ["No predicate", "Predicate", "Disguised", "Disguised, predicate"];

/** @param {Awaited<ReturnType<typeof fourWays>>} results */
const effort = (results) => [results[0].solverCalls, megabytes(Math.max(...results.map((result) => result.peakBytes)))];

async function paperTable() {
  const families = /** @type {(keyof typeof TABLE)[]} */ (Object.keys(TABLE));
  const rows = [
    ...[majority(), broadcast()].map((protocol) => ({ protocol, published: 0.1 })),
    ...families.flatMap((family) =>
      TABLE[family].map(([size, published]) => ({ protocol: FAMILIES[family](size), published })),
    ),
  ];
  table([
    "Protocol",
    "Rules",
    "Paper's tool",
    `\`--engine paper\` (limit ${paperLimit} s)`,
    ...FOUR_WAYS,
    "Disguised, `--ws3`",
    "Speed-up",
    "Solver calls",
    "Peak MB",
  ]);
  const totals = Array(FOUR_WAYS.length + 1).fill(0);
  for (const { protocol, published } of rows) {
    const results = await fourWays(protocol);
    const exact = await host.run("verify", bare(disguised(protocol)), { ws3: true, timeout: 300 });
    const isDecided = exact.checks.layeredTermination === "holds" && exact.checks.strongConsensus === "holds";
    results.push(isDecided ? exact : { ...exact, verdict: "undecided" });
    const slow =
      paperLimit > 0 ? await host.run("verify", bare(protocol), { engine: "paper", timeout: paperLimit }) : undefined;
    const over = slow?.verdict === "verified" ? "" : "> ";
    const baseline = slow
      ? [over + slow.seconds.toFixed(over ? 0 : 2), over + Math.floor(slow.seconds / results[0].seconds)]
      : ["", ""];
    row([
      protocol.title,
      protocol.transitions.length,
      published ?? "> 3600",
      baseline[0],
      ...results.map((it) => seconds(it)),
      baseline[1],
      ...effort(results),
    ]);
    for (const [at, result] of results.entries()) totals[at] += result.seconds;
  }
  row([`All ${rows.length}`, "", "", "", ...totals.map((total) => total.toFixed(1)), "", "", ""]);
}

/** @param {[string, () => Peregrine][]} rows */
async function others(rows) {
  table(["Protocol", "Rules", ...FOUR_WAYS, "Solver calls", "Peak MB"]);
  for (const [name, make] of rows) {
    const protocol = make();
    const results = await fourWays(protocol);
    row([name, protocol.transitions.length, ...results.map((it) => seconds(it)), ...effort(results)]);
  }
}

/** @type {Record<string, () => Promise<void>>} */
const SUITES = {
  table: paperTable,
  variants: () =>
    others([
      ["Threshold 10, c = -7", () => threshold(10, -7)],
      ["Threshold 10, c = 0", () => threshold(10, 0)],
      ["Threshold 10, c = 9", () => threshold(10, 9)],
      ["Threshold 10, c = 4, inputs -3, 5", () => threshold(10, 4, [-3, 5])],
      ["Threshold 9, c = 5, inputs 2, 4, 6", () => threshold(9, 5, [2, 4, 6])],
      ["Remainder 80, c = 0", () => remainder(80, 0)],
      ["Remainder 79, c = 41, inputs 1, 7", () => remainder(79, 41, [1, 7])],
      ["Remainder 60, c = 12, inputs 4, 6, 15", () => remainder(60, 12, [4, 6, 15])],
      ["Flock 55, inputs 0, 2, 7", () => flock(55, [0, 2, 7])],
      ["Flock 55, inputs 0 to 55", () => flock(55, range(0, 55))],
      ["Logarithmic flock 1000", () => logFlock(1000)],
      ["Logarithmic flock 65535", () => logFlock(65_535)],
      ["Logarithmic flock 100000", () => logFlock(100_000)],
    ]),
  large: () =>
    others([
      ["Threshold 32", () => threshold(32)],
      ["Remainder 256", () => remainder(256)],
      ["Flock 175", () => flock(175)],
      ["Tower 3500", () => tower(3500)],
    ]),
  reach: () => reach(host),
  literature: () => literature(host, "literature"),
  papers: () => literature(host, "papers"),
  bounds: () => bounds(host),
  families: () => families(host),
  hints: () => hints(host),
  explore: () => exploring(host),
  simulate: () => simulating(host),
  models: () => models(host),
  speed: () => speed(host),
  synthesis: () => synthesis(host),
  reading,
  page,
  course,
};

console.log(`${cpus().length} × ${cpus()[0].model}, ${host.name}. Times are seconds, without solver start-up.`);
for (const suite of positionals.length > 0 ? positionals : ["table"]) {
  await (SUITES[suite] ?? fail(`There is no suite "${suite}". There are: ${Object.keys(SUITES).join(", ")}.`))();
}
await host.close();
