// verify, infer and check.
import * as api from "../node.js";
import { describeParams } from "../ranges.js";
import { OUT_FLAGS, READ_FLAGS, UsageError } from "./arguments.js";
import { read, readOptions } from "./files.js";
import * as kinds from "./kinds.js";
import { describeRuns, EXIT, reportBadInput, warn, worstOf } from "./messages.js";
import { interruption, withClock, withProgress } from "./progress.js";
import { verifyRanges } from "./ranges.js";
import { describeTechniques } from "./techniques.js";

/** @import { Command, Flags } from "./arguments.js" */
/** @import { Outputs } from "./outputs.js" */
/** @import { Progress, Verification } from "../types.js" */

/** @type {(count: number, noun: string) => string} */
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** How long `verify` looks for what a protocol with a wrong predicate does compute. */
const SECONDS_FOR_INFERENCE = 3;

/** @type {Record<Progress["phase"], string>} */
const PHASES = {
  smallInputs: "trying small inputs",
  termination: "proving termination",
  consensus: "proving consensus",
  correctness: "proving correctness",
  safety: "proving safety",
  counterexample: "looking for a counterexample",
  stages: "building a stage graph",
  guessing: "guessing the predicate",
};

/** @param {Progress} progress */
const describe = ({ phase, solverCalls }) => `${PHASES[phase]}, ${counted(solverCalls, "solver call")}`;

/** @type {Command["writes"]} */
const writes = (flags) => ({
  out: kinds.report(flags),
  certificate: kinds.CERTIFICATE,
  smt: kinds.SMT,
  latex: kinds.PROOF,
});

/**
 * @param {string} file
 * @param {Verification} result
 * @param {Flags} flags
 * @param {Outputs} outputs
 */
function report(file, { certificate: _, explanation, proof, expandedClaim, ...result }, flags, outputs) {
  if (result.failedToStart) throw new Error(result.reason);
  const label = result.params && !result.allParams ? `${file}, ${describeParams(result.params)}` : file;
  warn(label, result.warnings);
  if (flags.json)
    return outputs.sayJson({ file, ...result, ...(flags.explain && { expandedClaim, explanation, proof }) });
  const { verdict, states, transitions, seconds, summary, checks, counterexample } = result;
  const size = result.allParams ? "all values" : `${counted(states, "state")}, ${counted(transitions, "transition")}`;
  outputs.say(`${label}: ${verdict} (${size}, ${seconds.toFixed(2)} s)`, `  ${summary}`);
  for (const { line, status, summary, counterexample: run } of result.lemmas ?? []) {
    if (status === "proved") outputs.say(`  ${summary}`);
    if (run) outputs.say(`  The lemma on line ${line} is false:`, ...describeRuns(run).map((step) => `  ${step}`));
  }
  if (result.nextStep) outputs.say(`  Next step: ${result.nextStep.question}`);
  if (result.nextStep?.candidate) outputs.say(`  ${result.nextStep.candidate.summary}`);
  if (result.nextEffort) outputs.say(`  To try harder, add --effort ${result.nextEffort}.`);
  if (flags.explain && expandedClaim) outputs.say(`  The claim, expanded: ${expandedClaim}`);
  if (flags.ws3)
    outputs.say(`  LayeredTermination: ${checks.layeredTermination}. StrongConsensus: ${checks.strongConsensus}.`);
  if (flags.ws3 && verdict === "verified" && [checks.layeredTermination, checks.strongConsensus].includes("fails"))
    outputs.say("  So the paper's method alone could not prove this protocol. It is correct all the same.");
  if (counterexample) outputs.say(...describeRuns(counterexample));
  if (flags.explain && proof) outputs.say("", proof.text.trimEnd().replace(/^(?=.)/gm, "  "));
  if (result.techniques) outputs.say("", ...describeTechniques(result.techniques));
}

/**
 * Writes the files that were asked for, if there is a proof.
 * @param {{ file: string, source: Uint8Array, options: import("../types.js").ReadOptions }} protocol
 * @param {import("../types.js").Source | undefined} certificate
 * @param {Flags} flags
 * @param {Outputs} outputs
 */
async function saveProof({ file, source, options }, certificate, flags, outputs) {
  if (!certificate)
    return warn(file, flags.certificate || flags.smt || flags.latex ? ["There is no proof, so none is written."] : []);
  if (typeof certificate === "string") await outputs.write("certificate", certificate);
  if (!flags.smt) return;
  await outputs.write(
    "smt",
    await withClock(file, (control) => api.smtLib(source, certificate, { ...options, ...control })),
  );
}

