// The flags of all commands, their help, and their checks.
import { parseArgs } from "node:util";

export class UsageError extends Error {}

/**
 * @typedef {object} Flags
 * @property {boolean} [json]
 * @property {boolean} [ws3]
 * @property {boolean} [explain]
 * @property {number} [effort]
 * @property {boolean} [csv]
 * @property {boolean} [size]
 * @property {boolean} [force]
 * @property {"fast" | "paper"} [engine]
 * @property {"small" | "paper"} [method]
 * @property {boolean} [verbose]
 * @property {string} [predicate]
 * @property {string[]} [precondition]
 * @property {Record<string, number>} [params] from `--param`, as are the ranges
 * @property {import("../types.js").Ranges} [ranges]
 * @property {boolean} [allParams]
 * @property {string} [exercise]
 * @property {number} [timeout]
 * @property {string} [certificate]
 * @property {string} [smt]
 * @property {string} [latex]
 * @property {import("../types.js").Format} [to]
 * @property {string[]} [input]
 * @property {number} [upTo]
 * @property {number} [memory]
 * @property {number} [seed]
 * @property {number} [time]
 * @property {boolean} [untilStable]
 * @property {string} [until]
 * @property {string[]} [trace]
 * @property {number} [every]
 * @property {number} [runs]
 * @property {number[]} [sizes]
 * @property {number} [jobs]
 * @property {boolean} [byStudent]
 * @property {import("../types.js").Layout} [layout]
 * @property {string} [worksheet]
 * @property {string} [column]
 * @property {string} [title]
 * @property {import("../types.js").PublishOptions["as"]} [as]
 * @property {string} [site]
 * @property {string} [out]
 * @property {number} [port]
 *
 * @typedef {object} Command
 * @property {string} operands as shown in the help
 * @property {[number, number]} count the least and most operands
 * @property {string} does
 * @property {string[]} flags
 * @property {boolean} [takesText] whether its operands are no paths
 * @property {(flags: Flags) => Partial<Record<import("./outputs.js").Flag, import("./kinds.js").Kind>>} writes
 * @property {(operands: string[], flags: Flags, outputs: import("./outputs.js").Outputs) => Promise<number>} run
 *   returns the exit code
 *
 * @typedef {(text: string) => unknown} Reader throws what was expected
 */

/**
 * Reads `1000`, `1_000`, `1e3` and `10^3`.
 * @param {string} text
 */
function numberOf(text) {
  const plain = text.replaceAll("_", "").replace("−", "-").trim();
  const [, sign, base, exponent] = /^(-?)([\d.]+)\^(-?\d+)$/.exec(plain) ?? [];
  if (base === "10") return Number(`${sign}1e${exponent}`);
  if (base) return (sign ? -1 : 1) * Number(base) ** Number(exponent);
  return plain === "" ? Number.NaN : Number(plain);
}

/** @type {(least: number, most?: number) => (text: string) => number} */
const whole =
  (least, most = Number.MAX_SAFE_INTEGER) =>
  (text) => {
    const number = numberOf(text);
    if (Number.isSafeInteger(number) && number >= least && number <= most) return number;
    throw new Error(`a whole number from ${least} to ${most}`);
  };

/** @type {(mayBeZero: boolean) => Reader} */
const amount = (mayBeZero) => (text) => {
  const number = numberOf(text);
  if (Number.isFinite(number) && (number > 0 || (mayBeZero && number === 0))) return number;
  throw new Error(mayBeZero ? "a number that is not negative" : "a positive number");
};

/** @type {(choices: string[], aliases?: Record<string, string>) => Reader} */
const oneOf =
  (choices, aliases = {}) =>
  (text) => {
    const choice = aliases[text.toLowerCase()] ?? text.toLowerCase();
    if (choices.includes(choice)) return choice;
    throw new Error(`one of ${choices.join(", ")}`);
  };

const integer = whole(-Number.MAX_SAFE_INTEGER);

/** @type {Reader} */
function paramValue(text) {
  const number = numberOf(text);
  if (Math.abs(number) <= Number.MAX_SAFE_INTEGER) return number;
  throw new Error(`a number such as 20 or 0.25, of at most ${Number.MAX_SAFE_INTEGER}`);
}

/** @type {Reader} */
function traced(text) {
  if (!/\.csv$/i.test(text)) return text;
  throw new Error("sums or fields (--out names the file)");
}

/** @type {Reader} */
function range(text) {
  const ends = text.includes("...") ? [] : text.split("..").map((end) => (end.trim() ? integer(end) : null));
  if (ends.length === 2 && (ends[0] ?? -Infinity) <= (ends[1] ?? Infinity)) return ends;
  throw new Error("a range from the least value to the greatest, such as c=1..50");
}

