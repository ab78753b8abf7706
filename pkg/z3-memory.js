// z3's build asks for a shared memory of exactly 2 GiB, which small devices refuse. That size stands only in the limits
// of one import, so any other can be written there.

const PAGES_IN_A_MEGABYTE = 16;
const IMPORT_SECTION = 2;
const KINDS = { function: 0, table: 1, memory: 2, global: 3, tag: 4 };

/** The sizes that are tried, in MiB. */
const SIZES = [2048, 1024, 512, 256, 128, 64];
export const MOST_MEGABYTES = SIZES[0];
export const FIRST_MEGABYTES = 256;

/**
 * The largest memory that the device grants, up to a size.
 * @param {number} wanted in MiB
 */
export function allocate(wanted) {
  let refusal;
  for (const megabytes of SIZES.filter((size) => size <= wanted)) {
    const pages = megabytes * PAGES_IN_A_MEGABYTE;
    try {
      return { megabytes, memory: new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true }) };
    } catch (error) {
      refusal = error;
    }
  }
  throw refusal;
}

/**
 * Where the least and the most pages of the imported memory stand, each as a start and an end.
 * @param {Uint8Array} wasm
 */
function findLimits(wasm) {
  let at = 8;
  function number() {
    let value = 0;
    for (let scale = 1; at < wasm.length; scale *= 128) {
      const byte = wasm[at++];
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    throw new Error("z3 imports no memory");
  }
  function skipSized() {
    const length = number();
    at += length;
  }
  function limits() {
    const hasMost = number() & 1;
    return Array.from({ length: 1 + hasMost }, () => {
      const start = at;
      number();
      return [start, at];
    });
  }

  while (number() !== IMPORT_SECTION) skipSized();
  number();
  for (let left = number(); left > 0; left--) {
    skipSized();
    skipSized();
    const kind = number();
    if (kind === KINDS.memory) return limits();
    number();
    if (kind === KINDS.table) limits();
    if (kind === KINDS.global || kind === KINDS.tag) number();
  }
  throw new Error("z3 imports no memory");
}

/**
 * Makes the module import a memory of this size. Each number keeps its length, so nothing else moves.
 * @param {Uint8Array} wasm is changed
 * @param {number} megabytes
 */
export function setMemory(wasm, megabytes) {
  for (const [start, end] of findLimits(wasm)) {
    let rest = megabytes * PAGES_IN_A_MEGABYTE;
    for (let at = start; at < end; at++, rest >>= 7) wasm[at] = (rest & 127) | (at + 1 < end ? 128 : 0);
  }
}
