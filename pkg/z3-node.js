// z3 for Node, from the z3-solver package.
import { createRequire } from "node:module";
import { startZ3 } from "./z3.js";

export const loadZ3 = () => startZ3(createRequire(import.meta.url)("z3-solver/build/z3-built.js"));
