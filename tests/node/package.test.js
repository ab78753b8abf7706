import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { buildSync } from "esbuild";
import { root } from "../../scripts/shell.js";
import { example, execute, file, scratch } from "./support.js";

async function succeed(program, args, options) {
  const result = await execute(program, args, options);
  assert.equal(result.code, 0, result.stdout + result.stderr);
  return result.stdout;
}

async function assertWorks(cwd) {
  const command = join(cwd, "node_modules", ".bin", "flockproof");
  assert.match(await succeed(command, ["verify", example("majority")], { cwd }), /verified/);
  const program = `import { synthesize, verify } from "flockproof";
    console.log((await verify((await synthesize("x >= 2")).text)).verdict);`;
  assert.equal(
    await succeed(process.execPath, ["--input-type=module", "-e", program], { cwd, timeout: 60_000 }),
    "verified\n",
  );

  const server = spawn(command, ["serve", "--port", "0"], { cwd });
  try {
    const [url] = /http:\/\/127\.0\.0\.1:\d+\//.exec((await once(server.stdout, "data"))[0]);
    assert.match(await (await fetch(url)).text(), /<title>Flockproof/);
    assert.equal((await fetch(`${url}..%2Fpackage.json`)).status, 404);
  } finally {
    server.kill();
  }
}

test("the tarball installs without Rust, and is typed", async () => {
  const [{ filename }] = JSON.parse(
    await succeed("npm", ["pack", "--json", "--pack-destination", scratch], { cwd: root }),
  );
  const cwd = dirname(file("from-tarball/package.json", { type: "module" }));
  const failing = file("no-rust/cargo", "#!/bin/sh\nexit 1\n");
  await succeed("chmod", ["+x", failing]);
  const env = { ...process.env, PATH: `${dirname(failing)}:${process.env.PATH}` };
  await succeed("npm", ["install", "--prefer-offline", join(scratch, filename)], { cwd, env });
  await assertWorks(cwd);
  file(
    "from-tarball/typed.ts",
    `import { verify } from "flockproof";
    const verdict: "verified" | "refuted" | "unknown" = (await verify("", { ws3: true })).verdict;
    // @ts-expect-error
    await verify("", { engine: verdict });`,
  );
  await succeed(
    join(root, "node_modules", ".bin", "tsc"),
    ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2022", "typed.ts"],
    { cwd },
  );
});

test("a bundle for Node works with the package left outside", async () => {
  const cwd = join(scratch, "from-tarball");
  const entry = file(
    "from-tarball/entry.js",
    'import { verify } from "flockproof"; verify("states a; inputs a").then((it) => console.log(it.verdict));',
  );
  buildSync({
    entryPoints: [entry],
    bundle: true,
    platform: "node",
    format: "esm",
    external: ["flockproof"],
    outfile: join(cwd, "out.mjs"),
  });
  assert.equal(await succeed(process.execPath, ["out.mjs"], { cwd }), "verified\n");
});

test("everything that the site ships has a licence text", () => {
  const sections = readFileSync(join(root, "dist", "licences.txt"), "utf8")
    .split(/^==== /m)
    .slice(1);
  for (const section of sections) assert.ok(section.length > 500, section);
  const names = sections.map((section) => section.split("\n")[0]).join(", ");
  for (const name of ["yew", "gloo-timers", "z3-solver", "Emscripten", "libc++", "musl"])
    assert.ok(names.includes(name), name);
});

// This compiles everything once more, which takes minutes.
test("a git URL installs, and builds on the way", { skip: !process.env.FULL && "set FULL=1 to run it" }, async () => {
  const repository = join(scratch, "repository");
  const names = (await succeed("git", ["ls-files", "--cached", "--others", "--exclude-standard"], { cwd: root }))
    .trim()
    .split("\n");
  for (const name of names.filter((name) => existsSync(join(root, name))))
    cpSync(join(root, name), join(repository, name));
  for (const args of [
    ["init"],
    ["add", "."],
    ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-m", "test"],
  ]) {
    await succeed("git", args, { cwd: repository });
  }
  const cwd = dirname(file("from-git/package.json", {}));
  await succeed("npm", ["install", `git+file://${repository}`], { cwd });
  await assertWorks(cwd);
});
