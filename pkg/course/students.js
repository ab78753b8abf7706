// Tells from its path whose answer a file is.

/** @import { Entry } from "./zip.js" */
/** @typedef {{ student: string, id: string, entries: Entry[] }} Student */

/** A folder, or in Moodle's flat layout the start of a file's name. */
const MOODLE = /^(.+?)_(\d+)_assignsubmission_/;
/** The name, the user's number, and then the file's number and name, or what was typed or linked. */
const CANVAS = /^(.+?)(?:_late)?_(\d+)_(?:(\d+)_.+\.\w+|(?:text|link)\.html)$/i;

/**
 * The number of folders that only wrap the students, as when a folder was zipped.
 * @param {string[][]} paths
 */
function wrapping(paths) {
  for (let depth = 0; ; depth++) {
    const below = paths.filter((path) => path[depth]);
    const names = new Set(below.map((path) => path[depth]));
    // If the paths never part, there is a single student.
    if (names.size === 0) return 0;
    if (names.size > 1) return depth;
  }
}

/**
 * Canvas numbers each file. If two names share their numbers, as `sheet_1_2_x.flock` and `sheet_1_2_y.flock` do, they
 * are not Canvas's.
 * @param {string[]} names
 */
function canvasNames(names) {
  const matches = [...new Set(names)].flatMap((name) => {
    const match = CANVAS.exec(name);
    return match
      ? [{ name, student: match[1], id: match[2], key: match[3] ? `${match[1]} ${match[2]} ${match[3]}` : name }]
      : [];
  });
  const counts = new Map();
  for (const { key } of matches) counts.set(key, (counts.get(key) ?? 0) + 1);
  return new Map(matches.filter(({ key }) => counts.get(key) === 1).map((match) => [match.name, match]));
}

/**
 * In other layouts than Moodle's and Canvas's, each folder or file at the top is a student.
 * @param {Entry[]} entries
 * @param {boolean} mayBeWrapped whether all may lie in one folder that is no student's
 * @returns {Student[]} by name
 */
export function groupByStudent(entries, mayBeWrapped) {
  const paths = entries.map(({ path }) => path.normalize().split("/"));
  const depth = mayBeWrapped ? wrapping(paths) : 0;
  const canvas = canvasNames(paths.flatMap((path) => path.slice(0, depth + 2)));

  /** @param {string[]} path */
  function onPlatform(path) {
    for (const [at, name] of path.entries()) {
      const [, student, id] = MOODLE.exec(name) ?? [];
      const found = student ? { student, id } : at < depth + 2 && canvas.get(name);
      if (found) return found;
    }
    return undefined;
  }
  const owners = paths.map(onPlatform);
  const exports = new Set(paths.filter((_, at) => owners[at]).map((path) => path[depth]));

  /** @type {Map<string, Student>} */
  const students = new Map();
  for (const [at, path] of paths.entries()) {
    const top = path[depth];
    if (!owners[at] && (!top || (exports.has(top) && path.at(-1) === ""))) continue;
    const ending = path.length === depth + 1 ? /\.\w+$/ : /\.zip$/i;
    const { student, id } = owners[at] ?? { student: top.replace(ending, ""), id: "" };
    const key = `${id} ${student}`;
    if (!students.has(key)) students.set(key, { student, id, entries: [] });
    students.get(key)?.entries.push(entries[at]);
  }
  const { compare } = new Intl.Collator("en", { numeric: true });
  return [...students.values()].sort((a, b) => compare(a.student, b.student) || compare(a.id, b.id));
}
