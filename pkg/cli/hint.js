// hint: the smallest repair of a refuted protocol.
import * as api from "../node.js";
import { OUT_FLAGS, READ_FLAGS } from "./arguments.js";
import { read, readOptions } from "./files.js";
import { report } from "./kinds.js";
import { EXIT, warn } from "./messages.js";
import { grouped, withProgress } from "./progress.js";

/** @param {import("../types.js").HintProgress} progress */
const describe = ({ edits, tried }) =>
  edits === 0 ? "verifying" : `trying ${edits === 1 ? "one edit" : "two edits"}, ${grouped(tried)} candidates so far`;

/** @type {import("./arguments.js").Command} */
export const hint = {
  operands: "FILE",
  count: [1, 1],
  does: "Finds and proves a repair of one or two edits. Exits with 0 if the protocol is then correct, and with 1 if there is none.",
  flags: ["json", ...READ_FLAGS, "exercise", "timeout", ...OUT_FLAGS],
  writes: (flags) => ({ out: report(flags) }),
  async run([file], flags, outputs) {
    const [source, options] = [await read(file), await readOptions(flags)];
    const result = await withProgress(file, describe, (control) => api.hint(source, { ...options, ...control }));
    warn(file, result.warnings);
    if (flags.json) outputs.sayJson({ file, ...result });
    else outputs.say(`${file}: hint: ${result.message}`, ...result.edits.map(({ message }) => `  ${message}`));
    return result.found ? 0 : EXIT[result.verdict];
  },
};
