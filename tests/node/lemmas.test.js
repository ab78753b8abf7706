import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import * as api from "../../pkg/node.js";
import { root } from "../../scripts/shell.js";
import { file, flockproof } from "./support.js";

const manual = readFileSync(join(root, "docs", "write", "unknown.md"), "utf8");
const [tower, first, second] = [...manual.matchAll(/```(?:flock|text)\n(.*?)```/gs)].map((block) => block[1]);

test("the manual's way from unknown to verified works, step by step", async () => {
  const open = await api.verify(tower);
  assert.deepEqual(open.nextStep.configuration, { "q[0]": 1, "q[1]": 1, "q[2]": 1 });
  assert.ok(open.nextStep.question.startsWith(manual.match(/^> (.*)/m)[1]));
  assert.equal(open.lemmas, undefined);

  const further = await api.verify(tower + first);
  assert.deepEqual([further.nextStep.input, further.nextStep.configuration], [{ healthy: 1, sick: 2 }, { "q[3]": 3 }]);

  const proved = await api.verify(tower + first + second);
  assert.deepEqual([proved.verdict, proved.nextStep], ["verified", undefined]);
  assert.deepEqual(
    proved.lemmas.map(({ line, status }) => [line, status]),
    [
      [9, "proved"],
      [10, "proved"],
    ],
  );
  assert.equal((await api.check(tower, proved.certificate)).valid, true);
});

test("the command line asks the question, and prints the run of a false lemma", async () => {
  const { code, stdout, stderr } = await flockproof("verify", file("false.flock", `${tower}lemma q[3] <= 1`));
  assert.equal(code, 3);
  assert.match(stderr, /The lemma on line 9 is false, and is not used/);
  assert.match(stdout, /The lemma on line 9 is false:\n.*q\[1\], q\[1\]/s);
  assert.match(stdout, /Next step: No run of the input .* reaches/);
});

test("a candidate names its step by the states of the file", async () => {
  const { nextStep } = await api.verify("states a, b, c; inputs a; a, a -> a, b; b, b -> c, b; always c <= 2000000");
  assert.deepEqual(nextStep.candidate.step.rule, { pre: ["b", "b"], post: ["c", "b"] });
  assert.deepEqual([nextStep.candidate.step.before.c, nextStep.candidate.step.after.c], [2_000_000, 2_000_001]);
});

test("a bound whose proof needs z3 gets it, and the growth stands beside it", async () => {
  const source = readFileSync(join(root, "tests", "cases", "papers", "gather-by-pairs.flock"), "utf8");
  const { bound, growth, certificate } = await api.speed(source);
  assert.equal(bound, "exponential");
  assert.match(growth.summary, /only the bound is proved/);
  assert.equal((await api.check(source, certificate)).valid, true);
});
