// The site's own files, for a copy of Flockproof that is handed out.
import { fromBase85, gunzip, isGzipped, transform } from "./bytes.js";

/**
 * @param {URL} folder
 * @param {Uint8Array<ArrayBuffer>} z3 as it was downloaded
 * @returns {Promise<import("./course/publish.js").Assets>}
 */
export async function browserAssets(folder, z3) {
  /** @type {(id: string, url: URL) => Promise<string>} */
  async function text(id, url) {
    const inline = globalThis.document?.getElementById(id)?.textContent;
    if (inline) return inline;
    const response = await fetch(url, { cache: "no-cache" }).catch(() => undefined);
    if (!response?.ok) throw new Error(`${url} could not be loaded.`);
    return response.text();
  }
  const script = await text("flockproof-script", new URL("flockproof.js", folder));
  if (!script.includes(Z3_FILE.stem)) throw new Error("The site has been updated. Reload the page first.");
  const packed = globalThis.document?.getElementById("flockproof-extras")?.textContent;
  const extras = packed
    ? new TextDecoder().decode(await gunzip(fromBase85(packed)))
    : await text("flockproof-extras", new URL(EXTRAS_FILE, folder)).catch(() => undefined);
  return {
    extras: extras === undefined ? undefined : { name: EXTRAS_FILE, text: extras },
    script,
    licences: await text("flockproof-licences", new URL("licences.txt", folder)),
    z3: isGzipped(z3) ? z3 : await transform(z3, new CompressionStream("gzip")),
    z3Name: `${Z3_FILE.stem}.wasm.gz`,
  };
}
