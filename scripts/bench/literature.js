// Protocols from other papers, whole families, and repairs.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { exampleText, root } from "../shell.js";
import { row, seconds, table } from "./tables.js";

/** @import { Host } from "./hosts.js" */

/**
 * The rows of a folder's `cases.tsv`.
 * @param {string} folder
 */
export function instancesOf(folder) {
  const text = (/** @type {string} */ file) => readFileSync(join(root, "tests", "cases", folder, file), "utf8");
  const lines = text("cases.tsv").trimEnd().split("\n").slice(1);
  return lines.map((line) => {
    const [file, values, expected] = line.split("\t");
    const pairs = values.split(" ").filter(Boolean);
    const params = Object.fromEntries(pairs.map((pair) => [pair.split("=")[0], Number(pair.split("=")[1])]));
    return { name: file.replace(".flock", ""), text: text(file), values, params, expected };
  });
}

/**
 * One row for each family, with the time of each instance.
 * @param {Host} host
 * @param {string} folder
 */
export async function literature(host, folder) {
  const instances = instancesOf(folder);
  table(["Family", "Instances and seconds"]);
  let right = 0;
  let total = 0;
  for (const family of new Set(instances.map(({ name }) => name))) {
    const cells = [];
    for (const { text, values, params, expected } of instances.filter(({ name }) => name === family)) {
      const result = await host.run("verify", text, { params, timeout: 60 });
      right += Number(result.verdict === expected);
      total += result.seconds;
      cells.push(`${values && `${values}: `}${seconds(result, expected)}`);
    }
    row([family, cells.join("; ")]);
  }
  console.log(
    `\n${right} of ${instances.length} get the expected verdict within 60 s, in ${total.toFixed(1)} s together.`,
  );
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
