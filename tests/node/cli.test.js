import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { disguised, flock, majority, remainder, threshold, tower } from "../../scripts/families.js";
import { testPrograms } from "../../scripts/setup.js";
import { ENDLESS, example, execute, file, flockproof, scratch } from "./support.js";

test("verify --json prints one object a file, in the documented shape", async () => {
  const result = await flockproof("verify", "--json", "--ws3", example("majority"), example("no-tie-break"));
  const [good, bad] = result.json();
  assert.equal(result.code, 1);
  assert.deepEqual([good.file, good.verdict, good.states, good.transitions], [example("majority"), "verified", 4, 4]);
  assert.deepEqual(good.checks, { layeredTermination: "holds", strongConsensus: "holds", correctness: "holds" });
  assert.equal(typeof good.seconds, "number");
  assert.deepEqual([bad.verdict, bad.checks.strongConsensus], ["refuted", "fails"]);
  assert.deepEqual(bad.counterexample.input, { A: 1, B: 1 });
  assert.deepEqual(bad.counterexample.runs, [[{ pre: ["A", "B"], post: ["a", "b"] }]]);
});

test("the paper's families verify as Peregrine JSON, also bare and disguised", async () => {
  const protocols = [majority(), threshold(3), remainder(10), flock(20), tower(50)];
  const variants = protocols.flatMap((it) => [it, { protocol: { ...it, predicate: undefined } }, disguised(it)]);
  const result = await flockproof("verify", "--json", ...variants.map((it, at) => file(`family-${at}.json`, it)));
  assert.equal(result.code, 0);
  assert.deepEqual(
    result.json().map((it) => it.transitions),
    [4, 288, 65, 210, 99].flatMap((count) => [count, count, count]),
  );
});

test("a bad file gives exit code 2, a place, and does not stop the others", async () => {
  const bad = file("bad.flock", "states A, B\ninputs A\nA, Bb -> A, A\n");
  const result = await flockproof("verify", "--json", bad, "missing.flock", example("no-tie-break"));
  assert.equal(result.code, 2);
  assert.deepEqual(
    result.json().map((it) => it.verdict),
    ["error", "error", "refuted"],
  );
  assert.match(result.stderr, /bad\.flock:3:4: error: `Bb` is not a declared state\. Did you mean `B`\?/);
  assert.match(result.stderr, /missing\.flock cannot be read/);
});

test("wrong usage gives exit code 2 and says what is wanted", async () => {
  const path = example("majority");
  const rows = [
    [[], /command is needed/],
    [["prove", path], /no command "prove"/],
    [["verify"], /Usage/],
    [["verify", path, "--fast"], /no flag --fast/],
    [["verify", path, "--timeout", "soon"], /positive number/],
    [["verify", path, "--timeout"], /needs a value/],
    [["verify", path, "--param", "c"], /NAME=NUMBER/],
    [["verify", path, "--param", "c=3"], /no parameter `c`/],
    [["verify", path, "--predicate", "A*B > 1"], /predicate, line 1, column 1: This term is non-linear/],
    [["verify", path, path, "--certificate", "x"], /one FILE/],
    [["convert", path], /needs --to/],
    [["verify", path, "--predicate", "A > 1", "--predicate", "B > 1"], /--predicate is given twice/],
    [["verify", path, "--param", "c=1", "--param", "c=2"], /--param c is given twice/],
    [["simulate", path, "--input", "A=2", "--sizes", "5", "--sizes", "6"], /--sizes is given twice/],
    [["help", "prove"], /no command "prove"/],
    [["simulate", path, "--input", "A=1,C=2"], /`C` is not an input/],
    [["synthesize", "x >= 10000", "--method", "paper"], /The limits are/],
    [["synthesize", "x >= 2", "--method", "tiny"], /small.*paper/],
  ];
  for (const [args, message] of rows) {
    const result = await flockproof(...args);
    assert.deepEqual([result.code, result.stdout], [2, ""], args.join(" "));
    assert.match(result.stderr, message);
  }
});