/** @type {Reader} */
const assignments = (text) =>
  text.split(",").map((part) => {
    const [name, value, ...rest] = part.split("=");
    if (!name.trim() || value === undefined || rest.length > 0) throw new Error("NAME=NUMBER, such as c=20");
    return [name.trim(), value.includes("..") ? range(value) : paramValue(value)];
  });

const FORMATS = oneOf(["flock", "peregrine", "pp", "pnml", "dot", "latex"], { json: "peregrine", tex: "latex" });

/** @type {Record<string, { does: string, value?: string, read?: Reader, repeats?: boolean }>} */
const FLAGS = {
  json: { does: "print one JSON object a line" },
  ws3: { does: "decide LayeredTermination and StrongConsensus exactly" },
  engine: { value: "fast|paper", read: oneOf(["fast", "paper"]), does: "paper uses the paper's constraints alone" },
  effort: { value: "N", read: whole(1, 1_000_000), does: "search N times as long before giving up (1)" },
  explain: { does: "print the expanded claim, and the proof as lemmas" },
  verbose: { does: "list each technique with its time, its solver calls and why it stopped" },
  predicate: { value: "FORMULA", does: "replace the file's predicate" },
  precondition: { value: "FORMULA", repeats: true, does: "replace the file's precondition (if repeated, all hold)" },
  param: {
    value: "NAME=N",
    read: assignments,
    repeats: true,
    does: "set a parameter, for verify also to a range: c=1..50",
  },
  "all-params": { does: "for all values of the parameters that --param does not fix" },
  exercise: { value: "FILE", does: "take the inputs and the claim from an exercise" },
  timeout: { value: "SECONDS", read: amount(false), does: "give up on a file after this long" },
  certificate: { value: "OUT", does: "write the proof (- is standard output)" },
  smt: { value: "OUT", does: "write the proof's obligations as SMT-LIB" },
  latex: { value: "OUT", does: "write the proof as a LaTeX document" },
  to: { value: "FORMAT", read: FORMATS, does: "flock, peregrine, pp, pnml, dot or latex" },
  method: { value: "small|paper", read: oneOf(["small", "paper"]), does: "paper uses the paper's constructions" },
  size: { does: "print a bound on the size, and build nothing" },
  input: { value: "A=3,B=2", repeats: true, does: "the number of agents with each input" },
  "up-to": { value: "N", read: whole(2), does: "take all inputs with up to N agents" },
  memory: { value: "MB", read: whole(1, 1536), does: "the memory budget (512)" },
  seed: { value: "N", read: whole(0), does: "makes the runs reproducible" },
  time: { value: "T", read: amount(true), does: "cut runs off at this parallel time, or time of the model (1000)" },
  "until-stable": { does: "end a run once its outcome can no longer change" },
  until: { value: "FORMULA", does: "the time until the formula first holds, and the chance that it does" },
  trace: {
    value: "[SUMS]",
    read: traced,
    repeats: true,
    does: "print these sums and fields along the runs as CSV (all fields, or all states)",
  },
  every: { value: "T", read: amount(false), does: "the time between two rows of the trace (at most 500 a run)" },
  runs: { value: "N", read: whole(1, 1_000_000), does: "the number of runs (1)" },
  sizes: {
    value: "N,N,...",
    read: (text) => text.split(",").map(whole(2)),
    does: "scale the input to each population size",
  },
  csv: { does: "print the statistics as CSV" },
  jobs: { value: "N", read: whole(1, 256), does: "how many are verified at a time (one for each core)" },
  "by-student": { does: "one row a student, from the layout of the platform's export" },
  layout: {
    value: "NAME",
    read: oneOf(["moodle", "canvas", "ilias", "blackboard", "brightspace", "gradescope", "folders", "files", "inner"]),
    does: "moodle, canvas, ilias, blackboard, brightspace, gradescope, folders, files or inner",
  },
  worksheet: { value: "FILE", does: "print Moodle's worksheet or Canvas's gradebook, filled in, and not the table" },
  column: { value: "NAME", does: "the assignment in Canvas's gradebook, by its title or its number" },
  title: { value: "TEXT", does: "the title of the page or the package" },
  as: {
    value: "KIND",
    read: oneOf(["link", "embed", "html", "scorm"], { iframe: "embed" }),
    does: "link, embed, html or scorm",
  },
  site: { value: "URL", does: "the address of a hosted Flockproof, for a link or an iframe" },
  out: { value: "FILE", does: "write to this file, and not to standard output" },
  force: { does: "let an output replace a file of another kind" },
  port: { value: "N", read: whole(0, 65535), does: "the port (8080, or a free one if that is taken)" },
};

/** After a flag whose value is optional, this is the operand. */
const PROTOCOL_FILE = /^-$|\.(flock|json|pp|pnml|txt)$/i;

