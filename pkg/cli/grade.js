// Grades a folder of submissions against an exercise.
import { readdir, stat } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { join, resolve } from "node:path";
import { createApi } from "../api.js";
import { forSpreadsheets, toCsv } from "../csv.js";
import { createRuntime } from "../node-runtime.js";
import { OUT_FLAGS, UsageError } from "./arguments.js";
import { cause, read } from "./files.js";
import { GRADES } from "./kinds.js";
import { describeCounts } from "./messages.js";
import { withProgress } from "./progress.js";
import { toStderr } from "./streams.js";

const DEFAULT_SECONDS = 60;
const COLUMNS = ["file", "verdict", "states", "transitions", "seconds", "counterexample", "message"];

/**
 * All files below the folder, by name, leaving out hidden ones and the given ones.
 * @param {string} folder
 * @param {string[]} others
 */
async function submissions(folder, others) {
  const names = await readdir(folder, { recursive: true }).catch((error) => {
    throw new UsageError(`${folder} cannot be read as a folder: ${cause(error)}.`);
  });
  const excluded = others.map((path) => resolve(path));
  const visible = names
    .filter((name) => !/(^|[\\/])(\.|__MACOSX)/.test(name) && !excluded.includes(resolve(folder, name)))
    .sort();
  const kinds = await Promise.all(visible.map((name) => stat(join(folder, name)).catch(() => undefined)));
  return visible.filter((_, at) => kinds[at]?.isFile() ?? true);
}

/**
 * The cells of a submission's row, after its name.
 * @param {import("../types.js").Api} api
 * @param {string} path
 * @param {import("../types.js").VerifyOptions} options
 */
async function judge({ verify }, path, options) {
  if (options.stop?.aborted) return ["unknown", "", "", "", "", "It was not graded, since the run was interrupted."];
  try {
    const { verdict, states, transitions, seconds, counterexample, summary } = await verify(await read(path), options);
    const input = counterexample ? describeCounts(counterexample.input) : "";
    return [verdict, states, transitions, seconds.toFixed(2), input, summary];
  } catch (error) {
    return ["error", "", "", "", "", String(error instanceof Error ? error.message : error).split("\n")[0]];
  }
}

/** @type {import("./arguments.js").Command} */
export const grade = {
  operands: "EXERCISE FOLDER",
  count: [2, 2],
  does: `Verifies every file in the folder against the exercise, and prints CSV. Each gets ${DEFAULT_SECONDS} s.`,
  flags: ["timeout", "jobs", ...OUT_FLAGS],
  writes: () => ({ out: GRADES }),
  async run([path, folder], { out, timeout = DEFAULT_SECONDS, jobs = availableParallelism() }, outputs) {
    const { plain, decode } = createRuntime();
    const exercise = await decode(await read(path));
    await plain.run("readExercise", { source: exercise }).finally(() => plain.close());
    const names = await submissions(folder, out ? [path, out] : [path]);
    if (names.length === 0) throw new UsageError(`${folder} holds no submissions.`);

    /** @type {(string | number)[][]} */
    const rows = [];
    const waiting = names.entries();
    const describe = (/** @type {number} */ done) => `${done} of ${names.length} submissions are graded`;
    await withProgress(folder, describe, ({ stop, onProgress }) => {
      let done = 0;
      async function work() {
        const api = createApi(createRuntime());
        for (const [at, name] of waiting) {
          rows[at] = [name, ...(await judge(api, join(folder, name), { exercise, timeout, stop }))];
          onProgress(++done);
        }
      }
      onProgress(done);
      return Promise.all(Array.from({ length: Math.min(jobs, names.length) }, work));
    });

    const csv = toCsv([COLUMNS, ...rows]);
    outputs.print(outputs.isSaved ? forSpreadsheets(csv) : csv);
    toStderr(`${rows.filter((row) => row[1] === "verified").length} of ${rows.length} submissions are verified.\n`);
    return 0;
  },
};
