// Share links: `#v1=` and the document as JSON, compressed in the zlib format, whose checksum notices damage.
import { fromBase64, toBase64Url, transform } from "./bytes.js";

const VERSION = 1;
const MOST_BYTES = 20_000_000;

/**
 * @typedef {{ text: string, params: [string, number][], exercise?: string, solution?: string }} Document
 *   A lecturer's `solution` is kept in drafts, and no link holds it.
 */

/**
 * @param {any} value
 * @returns {value is Document}
 */
export function isDocument(value) {
  const isParam = (/** @type {any} */ param) =>
    param?.length === 2 && typeof param[0] === "string" && Number.isSafeInteger(param[1]);
  const hasTexts =
    typeof value?.text === "string" &&
    [value.exercise, value.solution].every((text) => text === undefined || typeof text === "string");
  return hasTexts && Array.isArray(value.params) && value.params.every(isParam);
}

/**
 * The fields that may leave the browser.
 * @param {Document} document
 * @returns {Document}
 */
export const shareable = ({ text, params, exercise }) => ({
  text,
  params,
  ...(exercise !== undefined && { exercise }),
});

/** @param {Document} shared */
export async function encodeFragment(shared) {
  const bytes = await transform(
    new TextEncoder().encode(JSON.stringify(shareable(shared))),
    new CompressionStream("deflate"),
  );
  return `#v${VERSION}=${toBase64Url(bytes)}`;
}

/**
 * Gives neither field for a fragment that is no share link.
 * @param {string} fragment
 * @returns {Promise<{ shared?: Document, problem?: string }>}
 */
export async function decodeFragment(fragment) {
  // A link in a sentence often takes the next punctuation mark with it.
  const [, version, payload] = /^#v(\d+)(?:=|%3D|$)([\w+/-]*)/i.exec(fragment) ?? [];
  if (version === undefined) return {};
  if (Number(version) !== VERSION)
    return { problem: "This link was made by a newer Flockproof, and cannot be opened here." };
  try {
    const bytes = await transform(fromBase64(payload), new DecompressionStream("deflate"), (length) => {
      if (length > MOST_BYTES) throw new RangeError();
    });
    const shared = JSON.parse(new TextDecoder().decode(bytes));
    if (isDocument(shared)) return { shared: shareable(shared) };
  } catch (error) {
    if (error instanceof RangeError) return { problem: "This link holds more than 20 MB of text, and is not opened." };
  }
  return { problem: "This link is damaged, perhaps cut short when it was copied. Ask for it again." };
}
