// Compiles the crate to pkg/generated.
import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { TARGET, wasmBindgen, wasmToolchain } from "./setup.js";
import { root, run } from "./shell.js";

export function buildWasm() {
  const { cargo, flags, env } = wasmToolchain();
  run(cargo, ["rustc", "--lib", "--release", "--locked", "--features", "ui", "--crate-type", "cdylib", ...flags], {
    env,
  });
  const compiled = join(env.CARGO_TARGET_DIR, TARGET, "release", "flockproof.wasm");
  const folder = join(root, "pkg", "generated");
  const optimised = join(folder, "engine.wasm");
  if (existsSync(optimised) && statSync(optimised).mtimeMs > statSync(compiled).mtimeMs) return;
  run(wasmBindgen(), [
    compiled,
    "--target",
    "web",
    "--omit-default-module-path",
    "--out-dir",
    folder,
    "--out-name",
    "engine",
  ]);
  const wasmOpt = join(root, "node_modules", "binaryen", "bin", "wasm-opt");
  run(process.execPath, [wasmOpt, join(folder, "engine_bg.wasm"), "-O1", "--strip-debug", "-o", optimised]);
}