test("help shows one command's flags, and numbers may be powers", async () => {
  const help = await flockproof("help", "verify");
  assert.equal(help.stdout, (await flockproof("verify", "--help")).stdout);
  assert.match(help.stdout, /--certificate OUT/);
  const run = await flockproof(
    "simulate",
    example("never-settles"),
    "--input",
    "off=2",
    "--time",
    "10^3",
    "--runs",
    "2^1",
    "--json",
  );
  assert.deepEqual([run.json()[0].time, run.json()[0].statistics[0].runs], [1000, 2]);
});

test("several preconditions all hold", async () => {
  const flags = ["A > 5 || B > 5 # wide", "A != B;"].flatMap((formula) => ["--precondition", formula]);
  const result = await flockproof("verify", example("no-tie-break"), "--json", ...flags);
  assert.deepEqual(
    [result.code, result.json()[0].claim],
    [0, "predicate B >= A; precondition (A > 5 || B > 5) && A != B"],
  );
});

test("patterns are expanded where the shell has not", async () => {
  for (const name of ["b.flock", "a.flock", "[a].flock", "c.txt"])
    file(`sheet (1)/${name}`, "states a; inputs a; true a");
  const verified = async (pattern) => (await flockproof("verify", "--json", pattern)).json().map((it) => it.file);
  assert.deepEqual(await verified("sheet (1)/?.flock"), ["sheet (1)/a.flock", "sheet (1)/b.flock"]);
  assert.deepEqual(await verified(join(scratch, "sheet (1)/*.txt")), [join(scratch, "sheet (1)/c.txt")]);
  assert.deepEqual(await verified("sheet (1)/[a].flock"), ["sheet (1)/[a].flock"]);
  assert.match((await flockproof("verify", "*.none")).stderr, /\*\.none cannot be read/);
});

test("combine names the file that is bad", async () => {
  const good = example("majority");
  const rows = [
    ["typo.flock", "states A\ninputs B", /^\S*typo\.flock:2:8: error/],
    ["binary.flock", "abc\0", /^\S*binary\.flock:1:1: error/],
    ["goal.flock", "states A, B; inputs A, B; always A >= 0", /^\S*goal\.flock\b.*goals/],
  ];
  for (const [name, text, message] of rows) {
    for (const files of [
      [good, file(name, text)],
      [file(name, text), good],
    ]) {
      const { code, stderr } = await flockproof("combine", "and", ...files);
      assert.equal(code, 2);
      assert.match(stderr.replace(/^At most.*\n/, ""), message);
    }
  }
});

test("--timeout ends a solver call, and the next file is verified", async () => {
  const small = file("small.flock", "param m = 1; states a; inputs a");
  const result = await flockproof("verify", "--json", "--timeout", "2", ...ENDLESS, small);
  const [stopped, next] = result.json();
  assert.deepEqual([result.code, stopped.verdict, stopped.transitions, next.verdict], [3, "unknown", 3320, "verified"]);
  assert.match(stopped.reason, /time limit of 2 s/);
});

test("a wrong predicate comes with what the protocol does compute", async () => {
  const result = await flockproof("verify", example("flock"), "--param", "c=3", "--predicate", "-sick < -3");
  assert.equal(result.code, 1);
  assert.match(result.stdout, /the output is wrong[\s\S]*does compute, with proof: sick >= 3/);
});

test("a saved proof passes for its protocol and for no broken one", async () => {
  const proof = join(scratch, "proof.json");
  assert.equal((await flockproof("verify", example("majority"), "--certificate", proof)).code, 0);
  assert.equal((await flockproof("check", example("majority"), proof)).code, 0);
  assert.equal((await flockproof("check", example("no-tie-break"), proof)).code, 1);
  assert.equal((await flockproof("check", example("majority"), proof, "--predicate", "B > A")).code, 1);
  assert.equal((await flockproof("check", example("majority"), file("junk.json", "{"))).code, 1);
  const own = file("own.flock", "states a; inputs a");
  assert.equal((await flockproof("verify", own, "--certificate", own)).code, 2);
  assert.equal(readFileSync(own, "utf8"), "states a; inputs a");
});

