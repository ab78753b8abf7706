// publish and grade: the commands for a course.
import { openAsBlob } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { join, resolve, sep } from "node:path";
import { createApi } from "../api.js";
import { forSpreadsheets } from "../csv.js";
import { InputError, StoppedError } from "../errors.js";
import * as api from "../node.js";
import { createRuntime } from "../node-runtime.js";
import { OUT_FLAGS, UsageError } from "./arguments.js";
import { cause, read } from "./files.js";
import { GRADES, HANDOUTS } from "./kinds.js";
import { warn } from "./messages.js";
import { interruption, withClock, withProgress } from "./progress.js";
import { printable, toStderr } from "./streams.js";

/** @import { Command } from "./arguments.js" */

/**
 * A zip file, or all that lies below a folder but the given files.
 * @param {string} path
 * @param {string[]} others
 * @returns {Promise<Blob | import("../course/zip.js").Entry[]>}
 */
async function submissions(path, others) {
  if ((await stat(path).catch(() => undefined))?.isFile()) return openAsBlob(path);
  const names = await readdir(path, { recursive: true }).catch((error) => {
    throw new UsageError(`${path} cannot be read as a folder or a zip file: ${cause(error)}.`);
  });
  const excluded = others.map((other) => resolve(other));
  /** @param {string} name */
  async function entry(name) {
    const found = await stat(join(path, name)).catch(() => undefined);
    if (excluded.includes(resolve(path, name)) || (found && !found.isFile() && !found.isDirectory())) return [];
    const ending = found?.isDirectory() ? "/" : "";
    return [{ path: name.replaceAll(sep, "/") + ending, size: found?.size ?? 0, read: () => read(join(path, name)) }];
  }
  return (await Promise.all(names.sort().map(entry))).flat();
}

/** @type {Command} */
export const grade = {
  operands: "EXERCISE FOLDER|ZIP",
  count: [2, 2],
  does: "Verifies every file in the folder or zip against the exercise, and prints CSV. Each gets 60 s.",
  flags: ["by-student", "timeout", "jobs", ...OUT_FLAGS],
  writes: () => ({ out: GRADES }),
  async run([path, folder], { out, byStudent, timeout, jobs = availableParallelism() }, outputs) {
    const [{ parseExercise }, { gradeAll }] = await Promise.all([
      import("../course/api.js"),
      import("../course/grade.js"),
    ]);
    const { plain, decode } = createRuntime();
    const exercise = await decode(await read(path));
    warn(path, (await parseExercise(plain, exercise).finally(() => plain.close())).warnings);
    const answers = await submissions(folder, out ? [path, out] : [path]);

    const what = byStudent ? "students" : "submissions";
    const describe = (/** @type {{ done: number, total: number }} */ at) =>
      `${at.done} of ${at.total} ${what} are graded`;
    const verifiers = Array.from({ length: jobs }, () => createApi(createRuntime()).verify);
    const { rows, csv } = await withProgress(folder, describe, (control) =>
      gradeAll({ verifiers, decode }, exercise, answers, { byStudent, timeout, ...control }),
    ).catch((error) => {
      throw error instanceof InputError
        ? new UsageError(printable(`${folder}: ${error.diagnostics[0].message}`))
        : error;
    });

    outputs.print(outputs.isSaved ? forSpreadsheets(csv) : csv);
    toStderr(`${rows.filter((row) => row.verdict === "verified").length} of ${rows.length} ${what} are verified.\n`);
    return 0;
  },
};

/** @type {Command} */
export const publish = {
  operands: "EXERCISE [START] --as link|embed|html|scorm",
  count: [1, 2],
  does: "Makes what students get from an exercise and a starting text.",
  flags: ["as", "site", "param", ...OUT_FLAGS],
  writes: ({ as = "link" }) => ({ out: HANDOUTS[as] }),
  async run([path, startPath], { as, site, params, out = "-" }, outputs) {
    if (!as) throw new UsageError("publish needs one of --as link, embed, html and scorm.");
    if (!site && (as === "link" || as === "embed"))
      throw new UsageError(`--as ${as} needs --site, the address of a hosted Flockproof.`);
    if (as === "scorm" && out === "-") throw new UsageError("A SCORM package is a zip file, and needs --out FILE.");
    const [exercise, start] = [await read(path), startPath ? await read(startPath) : ""];
    const options = { as, site, start, params };
    const { content, warnings } = await withClock(path, ({ stop }) =>
      api.publish(exercise, { ...options, signal: stop }),
    ).catch((error) => {
      throw interruption.aborted ? new StoppedError("Interrupted.", 0) : error;
    });
    warn(path, warnings);
    if (typeof content === "string") outputs.print(`${content.trimEnd()}\n`);
    else await outputs.write("out", content);
    return 0;
  },
};
