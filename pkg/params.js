// The engine, drafts and links hold a parameter as a name and a whole number. A decimal goes in smaller units: 0.25 is
// ["q/100", 25].
import { InputError } from "./errors.js";

/** More digits than these are the noise of floats, as in 0.1 + 0.2. */
const DIGITS = 15;
const MOST_PLACES = 18;
/** A smaller value would keep fewer than seven digits. */
const LEAST_ROUNDED = 1e-12;

/**
 * @param {string} name
 * @param {number} value
 * @returns {[string, number]}
 */
export function paramEntry(name, value) {
  // The engine has the error for whatever is no number.
  if (!Number.isFinite(value) || Number.isInteger(value)) return [name, value];
  const [mantissa, exponent] = Number(value.toPrecision(DIGITS)).toExponential().split("e");
  const [whole, fraction = ""] = mantissa.split(".");
  const places = fraction.length - Number(exponent);
  if (places <= 0) return [name, Number(value.toPrecision(DIGITS))];
  if (places > MOST_PLACES && Math.abs(value) >= LEAST_ROUNDED)
    return paramEntry(name, Number(value.toFixed(MOST_PLACES)));
  if (places > MOST_PLACES)
    throw InputError.about("params", `The value of ${name} has more than ${MOST_PLACES} decimal places: ${value}.`);
  return [`${name}/1${"0".repeat(places)}`, Number(whole + fraction)];
}

/** @param {Record<string, number>} [params] */
export const paramEntries = (params = {}) => Object.entries(params).map(([name, value]) => paramEntry(name, value));

/**
 * The name and the value that an entry stands for.
 * @param {[string, number]} entry
 * @returns {[string, number]}
 */
export function paramOf([given, count]) {
  const [, name, zeros] = /^(.*)\/1(0+)$/.exec(given) ?? [];
  return name === undefined ? [given, count] : [name, Number(`${count}e-${zeros.length}`)];
}
