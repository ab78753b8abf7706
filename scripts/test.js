// Sets up what is missing, builds, and runs every test.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { installTestPrograms } from "./setup.js";
import { root, run } from "./shell.js";

installTestPrograms();
await import("./build.js");
run("cargo", ["test", "--locked"], { toStdout: true });
const files = ["node", "browser"].flatMap((folder) =>
  readdirSync(join(root, "tests", folder))
    .filter((name) => name.endsWith(".test.js"))
    .map((name) => join("tests", folder, name)),
);
run(process.execPath, ["--test", "--test-concurrency=1", "--test-reporter=spec", ...files], { toStdout: true });
