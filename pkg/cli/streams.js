// Standard output and standard error, with a line of progress that gives way to everything else.
import { fstatSync, writeFileSync } from "node:fs";
import { cause } from "./files.js";

const NAMES = { 1: "Standard output", 2: "Standard error" };
const ERASE_LINE = "\r\x1b[K";

let isStatusShown = false;

/**
 * @param {1 | 2} descriptor
 * @param {unknown} error
 */
const failure = (descriptor, error) => new Error(`${NAMES[descriptor]} cannot be written: ${cause(error)}.`);

/** Whether both streams lead to one place, as after `2>&1`. */
function areJoined() {
  const [out, error] = [fstatSync(1), fstatSync(2)];
  return out.dev === error.dev && out.ino === error.ino;
}

// A reader such as `head` may have seen enough, and that does not change the verdict. Any other loss is a failure.
process.stdout.on("error", (error) => {
  if (error.code !== "EPIPE") throw failure(1, error);
});
process.stderr.on("error", (error) => {
  if (error.code !== "EPIPE" || !areJoined()) throw failure(2, error);
});

/** @param {1 | 2} descriptor */
export const isFile = (descriptor) => fstatSync(descriptor).isFile();

/**
 * @param {1 | 2} descriptor
 * @param {string | Uint8Array} text
 */
function write(descriptor, text) {
  showStatus("");
  try {
    // Node's stream for a file takes a short write, as on a disk that fills up, for a whole one.
    if (isFile(descriptor)) writeFileSync(descriptor, text);
    else (descriptor === 1 ? process.stdout : process.stderr).write(text);
  } catch (error) {
    throw failure(descriptor, error);
  }
}

/** @param {string | Uint8Array} text */
export const toStdout = (text) => write(1, text);
/** @param {string} text */
export const toStderr = (text) => write(2, text);

/**
 * Names come from files, so they must not be able to steer a terminal.
 * @param {string} text
 */
export const printable = (text) => text.replace(/[^\P{Cc}\n]/gu, "\ufffd");

/**
 * Replaces the line of progress, on a terminal. The empty text removes it.
 * @param {string} text
 */
export function showStatus(text) {
  if (!process.stderr.isTTY || process.env.TERM === "dumb" || !(text || isStatusShown)) return;
  // A line that wraps could not be erased. Its end is the part that changes.
  const line = printable(text)
    .replaceAll("\n", " ")
    .slice(1 - (process.stderr.columns || 80));
  process.stderr.write(ERASE_LINE + line);
  isStatusShown = text !== "";
}
