import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import * as api from "../../pkg/node.js";
import { exampleText } from "../../scripts/shell.js";
import { example, file, flockproof, scratch } from "./support.js";

const isClose = (found, expected) => Math.abs(found / expected - 1) < 1e-6;

test("speed gives the exact time and the endings of an input", async () => {
  const election = (await flockproof("speed", example("leader-election"), "--input", "L=11", "--json")).json()[0];
  assert.ok(isClose(election.interactions, 100) && isClose(election.parallelTime, 100 / 11));

  const ruin = file("ruin.flock", "states A, B; inputs A, B; true A; A, B -> A, A; A, B -> B, B");
  const { code, json } = await flockproof("speed", ruin, "--input", "A=3,B=1", "--json");
  const { probabilities } = json()[0];
  assert.ok(code === 0 && isClose(probabilities.true, 0.75) && isClose(probabilities.false, 0.25));
  assert.equal(probabilities.noConsensus, 0);

  const words = await flockproof("speed", example("approximate-majority"), "--input", "A=6,B=5");
  assert.match(words.stdout, /ends true, which is wrong, with probability 0\.\d+/);
});

test("past the range of floats, only the logarithm is given", async () => {
  const found = await api.speed(exampleText("majority"), { input: { A: 101, B: 100 } });
  assert.deepEqual([found.interactions, Math.floor(found.log10Interactions)], [null, 375]);
  assert.match(found.summary, /past the range of floats/);
});

test("--up-to gives the slowest input of each size, and keeps them when memory or time runs out", async () => {
  const { sizes } = (await flockproof("speed", example("majority"), "--up-to", "11", "--json")).json()[0];
  assert.deepEqual([sizes.length, sizes.at(-1).input], [10, { A: 6, B: 5 }]);

  for (const limit of [
    ["--memory", "1"],
    ["--timeout", "2"],
  ]) {
    const { code, json } = await flockproof("speed", example("majority"), "--up-to", "5000", ...limit, "--json");
    assert.ok(code === 3 && json()[0].reason && json()[0].sizes.length > 5, limit[0]);
  }
});

test("a bound comes with its phase, and with a certificate that holds for this protocol only", async () => {
  const [five, proof] = [example("majority-five-states"), join(scratch, "bound.json")];
  const { code, json } = await flockproof("speed", five, "--json", "--certificate", proof);
  assert.deepEqual([code, json()[0].bound], [0, "n^2 log n"]);
  assert.ok(json()[0].phase.rules.includes("A, B → b, C"));

  const checked = await flockproof("check", five, proof);
  assert.equal(checked.code, 0);
  assert.match(checked.stderr, /does not say that the protocol is correct/);
  const slower = file("slower.flock", `${exampleText("majority-five-states")}b, a -> b, b\n`);
  assert.equal((await flockproof("check", slower, proof)).code, 1);

  assert.match((await flockproof("speed", five)).stdout, /Upper bound: .* at most O\(n\^2 log n\)/);
  const none = await flockproof(
    "speed",
    file("restless.flock", "states a, b; inputs a; a -> b; b, b -> a, a"),
    "--json",
  );
  assert.deepEqual([none.code, none.json()[0].bound], [3, null]);
});

test("bad requests are refused", async () => {
  for (const [flags, message] of [
    [["--input", "A=1,B=1", "--up-to", "3"], /Choose one/],
    [["--input", "A=1,B=1", "--certificate", "x.json"], /is for the bound/],
    [["--input", "C=2"], /C/],
    [["--input", "A=1"], /two agents|2 agents/],
  ]) {
    const { code, stderr } = await flockproof("speed", example("majority"), ...flags);
    assert.equal(code, 2);
    assert.match(stderr, message);
  }
});

test("the API reports progress, and can be cancelled", async () => {
  const controller = new AbortController();
  const onProgress = ({ agents }) => agents > 5 && controller.abort();
  const sweep = api.speed(exampleText("majority"), { upTo: 5000, signal: controller.signal, onProgress });
  await assert.rejects(sweep, { name: "AbortError" });
});

test("probabilities reach parse, the exact time and the simulator", async () => {
  const slow = exampleText("leader-election").replace("L, L -> L, F", "L, L -> L, F @ 0.25");
  assert.equal((await api.parse(slow)).transitions[0].probability, 0.25);
  assert.ok(isClose((await api.speed(slow, { input: { L: 11 } })).interactions, 400));
  const [{ meanTime, margin }] = (await api.simulate(slow, { input: { L: 11 }, runs: 2000, seed: 1 })).statistics;
  assert.ok(Math.abs(meanTime - 400 / 11) < 2 * margin && margin < 2, `${meanTime} ± ${margin}`);
});
