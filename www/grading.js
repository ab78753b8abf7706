// Grading on the page: gathers the files that were dropped or picked, and runs `grade` on them.
import { createApi } from "../pkg/api.js";
import { InputError } from "../pkg/errors.js";

/** @typedef {{ name: string, content: Blob }} Handed */

/**
 * @param {FileSystemEntry} entry
 * @returns {Promise<Handed[]>}
 */
async function filesBelow(entry) {
  const name = entry.fullPath.slice(1);
  if (entry.isFile) {
    const content = await new Promise((resolve, reject) =>
      /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject),
    );
    return [{ name, content }];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const found = [{ name: `${name}/`, content: new Blob() }];
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return found;
    found.push(...(await Promise.all(batch.map(filesBelow))).flat());
  }
}

/** @param {Iterable<File>} files */
export const picked = async (files) =>
  [...files].map((file) => ({ name: file.webkitRelativePath || file.name, content: file }));

/**
 * The files of a drop, if it is a zip, a folder or several files. Must be called during the event.
 * @param {DataTransfer} drop
 */
export function droppedAnswers({ items, files }) {
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (entries.some(({ isDirectory }) => isDirectory))
    return Promise.all(entries.map(filesBelow)).then((all) => all.flat());
  return files.length > 1 || /\.zip$/i.test(files[0].name) ? picked(files) : undefined;
}

/**
 * One zip or one folder holds the students, and is not itself one.
 * @param {Handed[]} files
 * @returns {import("../pkg/types.js").Answers}
 */
function unwrapped(files) {
  if (files.length === 1 && /^[^/]*\.zip$/i.test(files[0].name)) return files[0].content;
  const [folder] = /^[^/]*\//.exec(files[0]?.name) ?? [];
  const isOneFolder = folder && files.every(({ name }) => name.startsWith(folder));
  return isOneFolder ? files.map(({ name, content }) => ({ name: name.slice(folder.length), content })) : files;
}

export class Grading {
  /** @type {Promise<Handed[]>} */
  answers = Promise.resolve([]);
  #stop = new AbortController();

  /**
   * Returns the function that cancels it.
   * @param {import("../pkg/browser-runtime.js").Runtime} runtime
   * @param {string} exercise
   * @param {import("./page.js").Listener} listener
   */
  start(runtime, exercise, listener) {
    const controller = new AbortController();
    const { signal } = controller;
    this.#stop = new AbortController();
    /** @type {import("./page.js").Listener} */
    const tell = (kind, value) => signal.aborted || listener(kind, value);
    const onProgress = (/** @type {unknown} */ progress) => tell("progress", progress);
    const options = { byStudent: true, signal, stop: this.#stop.signal, onProgress };
    this.answers
      .then((files) => createApi(runtime).grade(exercise, unwrapped(files), options))
      .then(
        (grades) => tell("result", grades),
        (error) => {
          const isArchive = error instanceof InputError && error.diagnostics[0].within === "answers";
          tell("error", `Nothing was graded. ${isArchive ? error.diagnostics[0].message : error.message}`);
        },
      );
    return () => controller.abort();
  }

  stop() {
    this.#stop.abort();
  }
}