test("cvc5 confirms the exported obligations", async () => {
  const hostile = file("hostile.flock", 'protocol "\\n(assert false)"; states "|\\n(exit)", b; inputs b; true b');
  const names = [
    "majority",
    "broadcast",
    "flock",
    "tower",
    "threshold",
    "remainder",
    "parity-with-leader",
    "restless-majority",
    "leader-election",
  ];
  for (const args of [...names.map((name) => [example(name)]), [hostile], [example("majority"), "--engine", "paper"]]) {
    const script = join(scratch, "obligations.smt2");
    assert.equal((await flockproof("verify", ...args, "--smt", script)).code, 0);
    const text = readFileSync(script, "utf8");
    const answers = await execute(testPrograms().cvc5, ["--incremental", "--strict-parsing", script]);
    assert.equal(answers.stdout, "unsat\n".repeat(text.match(/^\(check-sat\)$/gm).length), args[0]);
  }
});

test("synthesize, convert and combine print protocols that verify", async () => {
  const made = async (name, ...args) => file(name, (await flockproof(...args)).stdout);
  const paths = [
    await made("s.flock", "synthesize", "x + 2*y >= 3 && x %=_2 0"),
    await made("p.flock", "synthesize", "x > y", "--method", "paper"),
    await made("s.json", "synthesize", "-x < -1", "--to", "peregrine"),
    await made("c.pp", "convert", example("flock"), "--to", "pp"),
    await made("c.json", "convert", example("threshold"), "--to", "peregrine"),
    await made("n.flock", "combine", "not", example("majority")),
    await made("a.flock", "combine", "and", example("majority"), example("majority-five-states")),
  ];
  assert.equal((await flockproof("verify", ...paths)).code, 0);
  assert.match((await flockproof("convert", example("majority"), "--to", "pp")).stderr, /cannot hold the predicate/);
});

test("synthesize builds a small protocol, or the paper's on request", async () => {
  const states = async (...flags) =>
    Number(/(\d+) states/.exec((await flockproof("synthesize", "x >= 100", "--size", ...flags)).stdout)[1]);
  assert.deepEqual(
    [await states(), await states("--method", "small"), await states("--method", "paper")],
    [10, 10, 202],
  );
});

test("files in other encodings give the same result", async () => {
  const text = "protocol “Café”\r\nstates é, ü\r\ninputs é, ü\r\ntrue ü\r\npredicate ü > 1\r\né, ü -> ü, ü\r\n";
  const legacy = Buffer.from(text.replace("“", "\x93").replace("”", "\x94"), "latin1");
  const encoded = [text, `\ufeff${text}`, Buffer.from(`\ufeff${text}`, "utf16le"), legacy, text.normalize("NFD")];
  const result = await flockproof("verify", "--json", ...encoded.map((it, at) => file(`encoded-${at}`, it)));
  assert.deepEqual(
    result.json().map((it) => it.counterexample.input),
    Array(5).fill({ é: 1, ü: 1 }),
  );
});

test("simulate is reproducible, and keeps the number of agents", async () => {
  const args = [
    "simulate",
    example("approximate-majority"),
    "--input",
    "A=5.1e8,B=4.9e8",
    "--time",
    "0.5",
    "--json",
    "--seed",
  ];
  const [first, again, other] = [
    await flockproof(...args, "1"),
    await flockproof(...args, "1"),
    await flockproof(...args, "2"),
  ];
  assert.equal(first.stdout, again.stdout);
  assert.notDeepEqual(first.json()[0].final, other.json()[0].final);
  assert.equal(
    Object.values(first.json()[0].final).reduce((a, b) => a + b),
    1e9,
  );
  const table = await flockproof(
    "simulate",
    example("broadcast"),
    "--input",
    "aware=1,unaware=1",
    "--runs",
    "5",
    "--sizes",
    "10,100",
    "--csv",
  );
  assert.match(table.stdout, /^agents,.*\r\n10,5,5,5,5,0,0,5,.*\r\n100,50,50,5,5,0,0,5,.*\r\n$/);
});

