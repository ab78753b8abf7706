// Formatting, lints and types. tsc needs the built engine's declarations, so this builds first.
import { join } from "node:path";
import { wasmToolchain } from "./setup.js";
import { root, run } from "./shell.js";

await import("./build.js");
const DENY = ["--", "-D", "warnings"];
run("cargo", ["fmt", "--check"]);
run("cargo", ["clippy", "--locked", "--all-targets", ...DENY]);
const { clippy, flags, env } = wasmToolchain({ withClippy: true });
run(clippy[0], [clippy[1], "--locked", "--features", "ui", ...flags, ...DENY], { env });
run(process.execPath, [join(root, "node_modules", "@biomejs", "biome", "bin", "biome"), "ci", "--error-on-warnings"]);
run(process.execPath, [join(root, "node_modules", "typescript", "bin", "tsc")]);
