// Grades answers against an exercise, one row a file or one row a student.
import { toCsv } from "../csv.js";
import { InputError } from "../errors.js";
import { describeCounts } from "../results.js";
import { readings } from "./answers.js";
import { firstLineOf, isFolder, listDeeply, listFiles, mayBeAnswer } from "./archive.js";
import { groupByStudent } from "./students.js";

/** @import { Api, Answers, Grade, GradeOptions, Grades } from "../types.js" */
/** @import { Entry } from "./zip.js" */

const DEFAULT_SECONDS = 60;
const MOST_ANSWER_BYTES = 20_000_000;
const COLUMNS = /** @type {const} */ ([
  "file",
  "verdict",
  "states",
  "transitions",
  "seconds",
  "counterexample",
  "message",
]);
const STUDENT_COLUMNS = /** @type {const} */ (["student", "id", "points"]);
/** The best first. */
const VERDICTS = ["verified", "unknown", "refuted", "error"];
const POINTS = { verified: 1, unknown: null, refuted: 0, error: 0 };

/** @type {(file: string, verdict: Grade["verdict"], message: string) => Grade} */
const ungraded = (file, verdict, message) => ({
  file,
  verdict,
  states: null,
  transitions: null,
  seconds: null,
  counterexample: "",
  message,
});

/** @param {Grade[]} grades the first wins a tie */
const best = (grades) => grades.toSorted((a, b) => VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict))[0];

/** Grades with one prover. */
class Marker {
  #verify;
  #decode;
  #options;

  /**
   * @param {Api["verify"]} verify
   * @param {(bytes: Uint8Array) => Promise<string>} decode
   * @param {import("../types.js").VerifyOptions} options
   */
  constructor(verify, decode, options) {
    this.#verify = verify;
    this.#decode = decode;
    this.#options = options;
  }

  /**
   * @param {string} file
   * @param {() => Promise<Grade>} work
   */
  async #attempt(file, work) {
    if (this.#options.stop?.aborted)
      return ungraded(file, "unknown", "It was not graded, since the run was interrupted.");
    return work().catch((error) => {
      this.#options.signal?.throwIfAborted();
      return ungraded(file, "error", firstLineOf(error));
    });
  }

  /**
   * @param {string} file
   * @param {string | Uint8Array} source
   * @param {[string, number][]} params
   * @returns {Promise<Grade>}
   */
  async #judge(file, source, params = []) {
    const result = await this.#verify(source, { ...this.#options, params: Object.fromEntries(params) });
    const { verdict, states, transitions, seconds, summary } = result;
    const counterexample = result.counterexample ? describeCounts(result.counterexample.input) : "";
    return { file, verdict, states, transitions, seconds, counterexample, message: summary };
  }

  /** @param {Entry} entry */
  file({ path, read }) {
    return this.#attempt(path, async () => this.#judge(path, await read()));
  }

  /**
   * @param {string} file
   * @param {import("../share.js").Document | string} answer or why there is none
   * @returns {Promise<Grade>}
   */
  async #reading(file, answer) {
    if (typeof answer === "string") return ungraded(file, "error", answer);
    if (answer.text.trim() === "") return ungraded(file, "error", "It is empty.");
    return { ...(await this.#attempt(file, () => this.#judge(file, answer.text, answer.params))), answer };
  }

  /** @param {Entry} entry */
  async #handedIn({ path, size, read }) {
    if (size > MOST_ANSWER_BYTES)
      throw new Error(`It has more than ${MOST_ANSWER_BYTES / 1e6} MB, which is the limit.`);
    const [whole, ...parts] = await readings(path, await this.#decode(await read()));
    const grade = await this.#reading(path, whole);
    if (grade.verdict !== "error" || parts.length === 0) return grade;
    const grades = [];
    for (const part of parts) grades.push(await this.#reading(path, part));
    return best(grades);
  }

  /**
   * @param {import("./students.js").Student} student
   * @returns {Promise<Grade>}
   */
  async student({ student, id, entries }) {
    const isFlock = (/** @type {Entry} */ entry) => Number(/\.flock$/i.test(entry.path));
    const grades = [];
    for (const entry of entries.filter(mayBeAnswer).sort((a, b) => isFlock(b) - isFlock(a))) {
      grades.push(await this.#attempt(entry.path, () => this.#handedIn(entry)));
    }
    const others = entries.filter((entry) => !isFolder(entry));
    const names = others
      .slice(0, 5)
      .map(({ path }) => path.split("/").at(-1))
      .join(", ");
    const grade =
      best(grades) ??
      ungraded(others[0]?.path ?? "", "error", `No readable answer was handed in${names && `, only ${names}`}.`);
    const answers = grades.filter(({ verdict }) => verdict !== "error").length;
    const message = grade.message + (answers > 1 ? ` This is the best of ${answers} answers.` : "");
    return { student, id, points: POINTS[grade.verdict], ...grade, message };
  }
}

/**
 * @param {Answers} answers
 * @returns {Uint8Array | Blob | Entry[]}
 */
export function asEntries(answers) {
  if (answers instanceof Uint8Array || answers instanceof Blob) return answers;
  if (
    !Array.isArray(answers) ||
    !answers.every((file) => typeof file?.name === "string" && file.content !== undefined)
  ) {
    throw InputError.about("answers", "Expected the bytes of a zip file, or a list of { name, content }.");
  }
  return answers.map(({ name, content }) => {
    const blob = new Blob([/** @type {BlobPart} */ (content)]);
    return { path: name, size: blob.size, read: async () => new Uint8Array(await blob.arrayBuffer()) };
  });
}

/**
 * @param {{ verifiers: Api["verify"][], decode: (bytes: Uint8Array) => Promise<string> }} runtime one verifier for each answer at a time
 * @param {string} exercise
 * @param {Uint8Array | Blob | Entry[]} answers
 * @param {GradeOptions} options
 * @returns {Promise<Grades>}
 */
export async function gradeAll({ verifiers, decode }, exercise, answers, options) {
  const { byStudent, signal, stop, timeout = DEFAULT_SECONDS, onProgress } = options;
  /** @type {((marker: Marker) => Promise<Grade>)[]} */
  const jobs = byStudent
    ? groupByStudent(await listDeeply(answers, () => signal?.throwIfAborted()), !Array.isArray(answers)).map(
        (student) => (marker) => marker.student(student),
      )
    : (await listFiles(answers)).map((entry) => (marker) => marker.file(entry));
  if (jobs.length === 0) throw InputError.about("answers", "It holds no submissions.");

  /** @type {Grade[]} */
  const rows = [];
  const waiting = jobs.entries();
  let done = 0;
  /** @param {Api["verify"]} verify */
  async function work(verify) {
    const marker = new Marker(verify, decode, { exercise, timeout, signal, stop });
    for (const [at, job] of waiting) {
      signal?.throwIfAborted();
      rows[at] = await job(marker);
      done++;
      onProgress?.({ done, total: jobs.length });
    }
  }
  onProgress?.({ done, total: jobs.length });
  await Promise.all(verifiers.map(work));

  const columns = [...(byStudent ? STUDENT_COLUMNS : []), ...COLUMNS];
  const cells = (/** @type {Grade} */ row) =>
    columns.map((column) => (column === "seconds" ? row.seconds?.toFixed(2) : row[column]) ?? "");
  return { rows, csv: toCsv([columns, ...rows.map(cells)]) };
}
