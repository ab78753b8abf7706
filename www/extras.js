// Loads the extras when they are first needed, from the page itself or by a script element, which needs no CORS header.
import { fromBase85, gunzip } from "../pkg/bytes.js";

/** @import { Extras } from "./extras-main.js" */

/** @type {() => URL} */
let folder = () => new URL(".", location.href);
/** @type {Promise<Extras> | undefined} */
let loading;

/** @param {() => URL} site */
export function findExtrasIn(site) {
  folder = site;
}

/** @returns {Promise<Extras>} */
async function load() {
  const inline = document.getElementById("flockproof-extras")?.textContent;
  const blob = inline && new Blob([await gunzip(fromBase85(inline))], { type: "text/javascript" });
  const src = blob ? URL.createObjectURL(blob) : new URL(EXTRAS_FILE, folder()).href;
  return new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src });
    script.addEventListener("extras", (event) => resolve(/** @type {CustomEvent} */ (event).detail));
    const end = () => {
      script.remove();
      reject(new Error("A part of Flockproof could not be loaded. Check the connection, and try again."));
    };
    for (const ending of ["load", "error"]) script.addEventListener(ending, end);
    document.head.append(script);
  });
}

/** After a failure, the next call tries again. */
export function extras() {
  loading ??= load().catch((error) => {
    loading = undefined;
    throw error;
  });
  return loading;
}

/** @type {Extras["libraries"]} */
export const libraries = async () => (await extras()).libraries();
