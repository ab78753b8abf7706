// The models of ppsim's examples, simulated by both tools. models.py has ppsim's side.
import { join } from "node:path";
import { exampleText, probe, root } from "../shell.js";
import { row, table } from "./tables.js";

const RUNS = 400;
const SPECIES = "states A, B, U; inputs A, B, U";
const MAJORITY = `${SPECIES}; A, B -> U, U; A, U -> A, A; B, U -> B, B`;
const AVERAGING = `agent x in 0..50; inputs low -> agent(x = 0), high -> agent(x = 50)
  meet u, v { u.x, v.x := floor((u.x + v.x) / 2), ceil((u.x + v.x) / 2) }`;
const REACTIONS = `${SPECIES}; A + B <-> 2 U @ rate 3, 12; A + U -> 2 A @ rate 0.5; U -> B @ rate 0.25`;
const OSCILLATOR = `${SPECIES}; volume 4000; A + B -> 2 B @ rate 1; B + U -> 2 U @ rate 1; U + A -> 2 A @ rate 1`;
const MINIONS = exampleText("leader-minion").replace("param m = 3", "param m = 20");

/** @type {[name: string, source: string, input: string, counted: string, time: number][]} */
const MODELS = [
  ["majority", MAJORITY, "A=5100,B=4900", "U", 1],
  ["ordered", `ordered; ${MAJORITY}`, "A=5100,B=4900", "U", 1],
  ["averaging", AVERAGING, "low=5000,high=5000", "count(x = 25)", 2],
  ["minions", MINIONS, "x=10000", "count(role = contender)", 2],
  ["reactions", REACTIONS, "A=5100,B=4900", "U", 1],
  ["oscillator", OSCILLATOR, "A=8000,B=1000,U=1000", "U", 2],
];

/**
 * With its standard error.
 * @param {number[]} values
 */
function mean(values) {
  const average = values.reduce((sum, value) => sum + value) / values.length;
  const variance = values.reduce((sum, value) => sum + (value - average) ** 2, 0) / (values.length - 1);
  return `${average.toFixed(1)} ± ${Math.sqrt(variance / values.length).toFixed(1)}`;
}

/** @param {import("./hosts.js").Host} host */
export async function models(host) {
  table(["Model", "Counted", "At time", "Flockproof", "ppsim"]);
  const script = join(root, "scripts", "bench", "models.py");
  for (const [name, source, input, counted, time] of MODELS) {
    const options = { input, time, runs: RUNS, seed: 1, trace: counted, every: time };
    /** @type {string[][]} */
    const rows = (await host.run("simulate", source, options)).traceCsv
      .split("\r\n")
      .map((/** @type {string} */ line) => line.split(","));
    const ours = rows.filter((cells) => cells[2] === String(time)).map((cells) => Number(cells[4]));
    const printed = probe(process.env.PYTHON ?? "python3", [script, name, String(time), String(RUNS)], 600);
    row([
      name,
      counted,
      time,
      mean(ours),
      printed ? mean(JSON.parse(printed.split("\n").at(-1) ?? "")) : "not installed",
    ]);
  }
}
