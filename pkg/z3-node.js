// z3 for Node, from the z3-solver package.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { startZ3 } from "./z3.js";
import { MOST_MEGABYTES } from "./z3-memory.js";

const require = createRequire(import.meta.url);

/** Memory that is never touched costs nothing here, so z3 starts with all that it can get. */
export function loadZ3() {
  const wasm = readFileSync(require.resolve("z3-solver/build/z3-built.wasm"));
  return startZ3(require("z3-solver/build/z3-built.js"), wasm, MOST_MEGABYTES);
}
