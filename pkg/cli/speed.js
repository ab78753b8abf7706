// speed: a proved bound for all inputs, or exact times for some.
import * as api from "../node.js";
import { describeCounts } from "../results.js";
import { OUT_FLAGS, READ_FLAGS, UsageError } from "./arguments.js";
import { read, readOptions, refuseInputs } from "./files.js";
import * as kinds from "./kinds.js";
import { EXIT, warn } from "./messages.js";
import { grouped, withProgress } from "./progress.js";

/** @import { ExactSpeed, Expectation, SpeedBound, SpeedProgress } from "../types.js" */

/** @param {SpeedProgress} at */
const describe = (at) =>
  "aim" in at ? `trying ${at.aim}` : `${grouped(at.agents)} agents, ${grouped(at.configurations)} configurations`;

/**
 * @param {number | null} value
 * @param {number | null} log10 for a value past the range of floats
 */
const shown = (value, log10) => (value === null ? `10^${log10?.toFixed(1)}` : value === 0 ? "0" : value.toPrecision(4));

/**
 * @param {Expectation} row
 * @param {boolean} [hasRates]
 */
function describeSize(
  { agents, input, interactions, log10Interactions, parallelTime, log10Time, probability },
  hasRates,
) {
  const time = hasRates
    ? `time ${shown(parallelTime, log10Time)}`
    : `${shown(interactions, log10Interactions)} interactions`;
  const chance = probability === null || probability === 1 ? "" : ` with probability ${shown(probability, null)}`;
  const given = describeCounts(input) && `, for ${describeCounts(input)}`;
  return `  ${agents} agents: ${probability === 0 ? "never" : time + chance}${given}`;
}

/** @param {SpeedBound} result */
const describePhase = ({ phase }) =>
  phase ? [`  ${phase.description}`, ...phase.rules.map((rule) => `    ${rule}`)] : [];

/** @type {import("./arguments.js").Command} */
export const speed = {
  operands: "FILE [--input A=6,B=5 | --up-to N]",
  count: [1, 1],
  does: "Proves an upper bound on the expected interactions, or works them out exactly for some inputs.",
  flags: ["input", "up-to", "until", "memory", "json", "certificate", ...READ_FLAGS, "timeout", ...OUT_FLAGS],
  writes: (flags) => ({ out: kinds.report(flags), certificate: kinds.CERTIFICATE }),
  async run([file], flags, outputs) {
    const { input, upTo, until, memory: megabytes } = flags;
    if (input && upTo) throw new UsageError("Choose one of --input and --up-to.");
    if ((input || upTo || until) && flags.certificate)
      throw new UsageError("--certificate is for the bound, which speed proves without --input, --up-to and --until.");
    const source = await read(file);
    const options = { ...(await readOptions(flags)), input: input?.join(","), upTo, megabytes, until };
    if (until !== undefined && !input && !upTo)
      await refuseInputs(source, options, "--until needs one of --input and --up-to.");

    /** @type {Partial<SpeedBound & ExactSpeed> & { summary: string, warnings: string[] }} */
    const found = await withProgress(file, describe, (control) => api.speed(source, { ...options, ...control }));
    const { certificate, ...result } = found;
    warn(file, result.warnings);
    if (flags.json) outputs.sayJson({ file, ...result });
    else {
      const details = result.bound
        ? describePhase(/** @type {SpeedBound} */ (result))
        : (result.sizes ?? []).map((row) => describeSize(row, result.hasRates));
      outputs.say(
        `${file}: speed: ${result.summary}`,
        ...details,
        ...(result.growth ? [`  ${result.growth.summary}`] : []),
      );
    }

    if (certificate) await outputs.write("certificate", certificate);
    else if (flags.certificate) warn(file, ["There is no proof, so none is written."]);
    return result.reason ? EXIT.unknown : 0;
  },
};
