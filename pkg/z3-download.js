// Gets z3 into a page: from the page itself, by fetch, or, where that would need CORS headers, by a script element.
import { collect, fromBase64, gunzip } from "./bytes.js";

/** @param {URL} url */
function byScript(url) {
  return new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: url.href });
    script.addEventListener("z3", (event) => resolve(/** @type {CustomEvent} */ (event).detail));
    for (const ending of ["load", "error"]) {
      script.addEventListener(ending, () => {
        script.remove();
        reject(new Error(`${url} could not be loaded`));
      });
    }
    document.head.append(script);
  });
}

/**
 * @param {URL} folder
 * @param {(share: number) => void} onProgress
 */
async function packed(folder, onProgress) {
  const inline = globalThis.document?.getElementById("flockproof-z3");
  if (inline) return fromBase64(inline.textContent ?? "");
  const needsCors = folder.protocol === "file:" || folder.origin !== globalThis.origin;
  if (needsCors && globalThis.document) return fromBase64(await byScript(new URL(`${Z3_FILE.stem}.js`, folder)));
  const url = new URL(`${Z3_FILE.stem}.wasm.gz`, folder);
  const response = await fetch(url);
  if (!response.ok || !response.body) throw new Error(`${url} answered with status ${response.status}`);
  return collect(response.body, (length) => onProgress(Math.min(1, length / Z3_FILE.bytes)));
}

/**
 * The file holds z3-built.js, a zero byte, and z3-built.wasm.
 * @param {URL} folder
 * @param {(share: number) => void} onProgress
 */
export async function downloadZ3(folder, onProgress) {
  const bytes = await gunzip(await packed(folder, onProgress));
  const end = bytes.indexOf(0);
  if (end < 0) throw new Error("the file is not z3");
  return { script: new TextDecoder().decode(bytes.subarray(0, end)), wasm: bytes.subarray(end + 1) };
}
