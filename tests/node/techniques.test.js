import assert from "node:assert/strict";
import { test } from "node:test";
import { infer, verify } from "../../pkg/node.js";
import { exampleText } from "../../scripts/shell.js";
import { ENDLESS, example, flockproof } from "./support.js";

test("--verbose lists each technique with its time, its solver calls and why it stopped", async () => {
  const { code, stdout } = await flockproof("verify", example("majority"), "--verbose");
  assert.equal(code, 0);
  assert.match(stdout, /^ {2}Technique +Seconds +Solver calls +Why it stopped$/m);
  assert.match(stdout, /^ {2}first-look +\d\.\d{3} +0 +no small input is wrong$/m);
  assert.match(
    stdout,
    /^ {2}facts +\d\.\d{3} +[1-9]\d* +it found a proof\n {2}checker +\d\.\d{3} +0 +it accepted the proof$/m,
  );
});

test("after a time-out, --verbose names the technique that was running", async () => {
  const [result] = (await flockproof("verify", ...ENDLESS, "--timeout", "2", "--verbose", "--json")).json();
  const last = result.techniques.at(-1);
  assert.deepEqual([result.verdict, last.name, last.outcome], ["unknown", "paper", "running"]);
  assert.ok(Math.abs(last.startedAt + last.seconds - result.seconds) < 0.001, JSON.stringify(result));
});

test("the API lists techniques only on request, also where z3 is not needed", async () => {
  const wrong = exampleText("no-tie-break");
  for (const question of [verify, infer]) {
    assert.equal((await question(wrong)).techniques, undefined);
    const { techniques } = await question(wrong, { verbose: true });
    assert.deepEqual(
      techniques.filter((run) => run.outcome !== "skipped").map((run) => [run.name, run.outcome]),
      [
        ["reading", "done"],
        ["first-look", "counterexample"],
        ["replay", "done"],
      ],
    );
  }
});

test("a job that is stopped while it reads the file says so", async () => {
  const controller = new AbortController();
  const options = { params: { c: 1000 }, verbose: true, stop: controller.signal, onProgress: () => controller.abort() };
  const { techniques } = await verify(exampleText("flock"), options);
  assert.deepEqual(
    techniques.map((run) => [run.name, run.outcome]),
    [["reading", "running"]],
  );
});