/** @type {Command} */
export const verify = {
  operands: "FILE...",
  count: [1, Infinity],
  does: "Proves each file's predicate or goals, or well-specification where it has none.",
  flags: [
    "json",
    "ws3",
    "engine",
    "effort",
    ...READ_FLAGS,
    "all-params",
    "jobs",
    "exercise",
    "timeout",
    "certificate",
    "smt",
    "latex",
    "explain",
    "verbose",
    ...OUT_FLAGS,
  ],
  writes,
  async run(files, flags, outputs) {
    if (files.length > 1 && (flags.certificate || flags.smt || flags.latex))
      throw new UsageError("--certificate, --smt and --latex take one FILE.");
    const { ws3, engine, verbose, effort, jobs, allParams, ranges } = flags;
    const explain = flags.explain || flags.latex !== undefined;
    if (ranges && !allParams && (flags.certificate || flags.smt || flags.latex))
      throw new UsageError("--certificate, --smt and --latex take one value of each parameter, or --all-params.");
    if (allParams && (ws3 || engine === "paper"))
      throw new UsageError("--ws3 and --engine paper are for one value of each parameter, and not for --all-params.");
    const options = { ...(await readOptions(flags)), ws3, engine, explain, verbose, effort };

    /** @param {string} file */
    async function verifyFile(file) {
      const source = await read(file);
      if (ranges && !allParams) {
        const protocol = { file, source, options: { ...options, ranges, jobs } };
        return verifyRanges(protocol, (result) => report(file, result, flags, outputs), outputs);
      }
      const result = await withProgress(file, describe, (control) => api.verify(source, { ...options, ...control }));
      report(file, result, flags, outputs);
      await saveProof({ file, source, options }, result.certificate, flags, outputs);
      if (result.proof) await outputs.write("latex", result.proof.latex);
      const timeout = Math.min(SECONDS_FOR_INFERENCE, (flags.timeout ?? Infinity) - result.seconds);
      if (result.counterexample?.fault === "wrongOutput" && !result.allParams && !flags.json && timeout > 0) {
        const found = await withProgress(file, describe, (control) =>
          api.infer(source, { ...options, ...control, timeout, explain: false, verbose: false, effort: 1 }),
        );
        if (found.proved) outputs.say(`  What it does compute, with proof: ${found.predicate}`);
      }
      return EXIT[result.verdict];
    }

    /** @type {number[]} */
    const codes = [];
    for (const file of files) {
      if (!interruption.aborted)
        codes.push(await verifyFile(file).catch((error) => reportBadInput(file, error, outputs)));
    }
    return worstOf(codes);
  },
};

/** @type {Command} */
export const infer = {
  operands: "FILE",
  count: [1, 1],
  does: "Finds the predicate that the protocol computes, and proves it.",
  flags: ["json", "precondition", "param", "effort", "timeout", "certificate", "explain", "verbose", ...OUT_FLAGS],
  writes,
  async run([file], flags, outputs) {
    const [source, options] = [await read(file), await readOptions(flags)];
    const result = await withProgress(file, describe, (control) =>
      api.infer(source, {
        ...options,
        ...control,
        explain: flags.explain,
        verbose: flags.verbose,
        effort: flags.effort,
      }),
    );
    if (result.predicate && !flags.json)
      outputs.say(result.proved ? result.predicate : `Unproved guess: ${result.predicate}`);
    report(file, result, flags, outputs);
    await saveProof({ file, source, options }, result.certificate, flags, outputs);
    return EXIT[result.verdict];
  },
};

/** @type {Command} */
export const check = {
  operands: "FILE CERTIFICATE",
  count: [2, 2],
  does: "Checks a saved proof against the protocol. Exits with 0 if it holds, and with 1 if not.",
  flags: ["json", ...READ_FLAGS, "all-params", "exercise", "timeout", "smt", ...OUT_FLAGS],
  writes,
  async run([file, path], flags, outputs) {
    const [source, options] = [await read(file), await readOptions(flags)];
    const certificate = await read(path);
    const { valid, message, warnings } = await withClock(file, (control) =>
      api.check(source, certificate, { ...options, ...control }),
    );
    warn(file, warnings);
    if (flags.json) outputs.sayJson({ file, valid, message, warnings });
    else outputs.say(`${file}: ${message}`);
    await saveProof({ file, source, options }, valid ? certificate : undefined, flags, outputs);
    return valid === null ? EXIT.unknown : EXIT[valid ? "verified" : "refuted"];
  },
};
