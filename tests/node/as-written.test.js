// Fields, rates, decimal parameters, --until and --trace, on the command line and in the API.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import * as api from "../../pkg/node.js";
import { paramEntry, paramOf } from "../../pkg/params.js";
import { root } from "../../scripts/shell.js";
import { file, flockproof, scratch } from "./support.js";

const path = (name) => join(root, "tests", "cases", "as-written", `${name}.flock`);
const text = (name) => readFileSync(path(name), "utf8");

test("--until gives the time and the chance, exactly and by simulation", async () => {
  const question = [path("until"), "--input", "ill=1,well=3", "--until", "ill >= 3"];
  const [exact] = (await flockproof("speed", ...question, "--json")).json();
  assert.deepEqual([exact.interactions, exact.probability, exact.measure], [3.5, 1, "until"]);
  const { stdout } = await flockproof("simulate", ...question, "--runs", "4000", "--seed", "1");
  assert.match(stdout, /4000 reached the formula, 0 never can\. Time until then: mean 0\.8[5-9]/);

  const lacking = await flockproof("speed", path("until"), "--until", "ill >= 3");
  assert.deepEqual([lacking.code, /--input/.test(lacking.stderr)], [2, true]);
  await assert.rejects(api.speed(text("until"), { input: "ill=2", until: "il > 1" }), /until, line 1.*`ill`/);
});

test("without outputs, the time is that to silence", async () => {
  const { stdout } = await flockproof(
    "simulate",
    path("no-outputs-time-zero"),
    "--input",
    "red=50,blue=50",
    "--runs",
    "100",
  );
  assert.ok(Number(/100 fell silent\. Time to silence: mean ([\d.]+)/.exec(stdout)[1]) > 30, stdout);
});

test("a protocol without inputs needs no --input", async () => {
  assert.match((await flockproof("explore", path("fixed-marking"))).stdout, /reaches 2 configurations/);
  assert.equal((await api.simulate(text("fixed-marking"), { until: "busy = 1" })).ending, "reached");
  assert.equal((await api.speed(text("fixed-marking"), { until: "busy = 1" })).interactions, 1.5);
});

test("--trace writes tidy CSV, with or without a list, and replaces only an earlier trace", async () => {
  const run = ["simulate", "--input", "x=10", "--seed", "1", "--runs", "2"];
  const all = await flockproof(...run, "--trace", path("fields"));
  assert.match(all.stdout, /^agents,run,time,name,value\r\n10,1,0,count\(role = lead\),10\r\n/);
  assert.match(all.stderr, /2 runs/);

  const out = join(scratch, "trace.csv");
  for (const list of ["role", "total(level)"]) {
    const { code } = await flockproof(
      ...run,
      path("fields"),
      "--trace",
      list,
      "--trace",
      "m",
      "--every",
      "0.5",
      "--out",
      out,
    );
    assert.equal(code, 0);
  }
  assert.match(readFileSync(out, "utf8"), /\n10,2,0,total\(level\),0\r\n10,2,0,m,2\r\n10,2,0\.5,total/);
  assert.equal((await flockproof(...run, path("fields"), "--trace", "--out", file("notes.csv", "a,b\n"))).code, 2);
  assert.match((await flockproof(...run, path("fields"), "--trace", "runs.csv")).stderr, /--out names the file/);
});

test("a decimal parameter is set by --param and by params", async () => {
  const [found] = (
    await flockproof("speed", path("probability-param"), "--input", "P=1,Q=1", "--param", "q=.25", "--json")
  ).json();
  assert.equal(found.configurations, 3);
  const parsed = await api.parse(text("probability-param"), { params: { q: 0.1 + 0.2 } });
  assert.deepEqual([parsed.decimalParams[0].value, ...parsed.transitions.map((it) => it.probability)], [0.3, 0.6, 0.4]);
  await assert.rejects(api.parse(text("fields"), { params: { m: 2.5 } }), /whole number/);
  for (const value of [0.25, -1.5, 2e-7, 12345.678, 3]) assert.deepEqual(paramOf(paramEntry("q", value)), ["q", value]);
});

test("rates give times in the units of the model", async () => {
  const rates = (await api.parse(text("rates"))).transitions.map((it) => it.rate);
  const exact = await api.speed(text("rates"), { input: { loud: 2 } });
  assert.deepEqual([rates, exact.hasRates, exact.interactions], [[4, 5], true, null]);
  assert.ok(Math.abs(exact.parallelTime - 0.3) < 1e-12);
  const { stdout } = await flockproof("simulate", path("rates"), "--input", "calm=99900,loud=100", "--seed", "1");
  assert.match(stdout, /bored = \d{3}\nSilent at time /);
});

test("pseudocode is graded, also among prose", async () => {
  const head = "agent role in {lead, follow}\ninputs x -> agent(role = lead)\n";
  const exercise = `exercise "Elect"\n${head}eventually always count(role = lead) = 1\n`;
  const code = (last) => `${head}My idea is simple.\nmeet u, v {\n  if u.role = lead {\n    ${last}\n  }\n}\nThanks!`;
  const answers = [
    { name: "right.txt", content: `Dear all,\n${code("v.role := follow")}` },
    { name: "wrong.txt", content: code("u.role := follow") },
  ];
  assert.deepEqual(
    (await api.grade(exercise, answers, { byStudent: true })).rows.map((row) => row.verdict),
    ["verified", "refuted"],
  );
});