test("explore checks one input or all small ones", async () => {
  assert.equal((await flockproof("explore", example("off-by-one"), "--input", "sick=3")).code, 0);
  const result = await flockproof("explore", example("off-by-one"), "--up-to", "9", "--json");
  assert.deepEqual([result.code, result.json()[0].correctUpTo], [1, 3]);
});

test("infer answers in the formula syntax of the file", async () => {
  const own = await flockproof("infer", example("flock"), "--param", "c=17", "--json");
  assert.deepEqual([own.code, own.json()[0].predicate], [0, "sick >= 17"]);
  assert.equal((await flockproof("infer", file("m.json", majority()), "--json")).json()[0].predicate, "C[B] >= C[A]");
  assert.equal((await flockproof("infer", example("never-settles"))).code, 1);
});

test("grade survives bad and endless submissions, and its cells stay text", async () => {
  const exercise = file("task.flock", "inputs x, y; predicate x >= 1");
  const solution = "states x, y; true x; x, y -> x, x";
  file("class/=ok.flock", solution);
  file("class/cheat.flock", "states x, y; true x, y; precondition y = 0");
  file("class/group/broken.flock", "states x, y; x -> z");
  file("class/.hidden", "");
  // Correct, but with so many idle states that its proof takes minutes.
  file(
    "class/slow.flock",
    `${solution}; true q[i] for i in 0..90000; states q[i] for i in 0..90000; x, x -> x, q[0]; x, q[i] -> x, q[i + 1] for i in 0..89999`,
  );
  const result = await flockproof("grade", exercise, join(scratch, "class"), "--timeout", "3");
  const rows = result.stdout
    .trim()
    .split("\r\n")
    .map((row) => row.split(",").slice(0, 2).join(" "));
  assert.deepEqual(rows, [
    "file verdict",
    "'=ok.flock verified",
    "cheat.flock refuted",
    "group/broken.flock error",
    "slow.flock unknown",
  ]);
  assert.equal((await flockproof("grade", file("no-task.flock", "inputs x"), join(scratch, "class"))).code, 2);
});

const literature = (name) => new URL(`../cases/literature/${name}.flock`, import.meta.url).pathname;

test("a certificate of a later version is written, checked, and confirmed by cvc5", async () => {
  const stored = (name) => new URL(`../stored/${name}.v2.flock`, import.meta.url).pathname;
  for (const name of ["cases", "exhaustion", "invariant", "lowest-point"]) {
    const [proof, script] = [join(scratch, `${name}.v2.json`), join(scratch, `${name}.v2.smt2`)];
    assert.equal((await flockproof("verify", stored(name), "--certificate", proof, "--smt", script)).code, 0);
    assert.ok(JSON.parse(readFileSync(proof, "utf8")).version >= 2);
    assert.equal((await flockproof("check", stored(name), proof)).code, 0);
    assert.match((await execute(testPrograms().cvc5, ["--incremental", script])).stdout, /^(unsat\n)+$/);
  }
});

test("a hard protocol is unknown after a stated effort, and the result says how to try harder", async () => {
  const result = await flockproof("verify", literature("../far"));
  assert.equal(result.code, 3);
  assert.match(result.stdout, /stopped after an effort of 1.*To try harder, add --effort 5\./s);
  assert.equal((await flockproof("verify", literature("never-fires"), "--effort", "5")).code, 0);
  assert.match((await flockproof("verify", literature("never-fires"), "--effort", "0")).stderr, /whole number from 1/);
});
