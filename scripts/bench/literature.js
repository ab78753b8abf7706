// Protocols from other papers, whole families, and repairs.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { exampleText, root } from "../shell.js";
import { row, seconds, table } from "./tables.js";

/** @import { Host } from "./hosts.js" */

/** @param {string} file */
const caseText = (file) => readFileSync(join(root, "tests", "cases", "literature", file), "utf8");

/** One row for each family, with the time of each instance. */
export async function literature(/** @type {Host} */ host) {
  const cases = caseText("cases.tsv").trimEnd().split("\n").slice(1);
  const instances = cases.map((line) => line.split("\t"));
  table(["Family", "Instances and seconds"]);
  let right = 0;
  for (const file of new Set(instances.map(([file]) => file))) {
    const cells = [];
    for (const [, values, expected] of instances.filter((instance) => instance[0] === file)) {
      const pairs = values
        .split(" ")
        .filter(Boolean)
        .map((pair) => pair.split("="));
      const params = Object.fromEntries(pairs.map(([name, value]) => [name, Number(value)]));
      const result = await host.run("verify", caseText(file), { params, timeout: 30 });
      right += Number(result.verdict === expected);
      cells.push(`${values && `${values}: `}${seconds(result, expected)}`);
    }
    row([file.replace(".flock", ""), cells.join("; ")]);
  }
  console.log(`\n${right} of ${instances.length} get the expected verdict within 30 s.`);
}

/** Proofs for all values of the parameters. */
export async function families(/** @type {Host} */ host) {
  const folder = join(root, "tests", "cases", "families");
  const gallery = ["flock", "remainder", "threshold", "tower"].map((name) => [name, exampleText(name)]);
  const cases = readdirSync(folder).map((name) => [
    name.replace(".flock", ""),
    readFileSync(join(folder, name), "utf8"),
  ]);
  table(["Family", "Seconds", "Solver calls"]);
  for (const [name, text] of [...gallery, ...cases]) {
    const result = await host.run("verify", text, { allParams: true, timeout: 60 });
    row([name, seconds(result), result.solverCalls]);
  }
}

/** Leaves out each rule of a protocol in turn, and asks for a repair. */
export async function hints(/** @type {Host} */ host) {
  table(["Protocol", "States", "Faults", "Mended", "Slowest"]);
  for (const name of ["majority", "majority-five-states", "restless-majority", "flock", "average-and-conquer"]) {
    const whole = JSON.parse((await host.run("convert", exampleText(name), { to: "peregrine" })).text);
    const results = [];
    for (const at of whole.transitions.keys()) {
      const broken = { ...whole, transitions: whole.transitions.toSpliced(at, 1) };
      results.push(await host.run("hint", broken, { timeout: 30 }));
    }
    const faults = results.filter((result) => result.verdict !== "verified");
    const slowest = Math.max(...faults.map((result) => result.seconds));
    row([name, whole.states.length, faults.length, faults.filter((result) => result.found).length, slowest.toFixed(2)]);
  }
}
