// Lists the files of an archive of answers and of the archives inside it, within limits.
import { InputError, messageOf } from "../errors.js";
import { listZip } from "./zip.js";

/** @import { Entry } from "./zip.js" */
/** @typedef {{ entries: number, megabytes: number }} Limits */

/** For everything together. */
const WHOLE = { entries: 20_000, megabytes: 256 };
/** For one archive inside another, so that no student can use up what the others need. */
const NESTED = { entries: 2_000, megabytes: 32 };
const MOST_NESTING = 3;

/** What students hand in beside an answer. It is never unpacked. */
const ATTACHMENT =
  /\.(pdf|png|jpe?g|gif|heic|webp|svg|bmp|tiff?|docx?|odt|pages|pptx?|xlsx?|mp[34]|mov|exe|7z|rar|tar|t?gz)$/i;

/** @param {string} path */
export const isHidden = (path) => /(^|[\\/])(\.|__MACOSX)/.test(path);
/** @param {Entry} entry */
export const isFolder = ({ path }) => path.endsWith("/");
/** @param {Entry} entry */
export const mayBeAnswer = (entry) => !isFolder(entry) && !isHidden(entry.path) && !ATTACHMENT.test(entry.path);

/** @param {unknown} error */
export const firstLineOf = (error) => messageOf(error).split("\n")[0];

/**
 * Throws as soon as the entries pass the limits, before any is unpacked.
 * @param {AsyncIterable<Entry> | Entry[]} entries
 * @param {Limits} limits
 * @param {(entry: Entry) => boolean} isRead
 */
async function within(entries, limits, isRead) {
  const list = [];
  let megabytes = 0;
  for await (const entry of entries) {
    if (list.push(entry) > limits.entries)
      throw new Error(`It has more than ${limits.entries} entries, which is the limit.`);
    if (isRead(entry)) megabytes += entry.size / 1e6;
    if (megabytes > limits.megabytes) {
      throw new Error(
        `With ${entry.path} it unpacks to more than ${Math.floor(limits.megabytes)} MB, which is the limit.`,
      );
    }
  }
  return { list, megabytes };
}

/**
 * @param {AsyncIterable<Entry> | Entry[]} entries
 * @param {(entry: Entry) => boolean} isRead
 */
function outermost(entries, isRead) {
  return within(entries, WHOLE, isRead).catch((error) =>
    Promise.reject(InputError.about("answers", firstLineOf(error))),
  );
}

/**
 * The visible files, with nothing opened.
 * @param {Uint8Array | Blob | Entry[]} answers
 */
export async function listFiles(answers) {
  const isFile = (/** @type {Entry} */ entry) => !isFolder(entry) && !isHidden(entry.path);
  const list = Array.isArray(answers) ? answers : (await outermost(listZip(answers), isFile)).list;
  return list.filter(isFile).sort((a, b) => (a.path < b.path ? -1 : 1));
}

/**
 * The visible files and folders, with each inner zip as a folder. One that cannot be opened stays a file, whose `read`
 * says why.
 * @param {Uint8Array | Blob | Entry[]} answers
 * @param {() => void} check throws if the work is to end
 */
export async function listDeeply(answers, check) {
  const top = await outermost(Array.isArray(answers) ? answers : listZip(answers), mayBeAnswer);
  const used = { entries: top.list.length, megabytes: top.megabytes };

  /**
   * @param {Entry} zip
   * @param {number} depth
   * @param {Limits} left of what the outermost inner archive may hold
   */
  async function open(zip, depth, left) {
    if (depth > MOST_NESTING)
      throw new Error(`Archives are nested more than ${MOST_NESTING} deep, which is the limit.`);
    const limits = {
      entries: Math.min(left.entries, WHOLE.entries - used.entries),
      megabytes: Math.min(left.megabytes, WHOLE.megabytes - used.megabytes),
    };
    const { list, megabytes } = await within(listZip(await zip.read()), limits, mayBeAnswer);
    used.entries += list.length;
    used.megabytes += megabytes;
    left.entries -= list.length;
    left.megabytes -= megabytes;
    return [{ ...zip, path: "" }, ...list].map((entry) => ({ ...entry, path: `${zip.path}/${entry.path}` }));
  }

  /**
   * @param {Entry[]} entries
   * @param {number} depth
   * @param {Limits} [left]
   * @returns {Promise<Entry[]>}
   */
  async function expand(entries, depth, left) {
    const all = [];
    for (const entry of entries) {
      check();
      if (!mayBeAnswer(entry) || !/\.zip$/i.test(entry.path)) {
        all.push(entry);
        continue;
      }
      const limits = left ?? { ...NESTED };
      const failed = (/** @type {unknown} */ error) =>
        void all.push({ ...entry, size: 0, read: () => Promise.reject(error) });
      const inner = await open(entry, depth, limits).catch(failed);
      all.push(...(await expand(inner ?? [], depth + 1, limits)));
    }
    return all;
  }

  // A student whose files are all hidden still has a folder.
  const visible = (/** @type {Entry} */ entry) => ({
    ...entry,
    path: entry.path.replace(/(^|\/)(\.|__MACOSX).*/s, "$1"),
  });
  return (await expand(top.list, 1)).map(visible).filter(({ path }) => path !== "");
}
