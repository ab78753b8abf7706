import assert from "node:assert/strict";
import { cpSync, existsSync, lstatSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { exampleText, root } from "../../scripts/shell.js";
import { example, execute, file, flockproof, scratch, shell } from "./support.js";

const majority = example("majority");
const content = (path) => readFileSync(path, "utf8");

const exercise = file("task.flock", "inputs x, y; predicate x >= 1");
const answer = file("answers/é.flock", "states x, y; true x; x, y -> x, x");
const folder = join(scratch, "answers");
const greek = file("greek.flock", "states α; inputs α; true α");

/** Every kind of output, each with the flag that names its file last. */
const WRITERS = [
  ["verify", majority, "--certificate"],
  ["verify", majority, "--smt"],
  ["verify", example("no-tie-break"), "--out"],
  ["verify", greek, "--json", "--out"],
  ["infer", majority, "--out"],
  ["explore", majority, "--up-to", "5", "--out"],
  ["explore", example("no-tie-break"), "--up-to", "5", "--out"],
  ["simulate", greek, "--input", "α=5", "--out"],
  ["simulate", greek, "--input", "α=5", "--csv", "--out"],
  ["synthesize", "x >= 2", "--out"],
  ["combine", "not", majority, "--out"],
  ["grade", exercise, folder, "--out"],
  ...["peregrine", "pp", "pnml", "dot", "latex"].map((to) => ["convert", majority, "--to", to, "--out"]),
];

test("an output replaces an earlier one of its kind, and nobody's work", async () => {
  // As convert would write it, so only the missing last line tells that a person did.
  const work = "states a, b\ninputs a\ntrue b\n\na -> b\n";
  const precious = file("precious.flock", work);
  for (const [at, args] of WRITERS.entries()) {
    const path = join(scratch, `output-${at}`);
    const [first, refused] = await Promise.all([flockproof(...args, path), flockproof(...args, precious)]);
    assert.deepEqual([refused.code, refused.stdout, content(precious)], [2, "", work], args.join(" "));
    assert.match(refused.stderr, /precious\.flock exists.*--force/);
    assert.ok(first.code < 2 && content(path).length > 30, first.stderr);
    assert.equal((await flockproof(...args, path)).code, first.code, args.join(" "));
  }
  assert.equal((await flockproof("verify", majority, "--smt", join(scratch, "output-0"))).code, 2);
  assert.equal((await flockproof("verify", majority, "--certificate", precious, "--force")).code, 0);
  assert.match(content(precious), /flockproof-certificate/);
  assert.deepEqual(
    readdirSync(scratch).filter((name) => name.endsWith(".tmp")),
    [],
  );
});

test("inputs, submissions and edited outputs are kept", async () => {
  const edited = file("edited.flock", (await flockproof("synthesize", "x >= 2")).stdout.replace("x >= 2", "Mine"));
  const link = join(scratch, "link");
  symlinkSync(exercise, link);
  const rows = [
    [exercise, ["verify", answer, "--exercise", exercise, "--certificate", link, "--force"]],
    [answer, ["grade", exercise, folder, "--out", answer]],
    [edited, ["synthesize", "x >= 2", "--out", edited]],
  ];
  for (const [path, args] of rows) {
    const before = content(path);
    assert.deepEqual([(await flockproof(...args)).code, content(path)], [2, before], args.join(" "));
  }
});

test("a link stays a link, and a failed write leaves the old file whole", async () => {
  const [real, link] = [join(scratch, "real.json"), join(scratch, "linked.json")];
  await flockproof("verify", majority, "--certificate", real);
  symlinkSync(real, link);
  await flockproof("verify", example("broadcast"), "--certificate", link);
  assert.ok(lstatSync(link).isSymbolicLink() && content(real).includes("aware"));

  const limited = await shell(
    'trap "" XFSZ; ulimit -f 1; flockproof verify "$1" --certificate "$2"',
    example("threshold"),
    real,
  );
  assert.equal(limited.code, 2);
  assert.ok(JSON.parse(content(real)).states.includes("aware"));
});

test("one path takes one output, and - is standard output", async () => {
  const rows = [
    ["--certificate", "same", "--smt", "./same"],
    ["--certificate", "-", "--smt", "-"],
    ["--certificate", "-", "--json"],
  ];
  for (const flags of rows) assert.match((await flockproof("verify", majority, ...flags)).stderr, /would both write/);
  const printed = await flockproof("verify", majority, "--certificate", "-");
  assert.deepEqual([printed.code, JSON.parse(printed.stdout).version], [0, 1]);
  assert.match(printed.stderr, /verified/);
  assert.ok(!existsSync(join(scratch, "-")) && !existsSync(join(scratch, "same")));
});

test("--out holds what would have been printed", async () => {
  const args = ["convert", greek, "--to", "flock"];
  const [printed, saved] = [await flockproof(...args, "--out", "-"), await flockproof(...args, "--out", "saved.flock")];
  assert.deepEqual([saved.stdout, content(join(scratch, "saved.flock"))], ["", printed.stdout]);
});

test("CSV files tell Excel that they are UTF-8, and pipes do not get that mark", async () => {
  const lines = ['flockproof simulate "$1" --input α=5 --csv', 'flockproof grade "$2" "$3"'];
  for (const [at, line] of lines.entries()) {
    const piped = await shell(`${line} --out a${at}.csv; ${line} > b${at}.csv; ${line}`, greek, exercise, folder);
    assert.match(piped.stdout, /^(agents|file),/);
    for (const name of [`a${at}.csv`, `b${at}.csv`])
      assert.match(content(join(scratch, name)), /^\ufeff(agents|file),/);
  }
});

test("only a refutation gives exit code 1", { skip: !existsSync("/dev/full") && "there is no /dev/full" }, async () => {
  const warning = file("warning.flock", `${exampleText("majority")}A -> A`);
  const rows = [
    ['flockproof verify "$1" > /dev/full', 2, /^flockproof: Standard output cannot be written: the disk is full\.\n$/],
    [
      'flockproof verify "$1" --certificate /dev/full',
      2,
      /^flockproof: \/dev\/full cannot be written: the disk is full\.\n$/,
    ],
    ['flockproof verify "$2" 2> /dev/full', 2, /^$/],
    ['flockproof verify "$2" 2>&1 > /dev/null | true; exit $PIPESTATUS', 2, /^$/],
    ['flockproof verify "$1" | true; exit $PIPESTATUS', 0, /^$/],
    ['flockproof verify "$2" 2>&1 | true; exit $PIPESTATUS', 0, /^$/],
    ['flockproof verify "$3" | true; exit $PIPESTATUS', 1, /^$/],
  ];
  for (const [line, code, message] of rows) {
    const result = await shell(line, majority, warning, example("no-tie-break"));
    assert.equal(result.code, code, line);
    assert.match(result.stderr, message);
  }
});

test("a damaged installation gives one line and exit code 2, and easy verdicts need no z3", async () => {
  const installed = (name, isKept) => {
    cpSync(join(root, "pkg"), join(scratch, name, "pkg"), { recursive: true, filter: isKept });
    file(`${name}/package.json`, { type: "module" });
    return (...args) => execute(process.execPath, [join(scratch, name, "pkg", "cli", "main.js"), ...args]);
  };
  for (const missing of ["engine.js", "engine.wasm", "node-worker.js"]) {
    const { code, stderr } = await installed(missing.replace(".", "-"), (path) => !path.endsWith(missing))(
      "verify",
      majority,
    );
    assert.equal(code, 2);
    assert.match(stderr, /^flockproof: .*\n$/);
  }

  // Starting this z3 ends the worker, so only an answer that does not wait for it can arrive.
  const run = installed("stalled", () => true);
  file("stalled/pkg/z3-node.js", "export const loadZ3 = () => process.exit(9);");
  for (const command of ["verify", "infer"]) assert.equal((await run(command, example("no-tie-break"))).code, 1);
  assert.equal((await run("verify", majority)).code, 0);
  assert.equal((await run("verify", majority, "--engine", "paper")).code, 3);
});
