// Reads and writes the files that a command names.
import { createReadStream } from "node:fs";
import { readFile, stat, writeFile } from "node:fs/promises";
import { InputError } from "../errors.js";
import { UsageError } from "./arguments.js";

/** The engine refuses a file past this size, so there is no need to read further. */
const MOST_BYTES = 100_000_000;

/** @type {Record<string, string>} */
const CAUSES = { ENOENT: "there is no such file or folder", EISDIR: "it is a folder", EACCES: "permission is denied" };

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
 * @param {string} path
 * @param {string} text
 * @param {string[]} inputs files that must not be overwritten
 */
export async function write(path, text, inputs) {
  const identity = (/** @type {string} */ file) =>
    stat(file).then(
      (it) => it.isFile() && `${it.dev} ${it.ino}`,
      () => false,
    );
  const target = await identity(path);
  if (target && (await Promise.all(inputs.map(identity))).includes(target)) {
    throw new UsageError(`${path} is an input of this command, and is not overwritten.`);
  }
  await writeFile(path, text).catch((error) =>
    Promise.reject(new UsageError(`${path} cannot be written: ${cause(error)}.`)),
  );
}

/** @param {import("./arguments.js").Flags} flags */
export async function readOptions({ predicate, precondition, param = [], exercise, timeout }) {
  const params = Object.fromEntries(param.flat());
  return {
    predicate,
    precondition,
    params,
    timeout,
    exercise: exercise === undefined ? undefined : await read(exercise),
  };
}
