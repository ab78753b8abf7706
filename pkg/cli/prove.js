// verify, infer and check.
import * as api from "../node.js";
import { READ_FLAGS, UsageError } from "./arguments.js";
import { read, readOptions, write } from "./files.js";
import { describeRuns, EXIT, reportBadInput, say, sayJson, warn } from "./output.js";

/** @import { Command, Flags } from "./arguments.js" */

/** @type {(count: number, noun: string) => string} */
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** How long `verify` looks for what a protocol with a wrong predicate does compute. */
const SECONDS_FOR_A_HINT = 3;

/**
 * @param {string} file
 * @param {import("../types.js").Verification} result
 * @param {Flags} flags
 */
function report(file, { certificate: _, explanation, expandedClaim, ...result }, flags) {
  warn(file, result.warnings);
  if (flags.json) return sayJson({ file, ...result, ...(flags.explain && { expandedClaim, explanation }) });
  const { verdict, states, transitions, seconds, summary, checks, counterexample } = result;
  say(
    `${file}: ${verdict} (${counted(states, "state")}, ${counted(transitions, "transition")}, ${seconds.toFixed(2)} s)`,
    `  ${summary}`,
  );
  if (flags.explain && expandedClaim) say(`  The claim, expanded: ${expandedClaim}`);
  if (flags.ws3) say(`  LayeredTermination: ${checks.layeredTermination}. StrongConsensus: ${checks.strongConsensus}.`);
  if (counterexample) say(...describeRuns(counterexample));
  for (const { title, notes } of flags.explain && verdict === "verified" ? explanation : []) {
    say(
      "",
      `  ${title}`,
      ...notes.flatMap(({ text, lines }) => [`  - ${text}`, ...lines.map((line) => `      ${line}`)]),
    );
  }
}

/** @type {Command} */
export const verify = {
  operands: "FILE...",
  count: [1, Infinity],
  does: "Proves each file's predicate or goals, or well-specification where it has none.",
  flags: ["json", "ws3", "engine", ...READ_FLAGS, "exercise", "timeout", "certificate", "smt", "explain"],
  async run(files, flags) {
    if (files.length > 1 && (flags.certificate || flags.smt))
      throw new UsageError("--certificate and --smt take one FILE.");
    const options = await readOptions(flags);
    /** @param {string} file */
    async function verifyFile(file) {
      const source = await read(file);
      const result = await api.verify(source, { ...options, ws3: flags.ws3, engine: flags.engine });
      report(file, result, flags);
      if (result.certificate) {
        if (flags.certificate) await write(flags.certificate, result.certificate, files);
        if (flags.smt) await write(flags.smt, await api.smtLib(source, result.certificate, options), files);
      } else if (flags.certificate || flags.smt) {
        warn(file, ["There is no proof, so none is written."]);
      }
      if (result.counterexample?.fault === "wrongOutput" && !flags.json) {
        const timeout = Math.min(SECONDS_FOR_A_HINT, (flags.timeout ?? Infinity) - result.seconds);
        const found = timeout > 0 ? await api.infer(source, { ...options, timeout }) : undefined;
        if (found?.proved) say(`  What it does compute, with proof: ${found.predicate}`);
      }
      return EXIT[result.verdict];
    }
    /** @type {number[]} */
    const codes = [];
    for (const file of files)
      codes.push(await verifyFile(file).catch((error) => reportBadInput(file, error, flags.json)));
    return [EXIT.error, EXIT.refuted, EXIT.unknown].find((code) => codes.includes(code)) ?? EXIT.verified;
  },
};

/** @type {Command} */
export const infer = {
  operands: "FILE",
  count: [1, 1],
  does: "Finds the predicate that the protocol computes, and proves it.",
  flags: ["json", "precondition", "param", "timeout", "certificate", "explain"],
  async run([file], flags) {
    const result = await api.infer(await read(file), await readOptions(flags));
    if (result.predicate && !flags.json) say(result.proved ? result.predicate : `Unproved guess: ${result.predicate}`);
    report(file, result, flags);
    if (result.certificate && flags.certificate) await write(flags.certificate, result.certificate, [file]);
    return EXIT[result.verdict];
  },
};

/** @type {Command} */
export const check = {
  operands: "FILE CERTIFICATE",
  count: [2, 2],
  does: "Checks a saved proof against the protocol. Exits with 0 if it holds, and with 1 if not.",
  flags: ["json", ...READ_FLAGS, "exercise", "timeout", "smt"],
  async run([file, path], flags) {
    const [source, options] = [await read(file), await readOptions(flags)];
    const certificate = await read(path);
    const { valid, message, warnings } = await api.check(source, certificate, options);
    warn(file, warnings);
    if (flags.json) sayJson({ file, valid, message, warnings });
    else say(`${file}: ${message}`);
    if (valid && flags.smt) await write(flags.smt, await api.smtLib(source, certificate, options), [file, path]);
    return valid === null ? EXIT.unknown : EXIT[valid ? "verified" : "refuted"];
  },
};
