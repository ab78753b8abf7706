// A file's bytes as text, by the engine on this thread.
import { InputError } from "./errors.js";
import { decode } from "./generated/engine.js";

/**
 * @param {() => Promise<unknown>} loadEngine
 * @returns {(bytes: Uint8Array) => Promise<string>} rejects with an InputError if the bytes are no text
 */
export const decoder = (loadEngine) => async (bytes) => {
  await loadEngine();
  try {
    return decode(bytes);
  } catch (error) {
    throw Array.isArray(error) ? new InputError(error) : error;
  }
};
