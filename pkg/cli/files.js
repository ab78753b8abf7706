// Finds and reads the files that a command names.
import { createReadStream, existsSync } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { isAbsolute } from "node:path";
import { InputError } from "../errors.js";
import { parse } from "../node.js";
import { UsageError } from "./arguments.js";

/** The engine refuses a file past this size, so there is no need to read further. */
const MOST_BYTES = 100_000_000;

/** @type {Record<string, string>} */
const CAUSES = {
  ENOENT: "there is no such file or folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  ENOSPC: "the disk is full",
  EPIPE: "its reader has closed it",
};

/** @param {any} error */
export const cause = (error) => CAUSES[error.code] ?? error.message;

/**
 * `-` is standard input.
 * @param {string} path
 * @returns {Promise<Uint8Array>}
 */
export async function read(path) {
  const chunks = [];
  let length = 0;
  try {
    // Reading a file at once spares a copy.
    const file = path === "-" ? undefined : await stat(path);
    if (file?.isFile() && file.size <= MOST_BYTES) return await readFile(path);
    for await (const chunk of path === "-" ? process.stdin : createReadStream(path, { highWaterMark: 1 << 22 })) {
      chunks.push(chunk);
      length += chunk.length;
      if (length > MOST_BYTES) break;
    }
  } catch (error) {
    throw InputError.about("file", `${path} cannot be read: ${cause(error)}.`);
  }
  return Buffer.concat(chunks);
}

/**
 * Expands `*`, `?` and `[...]` where the shell has not, as on Windows. A pattern that matches nothing stays as it is.
 * @param {string[]} operands
 */
export async function expandPatterns(operands) {
  /** @param {string} operand */
  async function expand(operand) {
    if (!/[*?[]/.test(operand) || existsSync(operand)) return [operand];
    const { glob } = await import("tinyglobby");
    // Folders have names such as "Sheet 1 (2026)", which the library would take for a group.
    const pattern = (process.platform === "win32" ? operand.replaceAll("\\", "/") : operand).replace(
      /[(){}|]|^!/g,
      "\\$&",
    );
    const paths = await glob(pattern, { absolute: isAbsolute(operand), onlyFiles: false, expandDirectories: false });
    return paths.length > 0 ? paths.sort() : [operand];
  }
  return (await Promise.all(operands.map(expand))).flat();
}

/** @param {import("./arguments.js").Flags} flags */
export async function readOptions({ predicate, precondition, params, ranges, allParams, exercise, timeout }) {
  return {
    predicate,
    precondition,
    params,
    ranges,
    allParams,
    timeout,
    exercise: exercise === undefined ? undefined : await read(exercise),
  };
}

/**
 * For a command that was given no input, which only a protocol without inputs can do without.
 * @param {Uint8Array} source
 * @param {import("../types.js").ReadOptions} options
 * @param {string} advice
 */
export async function refuseInputs(source, options, advice) {
  const { inputs } = await parse(source, options);
  if (Object.keys(inputs).length > 0) throw new UsageError(advice);
}
