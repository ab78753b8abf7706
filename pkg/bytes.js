// Base64 and compression with what browsers have built in.

/** @param {string} text */
export function fromBase64(text) {
  const binary = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

/** @param {Uint8Array} bytes */
export function toBase64(bytes) {
  const pieces = [];
  for (let at = 0; at < bytes.length; at += 1 << 13)
    pieces.push(String.fromCharCode(...bytes.subarray(at, at + (1 << 13))));
  return btoa(pieces.join(""));
}

/** @param {Uint8Array} bytes */
export const toBase64Url = (bytes) => toBase64(bytes).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");

/** Base 85 uses the characters from here on, without `<`, so that it can stand inside a script element. */
const FIRST_DIGIT = "(".charCodeAt(0);
const SKIPPED = "<".charCodeAt(0);

/**
 * A sixteenth shorter than base 64. The first character tells how many bytes of padding there are.
 * @param {Uint8Array} bytes
 */
export function toBase85(bytes) {
  const padded = new Uint8Array(4 * Math.ceil(bytes.length / 4));
  padded.set(bytes);
  const [words, codes] = [new DataView(padded.buffer), new Uint8Array((5 * padded.length) / 4)];
  for (let group = 0; group < padded.length / 4; group++) {
    let word = words.getUint32(4 * group);
    for (let at = 5 * group + 4; at >= 5 * group; at--) {
      const code = FIRST_DIGIT + (word % 85);
      codes[at] = code + Number(code >= SKIPPED);
      word = Math.floor(word / 85);
    }
  }
  return `${padded.length - bytes.length}${new TextDecoder().decode(codes)}`;
}

/** @param {string} text */
export function fromBase85(text) {
  const codes = new TextEncoder().encode(text.slice(1));
  const words = new DataView(new ArrayBuffer(4 * Math.floor(codes.length / 5)));
  for (let group = 0; group < words.byteLength / 4; group++) {
    let word = 0;
    for (let at = 5 * group; at < 5 * group + 5; at++)
      word = 85 * word + codes[at] - FIRST_DIGIT - Number(codes[at] > SKIPPED);
    words.setUint32(4 * group, word);
  }
  return new Uint8Array(words.buffer, 0, words.byteLength - Number(text[0]));
}

/**
 * Reads a stream to its end.
 * @param {ReadableStream<Uint8Array>} stream
 * @param {(length: number) => void} [onLength] may throw, to stop reading
 */
export async function collect(stream, onLength) {
  const reader = stream.getReader();
  const chunks = [];
  let length = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    chunks.push(next.value);
    length += next.value.length;
    onLength?.(length);
  }
  const bytes = new Uint8Array(length);
  length = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, length);
    length += chunk.length;
  }
  return bytes;
}

/**
 * @param {Uint8Array<ArrayBuffer>} bytes
 * @param {CompressionStream | DecompressionStream} transformer
 * @param {(length: number) => void} [onLength]
 */
export function transform(bytes, transformer, onLength) {
  const source = new ReadableStream({
    start(controller) {
      for (let at = 0; at < bytes.length; at += 1 << 16) controller.enqueue(bytes.subarray(at, at + (1 << 16)));
      controller.close();
    },
  });
  return collect(source.pipeThrough(transformer), onLength);
}

/** @param {Uint8Array} bytes */
export const isGzipped = (bytes) => bytes[0] === 0x1f && bytes[1] === 0x8b;

/**
 * Some servers mark a .gz file as encoded, and then the browser has unpacked it already.
 * @param {Uint8Array<ArrayBuffer>} bytes
 */
export async function gunzip(bytes) {
  return isGzipped(bytes) ? transform(bytes, new DecompressionStream("gzip")) : bytes;
}
