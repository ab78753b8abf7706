// The public functions for a course: `grade` and `publish`.
import { InputError } from "../errors.js";
import { encodeFragment, isDocument } from "../share.js";
import { asEntries, gradeAll } from "./grade.js";
import { embedCode, scormPackage, singlePage } from "./publish.js";
import { fileStem, readSheet } from "./tasks.js";

/** @import { Answers, Api, Published, PublishOptions } from "../types.js" */
/** @typedef {import("../api.js").Runtime} Runtime */

/**
 * @param {Runtime} runtime
 * @param {Api["verify"]} verify
 * @param {string[]} exercises
 * @param {Answers} answers
 * @param {import("../types.js").GradeOptions} options
 */
export async function grade({ plain, decode }, verify, exercises, answers, options) {
  const tasks = await readSheet(plain, exercises, { signal: options.signal });
  return gradeAll({ verifiers: [verify], decode }, tasks, asEntries(answers), options);
}

/**
 * The address of a site's folder.
 * @param {PublishOptions["site"]} site
 */
function folderOf(site) {
  try {
    const url = new URL(String(site));
    return new URL(url.pathname.replace(/\/(index\.html)?$|$/, "/"), url);
  } catch {
    throw InputError.about("site", "A link or an iframe needs the whole address of a hosted Flockproof.");
  }
}

/**
 * @param {Runtime} runtime
 * @param {(import("../share.js").Document & { exercise: string })[]} documents each exercise with its starting text
 * @param {Omit<PublishOptions, "start" | "params">} options
 * @returns {Promise<Published>}
 */
export async function publish({ plain, assets }, documents, options) {
  if (!documents.every(isDocument)) throw InputError.about("params", "Expected numbers.");
  const exercises = documents.map(({ exercise }) => exercise);
  const tasks = await readSheet(plain, exercises, options);
  const [first, ...after] = documents.map((it, at) => (it.text.trim() ? it : { ...it, text: tasks[at].skeleton }));
  const shared = { ...first, after };
  const title = options.title ?? (tasks.length > 1 ? "Exercise sheet" : tasks[0].title);
  const handout = { title, shared, tasks: tasks.map(({ title, points }) => ({ title, points })) };
  const warnings = tasks.flatMap((task) => task.warnings.map((it) => (tasks.length > 1 ? `${task.title}: ${it}` : it)));

  async function files() {
    const found = await assets();
    if (!found.extras)
      warnings.push("The site's file extras-*.js was not found, so this copy has no plots and no manual.");
    return found;
  }
  /** @type {Record<string, [string, () => Promise<string | Uint8Array>]>} */
  const makers = {
    link: ["txt", async () => folderOf(options.site).href + (await encodeFragment(shared))],
    embed: ["txt", async () => embedCode(folderOf(options.site), shared)],
    html: ["html", async () => singlePage(handout, await files())],
    scorm: ["zip", async () => scormPackage(handout, await files())],
  };
  if (!Object.hasOwn(makers, options.as))
    throw InputError.about("as", `Expected one of ${Object.keys(makers).join(", ")}.`);
  const [ending, make] = makers[options.as];
  const content = await make();
  options.signal?.throwIfAborted();
  return { name: `${fileStem(title)}.${ending}`, content, warnings };
}
