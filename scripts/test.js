// Sets up what is missing, builds, and runs every test.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { installNodePackages, installTestPrograms, wasmToolchain } from "./setup.js";
import { fail, root, run } from "./shell.js";

installTestPrograms();
installNodePackages();
wasmToolchain();

// The WebAssembly build spends minutes on one core, so the native tests run beside it.
const native = spawn("cargo", ["test", "--locked"], { cwd: root, stdio: ["ignore", "inherit", "inherit"] });
const nativeEnded = once(native, "exit");
process.on("exit", () => native.kill());
await import("./build.js");
if ((await nativeEnded)[0] !== 0) fail("cargo test failed.");

const files = ["node", "browser"].flatMap((folder) =>
  readdirSync(join(root, "tests", folder))
    .filter((name) => name.endsWith(".test.js"))
    .map((name) => join("tests", folder, name)),
);
run(process.execPath, ["--test", "--test-concurrency=1", "--test-reporter=spec", ...files], { toStdout: true });
