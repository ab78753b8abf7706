import assert from "node:assert/strict";
import { test } from "node:test";
import { hint, verify } from "../../pkg/node.js";
import { exampleText } from "../../scripts/shell.js";
import { example, file, flockproof } from "./support.js";

test("hint gives the edits and a text that is proved", async () => {
  const result = await flockproof("hint", example("no-tie-break"), "--json");
  const [{ edits, text, states }] = result.json();
  assert.deepEqual([result.code, states], [0, [["a", "b"]]]);
  assert.deepEqual(
    edits.map(({ kind, added }) => [kind, added]),
    [["add", { pre: ["a", "b"], post: ["b", "b"] }]],
  );
  assert.equal(text, `${exampleText("no-tie-break")}a, b -> b, b\n`);
  assert.equal((await verify(text)).verdict, "verified");
  assert.match((await flockproof("hint", example("no-tie-break"))).stdout, /meets `b`\.\n {2}Add the rule/);
});

test("hint tells its outcomes apart by exit code", async () => {
  const hopeless = file("hopeless.flock", "states x, y; inputs x, y; true y; predicate y >= 7; x, y -> y, y");
  const task = file("task.flock", 'exercise "Vote"; inputs A, B; predicate B >= A');
  for (const [words, code, message] of [
    [[example("majority")], 0, /nothing to repair/],
    [[hopeless], 1, /No small repair was found/],
    [[example("no-tie-break"), "--exercise", task], 1, /gives no hints/],
    [[example("off-by-one"), "--param", "c=30", "--timeout", "0.01"], 3, /No repair was found by then/],
  ]) {
    const result = await flockproof("hint", ...words);
    assert.equal(result.code, code);
    assert.match(result.stdout, message);
  }
});

test("a search for a hint reports progress, and can be cancelled", async () => {
  const controller = new AbortController();
  const onProgress = ({ tried }) => tried > 0 && controller.abort(new Error("enough"));
  const wrong = exampleText("remainder").replace("%=_m c", "%=_7 c");
  await assert.rejects(hint(wrong, { signal: controller.signal, onProgress }), /enough/);
});

test("simulate names cut-off runs, and times a goal", async () => {
  const slow = await flockproof("simulate", example("majority"), "--input", "A=6,B=5", "--sizes", "100", "--runs", "5");
  assert.match(slow.stdout, /0 without consensus, 5 cut off\. .* Input: A = 55, B = 45\.\nA run that is cut off/);
  const leader = await flockproof("simulate", example("leader-election"), "--input", "L=20", "--runs", "5");
  assert.match(leader.stdout, /5 met the goal, 0 missed the goal\. Time to the goal: mean [1-9]/);
  const restless = await flockproof("simulate", example("restless-majority"), "--input", "A=2,B=9", "--until-stable");
  assert.match(restless.stdout, /Stopped at parallel time [\d.]+\. Output true since/);
});
