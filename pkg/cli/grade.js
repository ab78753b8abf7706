// Grades a folder of submissions against an exercise.
import { readdir, stat } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { join, resolve } from "node:path";
import { createApi } from "../api.js";
import { InputError } from "../errors.js";
import { createRuntime } from "../node-runtime.js";
import { UsageError } from "./arguments.js";
import { cause, read, write } from "./files.js";
import { describeCounts } from "./output.js";

const DEFAULT_SECONDS = 60;
const COLUMNS = ["file", "verdict", "states", "transitions", "seconds", "counterexample", "message"];

/**
 * Students choose file names and state names, and a spreadsheet runs a cell that starts like a formula.
 * @param {string | number} value
 */
function cell(value) {
  const text = String(value).replace(/^(?=\s*[=+\-@]|[\t\r])/, "'");
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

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

/** @type {import("./arguments.js").Command} */
export const grade = {
  operands: "EXERCISE FOLDER",
  count: [2, 2],
  does: `Verifies every file in the folder against the exercise, and prints CSV. Each gets ${DEFAULT_SECONDS} s.`,
  flags: ["out", "timeout", "jobs"],
  async run([path, folder], { out, timeout = DEFAULT_SECONDS, jobs = availableParallelism() }) {
    const { plain, decode } = createRuntime();
    const exercise = await decode(await read(path)).catch((error) =>
      Promise.reject(Array.isArray(error) ? new InputError(error) : error),
    );
    await plain.run("readExercise", { source: exercise });
    const names = await submissions(folder, out ? [path, out] : [path]);
    if (names.length === 0) throw new UsageError(`${folder} holds no submissions.`);
    /** @type {(string | number)[][]} */
    const rows = [];
    const waiting = names.entries();
    async function work() {
      const { verify } = createApi(createRuntime());
      for (const [at, name] of waiting) {
        try {
          const result = await verify(await read(join(folder, name)), { exercise, timeout });
          const input = result.counterexample ? describeCounts(result.counterexample.input) : "";
          rows[at] = [
            name,
            result.verdict,
            result.states,
            result.transitions,
            result.seconds.toFixed(2),
            input,
            result.summary,
          ];
        } catch (error) {
          rows[at] = [
            name,
            "error",
            "",
            "",
            "",
            "",
            String(error instanceof Error ? error.message : error).split("\n")[0],
          ];
        }
      }
    }
    await Promise.all(Array.from({ length: Math.min(jobs, names.length) }, work));
    const csv = [COLUMNS, ...rows].map((row) => `${row.map(cell).join(",")}\r\n`).join("");
    // The byte-order mark makes spreadsheets read the file as UTF-8.
    if (out) await write(out, /\P{ASCII}/u.test(csv) ? `\ufeff${csv}` : csv, [path]);
    else process.stdout.write(csv);
    console.error(`${rows.filter((row) => row[1] === "verified").length} of ${rows.length} submissions are verified.`);
    return 0;
  },
};