export const READ_FLAGS = ["predicate", "precondition", "param"];
export const OUT_FLAGS = ["out", "force"];

/** @param {Record<string, Command>} commands */
export function help(commands) {
  const entries = Object.entries(commands);
  const lines = entries.flatMap(([name, { operands, does, flags }]) => [
    `flockproof ${name} ${operands}`.trimEnd(),
    `    ${does}`,
    ...(entries.length > 1
      ? []
      : flags.map((flag) => `      ${`--${flag} ${FLAGS[flag].value ?? ""}`.padEnd(24)}${FLAGS[flag].does}`)),
  ]);
  const more = entries.length > 1 ? "flockproof COMMAND --help lists the flags of a command.\n" : "";
  return `${lines.join("\n")}\n\n${more}Exit codes: 0 verified, 1 refuted, 2 bad input, usage or failure, 3 unknown.`;
}

/**
 * @param {string} name
 * @param {Command} command
 * @param {string[]} words
 * @returns {{ operands: string[], flags: Flags }}
 */
export function parseArguments(name, command, words) {
  /** @type {(flag: string) => [string, { type: "string" | "boolean" }]} */
  const option = (flag) => [flag, { type: FLAGS[flag].value ? "string" : "boolean" }];
  // There are no short flags, so a word such as "-x + y < 1" is a formula. The mark hides its minus from the parser.
  const marked = words.map((word) => (/^-[^-]/.test(word) ? `\0${word}` : word));
  const isBare = (/** @type {string} */ word, next = "--") =>
    word.startsWith("--") &&
    FLAGS[word.slice(2)]?.value?.startsWith("[") &&
    (next.startsWith("--") || PROTOCOL_FILE.test(next));
  const args = marked.map((word, at) => (isBare(word, marked[at + 1]) ? `${word}=` : word));
  const { tokens } = parseArgs({
    args,
    options: Object.fromEntries(command.flags.map(option)),
    strict: false,
    tokens: true,
  });
  /** @type {string[]} */
  const operands = [];
  /** @type {Record<string, any>} */
  const flags = {};
  for (const token of tokens) {
    if (token.kind === "positional") operands.push(token.value.replace("\0", ""));
    if (token.kind !== "option") continue;
    if (!command.flags.includes(token.name)) {
      throw new UsageError(
        `${name} has no flag ${token.rawName}. It takes ${command.flags.map((flag) => `--${flag}`).join(", ")}.`,
      );
    }
    const key = token.name.replace(/-(.)/, (_, letter) => letter.toUpperCase());
    const value = readFlag(token.name, token.value?.replace("\0", ""));
    const { repeats } = FLAGS[token.name];
    if (!repeats && key in flags && String(flags[key]) !== String(value)) {
      throw new UsageError(`${token.rawName} is given twice, and takes one value.`);
    }
    flags[key] = repeats ? [...(flags[key] ?? []), value] : value;
  }
  const { param = [], ...others } = flags;
  return { operands, flags: { ...others, ...sortParams(name, command, param.flat()) } };
}

/**
 * @param {string} name
 * @param {Command} command
 * @param {[string, any][]} given
 * @returns {Pick<Flags, "params" | "ranges">}
 */
function sortParams(name, command, given) {
  const last = new Map(given);
  const dropped = given.find(([param, value]) => String(last.get(param)) !== String(value));
  if (dropped) throw new UsageError(`--param ${dropped[0]} is given twice, and takes one value.`);

  const ranges = given.filter(([, value]) => Array.isArray(value));
  if (ranges.length > 0 && !command.flags.includes("all-params"))
    throw new UsageError(`${name} takes one value for --param ${ranges[0][0]}. A range is for verify.`);
  const params = Object.fromEntries(given.filter(([, value]) => !Array.isArray(value)));
  return { params, ...(ranges.length > 0 && { ranges: Object.fromEntries(ranges) }) };
}

/**
 * @param {string} name
 * @param {Command} command
 * @param {string[]} operands
 */
export function checkOperands(name, { count: [least, most], operands: usage }, operands) {
  if (operands.length < least || operands.length > most) throw new UsageError(`Usage: flockproof ${name} ${usage}`);
}

/**
 * @param {string} name
 * @param {string | undefined} text
 */
function readFlag(name, text) {
  const { value, read = String } = FLAGS[name];
  if (!value && text !== undefined) throw new UsageError(`--${name} takes no value.`);
  if (!value) return true;
  if (text === undefined || /^--[a-z]/.test(text)) throw new UsageError(`--${name} needs a value: --${name} ${value}`);
  try {
    return read(text);
  } catch (error) {
    throw new UsageError(`--${name} needs ${/** @type {Error} */ (error).message}, not "${text}".`);
  }
}
