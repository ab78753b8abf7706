// Where a command's documents go. No file is replaced by accident, and none is left half written.
import { randomUUID } from "node:crypto";
import { access, constants, open, readFile, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { UsageError } from "./arguments.js";
import { cause } from "./files.js";
import { isFile, printable, toStderr, toStdout } from "./streams.js";

/** @import { Flags } from "./arguments.js" */
/** @import { Kind } from "./kinds.js" */
/** @typedef {"out" | "certificate" | "smt" | "latex"} Flag */

/** A larger file is not read to see whether it is an earlier output. */
const MOST_BYTES = 500_000_000;

/** @param {string} path */
const statIfThere = (path) => stat(path).catch(() => undefined);

/**
 * The file that a path leads to, through any links, whether it exists or not.
 * @param {string} path
 */
const target = (path) =>
  realpath(path).catch(async () =>
    join(await realpath(dirname(path)).catch(() => resolve(dirname(path))), basename(path)),
  );

/**
 * The same for all paths of one file.
 * @param {string} path
 */
async function identity(path) {
  if (path === "-") return path;
  const file = await statIfThere(path);
  return file?.isFile() && file.ino !== 0 ? `${file.dev} ${file.ino}` : target(path);
}

/**
 * @param {string} path
 * @param {unknown} error
 */
const unwritable = (path, error) => new UsageError(`${path} cannot be written: ${cause(error)}.`);

/**
 * @param {string} path
 * @param {Kind} kind
 * @param {boolean} [force]
 */
async function checkWritable(path, kind, force) {
  const file = await statIfThere(path);
  if (file?.isDirectory()) throw unwritable(path, { code: "EISDIR" });
  await access(file ? path : dirname(path), constants.W_OK).catch((error) => Promise.reject(unwritable(path, error)));
  if (force || !file?.isFile() || file.size === 0) return;
  const text = file.size > MOST_BYTES ? "" : await readFile(path, "utf8").catch(() => "");
  if (!kind.matches(text.replace(/^\ufeff/, ""))) {
    throw new UsageError(
      `${path} exists, and is no earlier ${kind.name}. Choose another name, or add --force to replace it.`,
    );
  }
}

/**
 * Writes a file beside the target, and gives it the target's name once it is whole.
 * @param {string} path
 * @param {string | Uint8Array} text
 */
async function replace(path, text) {
  const old = await statIfThere(path);
  // A device or a pipe must stay what it is.
  if (old && !old.isFile()) return writeFile(path, text);
  const final = await target(path);
  const temporary = join(dirname(final), `.flockproof-${randomUUID()}.tmp`);
  try {
    const file = await open(temporary, "wx", old?.mode);
    await file
      .writeFile(text)
      .then(() => file.sync())
      .finally(() => file.close());
    await rename(temporary, final);
  } finally {
    await rm(temporary, { force: true });
  }
}

export class Outputs {
  #kinds;
  #flags;
  /** What has been printed for `--out`. */
  #printed = "";

  /**
   * @param {Partial<Record<Flag, Kind>>} kinds
   * @param {Flags} flags
   */
  constructor(kinds, flags) {
    this.#kinds = kinds;
    this.#flags = flags;
  }

  /**
   * Checks every path before any work is done.
   * @param {Partial<Record<Flag, Kind>>} kinds what the command writes for each flag
   * @param {Flags} flags
   * @param {string[]} inputs files that are never replaced
   */
  static async claim(kinds, flags, inputs) {
    const read = await Promise.all(inputs.filter((path) => path !== "-").map(identity));
    /** @type {Map<string, string>} */
    const taken = new Map(flags.json && flags.out === undefined ? [["-", "json"]] : []);
    for (const [flag, kind] of Object.entries(kinds)) {
      const path = flags[/** @type {Flag} */ (flag)];
      if (path === undefined) continue;
      if (path === "") throw new UsageError(`--${flag} needs the name of a file, or - for standard output.`);
      const file = await identity(path);
      if (read.includes(file)) throw new UsageError(`${path} is an input of this command, and is not overwritten.`);
      if (taken.has(file)) {
        throw new UsageError(
          `--${taken.get(file)} and --${flag} would both write to ${path === "-" ? "standard output" : path}.`,
        );
      }
      taken.set(file, flag);
      if (path !== "-") await checkWritable(path, kind, flags.force);
    }
    return new Outputs(kinds, flags);
  }

  get isJson() {
    return Boolean(this.#flags.json);
  }

  /** Whether the main document goes to standard output, or would if no other did. */
  get #isPrinted() {
    return (this.#flags.out ?? "-") === "-";
  }

  /** Whether the main document ends up in a file, be it through the shell. */
  get isSaved() {
    return !this.#isPrinted || isFile(1);
  }

  /**
   * Adds to the main document. It makes way for another one on standard output.
   * @param {string} text
   */
  print(text) {
    if (!this.#isPrinted) this.#printed += text;
    else if ([this.#flags.certificate, this.#flags.smt, this.#flags.latex].includes("-")) toStderr(text);
    else toStdout(text);
  }

  /** @param {string[]} lines */
  say(...lines) {
    this.print(`${printable(lines.join("\n"))}\n`);
  }

  /** @param {object} value */
  sayJson(value) {
    this.print(`${JSON.stringify(value)}\n`);
  }

  /**
   * @param {Flag} flag
   * @param {string | Uint8Array} text
   */
  async write(flag, text) {
    const [path, kind] = [this.#flags[flag], this.#kinds[flag]];
    if (path === undefined || kind === undefined) return;
    if (path === "-") return toStdout(text);
    // A job can take hours, in which somebody may have saved a file there.
    await checkWritable(path, kind, this.#flags.force);
    await replace(path, text).catch((error) => Promise.reject(unwritable(path, error)));
  }

  /** A command that printed nothing leaves its file alone. */
  async finish() {
    if (this.#printed) await this.write("out", this.#printed);
  }
}
