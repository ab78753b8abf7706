// Verifies a protocol for each combination of values from some ranges, with several provers at a time.
import { InputError } from "./errors.js";

/** @import { Api, EachOptions, EachResult, Instance, Ranges, Source } from "./types.js" */

/** @param {Record<string, number>} params */
export const describeParams = (params) =>
  Object.entries(params)
    .map(([name, value]) => `${name} = ${value}`)
    .join(", ");

/**
 * As the engine takes them.
 * @param {Ranges} [ranges]
 */
export function rangeList(ranges = {}) {
  return Object.entries(ranges).map(([name, ends]) => {
    const isEnd = (/** @type {unknown} */ end) => end === null || Number.isSafeInteger(end);
    const [min, max] = Array.isArray(ends) && ends.length === 2 ? ends : [];
    if (!isEnd(min) || !isEnd(max) || (min ?? -Infinity) > (max ?? Infinity))
      throw InputError.about("ranges", `Expected the least and the greatest value of ${name}, such as [1, 50].`);
    return { name, min: min ?? null, max: max ?? null };
  });
}

/**
 * @param {Instance[]} results
 * @returns {EachResult}
 */
function summed(results) {
  const having = (/** @type {Instance["verdict"]} */ verdict) => results.filter((it) => it.verdict === verdict);
  const [refuted, unknown, errors] = [having("refuted"), having("unknown"), having("error")];
  /** @type {(found: Instance[], text: string) => string[]} */
  const first = (found, text) => (found.length > 0 ? [`${text} ${describeParams(found[0].params)}.`] : []);
  const summary = [
    `Verified: ${having("verified").length} of ${results.length}.`,
    ...first(refuted, `Refuted: ${refuted.length}. The smallest that fails is`),
    ...first(unknown, `Unknown: ${unknown.length}, first for`),
    ...first(errors, `Errors: ${errors.length}, first for`),
  ].join(" ");
  const verdict = refuted.length > 0 ? "refuted" : unknown.length + errors.length > 0 ? "unknown" : "verified";
  return { verdict, summary, smallestFailing: refuted[0]?.params ?? null, results };
}

/**
 * @param {Api["verify"][]} verifiers
 * @param {Source} source
 * @param {Record<string, number>[]} values
 * @param {EachOptions} options
 */
export async function verifyValues(verifiers, source, values, { ranges: _, onProgress, onResult, ...options }) {
  /** @type {Instance[]} */
  const results = [];
  const waiting = values.entries();
  let done = 0;

  /** @type {(verify: Api["verify"], params: Record<string, number>) => Promise<Instance>} */
  async function instance(verify, params) {
    try {
      const all = { ...options.params, ...params };
      // Thousands of proofs would fill the memory, and `verify` gives any one of them again.
      const { certificate: _, proof, ...result } = await verify(source, { ...options, params: all, allParams: false });
      return { params, ...result, ...(options.explain ? { proof } : { explanation: [] }) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { params, verdict: "error", error: error.message, diagnostics: error.diagnostics };
    }
  }

  /** @param {Api["verify"]} verify */
  async function work(verify) {
    for (const [at, params] of waiting) {
      results[at] = await instance(verify, params);
      onResult?.(results[at], at);
      onProgress?.({ done: ++done, total: values.length, values });
    }
  }
  onProgress?.({ done, total: values.length, values });
  await Promise.all(verifiers.map(work));
  return summed(results);
}
