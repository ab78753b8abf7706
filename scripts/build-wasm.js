// Compiles the crate to WebAssembly, with its JavaScript bindings.
import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { TARGET, wasmBindgen, wasmToolchain } from "./setup.js";
import { root, run } from "./shell.js";

/**
 * The command that compiles the crate, and the file that it makes.
 * @param {"release" | "preview"} profile of Cargo.toml
 */
export function compilation(profile) {
  const { cargo, flags, env } = wasmToolchain();
  const args = [
    "rustc",
    "--lib",
    "--profile",
    profile,
    "--locked",
    "--features",
    "ui",
    "--crate-type",
    "cdylib",
    ...flags,
  ];
  return { cargo, args, env, compiled: join(env.CARGO_TARGET_DIR, TARGET, profile, "flockproof.wasm") };
}

/**
 * The arguments with which wasm-bindgen writes `engine.js` and `engine_bg.wasm` to the folder.
 * @param {string} compiled
 * @param {string} folder
 */
export const bindgenArguments = (compiled, folder) => [
  compiled,
  "--target",
  "web",
  "--omit-default-module-path",
  "--out-dir",
  folder,
  "--out-name",
  "engine",
];

/** Builds pkg/generated. */
export function buildWasm() {
  const { cargo, args, env, compiled } = compilation("release");
  run(cargo, args, { env });
  const folder = join(root, "pkg", "generated");
  const optimised = join(folder, "engine.wasm");
  if (existsSync(optimised) && statSync(optimised).mtimeMs > statSync(compiled).mtimeMs) return;
  run(wasmBindgen(), bindgenArguments(compiled, folder));
  const wasmOpt = join(root, "node_modules", "binaryen", "bin", "wasm-opt");
  // Functions with like names have like code, and pack better side by side.
  const passes = ["-O1", "--reorder-functions-by-name", "--strip-debug"];
  run(process.execPath, [wasmOpt, join(folder, "engine_bg.wasm"), ...passes, "-o", optimised]);
}
