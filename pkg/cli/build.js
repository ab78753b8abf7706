// synthesize, combine and convert: the commands that print a protocol.
import * as api from "../node.js";
import { READ_FLAGS, UsageError } from "./arguments.js";
import { read, readOptions } from "./files.js";
import { say, warn } from "./output.js";

/** @import { Command } from "./arguments.js" */

/**
 * Says how large a protocol will be, and then builds it.
 * @param {string} name
 * @param {import("./arguments.js").Flags} flags
 * @param {(options: import("../types.js").BuildOptions) => Promise<import("../types.js").Written>} build
 */
async function announceAndPrint(name, { to, size }, build) {
  const { states, transitions } = await build({ sizeOnly: true });
  (size ? say : console.error)(`At most ${states} states and ${transitions} rules.`);
  return size ? 0 : print(name, await build({ to }));
}

/**
 * @param {string} name
 * @param {import("../types.js").Written} written
 */
function print(name, { text, warnings }) {
  warn(name, warnings);
  process.stdout.write(text);
  return 0;
}

/** @type {Command} */
export const synthesize = {
  operands: "PREDICATE",
  count: [1, 1],
  does: "Prints a protocol that computes the predicate, such as 'x + 2*y >= 3 && x %=_2 0'.",
  flags: ["to", "size"],
  run: ([predicate], flags) => announceAndPrint("synthesize", flags, (options) => api.synthesize(predicate, options)),
};

/** @type {Command} */
export const combine = {
  operands: "and|or|not FILE [FILE]",
  count: [2, 3],
  does: "Prints the conjunction or disjunction of two protocols, or the negation of one.",
  flags: ["to", "size"],
  async run([operator, ...files], flags) {
    if (
      (operator !== "and" && operator !== "or" && operator !== "not") ||
      files.length !== (operator === "not" ? 1 : 2)
    ) {
      throw new UsageError("Usage: flockproof combine and FILE FILE, combine or FILE FILE, or combine not FILE");
    }
    const [first, second] = await Promise.all(files.map(read));
    return announceAndPrint(files[0], flags, (options) => api.combine(operator, first, second, options));
  },
};

/** @type {Command} */
export const convert = {
  operands: "FILE --to FORMAT",
  count: [1, 1],
  does: "Prints the protocol in another format, and warns of what that cannot hold.",
  flags: ["to", ...READ_FLAGS],
  async run([file], flags) {
    if (!flags.to) throw new UsageError("convert needs --to flock, peregrine, pp, pnml, dot or latex.");
    return print(file, await api.convert(await read(file), { ...(await readOptions(flags)), to: flags.to }));
  },
};
