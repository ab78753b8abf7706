import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import * as api from "../../pkg/node.js";
import { exampleText, root } from "../../scripts/shell.js";
import { example, execute, file, flockproof, scratch } from "./support.js";

const FLOCK = exampleText("flock");
const FAILS_FROM_4 = FLOCK.replace("if i + j >= c", "if i + j >= c && c < 4");

test("a range gives one line for each value, in order, and names the smallest that fails", async () => {
  const path = file("from-four.flock", FAILS_FROM_4);
  const json = await flockproof("verify", path, "--param", "c=0..6", "--json");
  const verdicts = ["verified", "verified", "verified", "refuted", "refuted", "refuted"];
  assert.deepEqual(
    json.json().map(({ params, verdict }) => [params, verdict]),
    verdicts.map((verdict, at) => [{ c: at + 1 }, verdict]),
  );
  assert.equal(json.code, 1);
  assert.match(json.stderr, /The smallest that fails is c = 4\./);

  const words = await flockproof("verify", path, "--param", "c=1..3", "--jobs", "1");
  assert.equal(words.code, 0);
  assert.match(words.stdout, /, c = 2: verified .*Verified: 3 of 3\.\n$/s);
});

test("several ranges give their product, less what the declarations exclude", async () => {
  const { json } = await flockproof("verify", example("threshold"), "--param", "v=1..3,c=1..5", "--json");
  assert.deepEqual(
    json().map(({ params }) => params),
    [
      { v: 2, c: 1 },
      { v: 3, c: 1 },
      { v: 3, c: 2 },
    ],
  );
});

test("a value for which the text is an error gets its own line", async () => {
  const { code, json } = await flockproof(
    "verify",
    file("open.flock", FLOCK.replace(" in 1..1000", "")),
    "--param",
    "c=0..1",
    "--json",
  );
  assert.deepEqual(
    [code, json().map(({ params, verdict }) => [params.c, verdict])],
    [
      2,
      [
        [0, "error"],
        [1, "verified"],
      ],
    ],
  );
});

test("ranges that make no sense are refused", async () => {
  const rows = [
    [["verify", "--param", "c=5..1"], /from the least value to the greatest/],
    [["verify", "--param", "c=1...5"], /from the least value to the greatest/],
    [["verify", "--param", "c=2000..3000"], /admit none/],
    [["verify", "--param", "d=1..2"], /no parameter `d`/],
    [["verify", "--param", "c=1..2", "--param", "c=1"], /given twice/],
    [["verify", "--param", "c=1..2", "--certificate", "out.json"], /one value of each parameter, or --all-params/],
    [["verify", "--all-params", "--ws3"], /not for --all-params/],
    [["infer", "--param", "c=1..2"], /A range is for verify/],
  ];
  for (const [[command, ...flags], message] of rows) {
    const { code, stderr } = await flockproof(command, example("flock"), ...flags);
    assert.equal(code, 2, stderr);
    assert.match(stderr, message);
  }
});

test("a proof for all values has a certificate that check and another solver accept", async () => {
  for (const name of ["flock", "remainder"]) {
    const [certificate, smt] = ["json", "smt2"].map((ending) => join(scratch, `${name}-for-all.${ending}`));
    const proof = await flockproof(
      "verify",
      example(name),
      "--all-params",
      "--json",
      "--certificate",
      certificate,
      "--smt",
      smt,
    );
    assert.deepEqual([proof.code, proof.json()[0].verdict, proof.json()[0].allParams], [0, "verified", true]);
    assert.match(
      (await flockproof("check", example(name), certificate)).stdout,
      /The certificate proves: .*, for every /,
    );

    const { stdout } = await execute(process.env.CVC5 ?? "cvc5", ["--incremental", smt]);
    assert.equal(stdout, "unsat\n".repeat(readFileSync(smt, "utf8").split("(check-sat)").length - 1));
  }
  const wrong = await flockproof("check", file("from-four.flock", FAILS_FROM_4), join(scratch, "flock-for-all.json"));
  assert.equal(wrong.code, 1);
});

test("the API refutes with values, and says what stands in the way", async () => {
  const refuted = await api.verify(FAILS_FROM_4, { allParams: true });
  assert.deepEqual([refuted.verdict, refuted.params, refuted.counterexample.input.sick], ["refuted", { c: 4 }, 4]);
  const narrowed = await api.verify(FAILS_FROM_4, { allParams: true, ranges: { c: [null, 3] } });
  assert.equal(narrowed.verdict, "verified");

  const open = await api.verify(exampleText("logarithmic-flock"), { allParams: true });
  assert.deepEqual([open.verdict, open.line, open.verifiedParams[2]], ["unknown", 6, { c: 3 }]);
  await assert.rejects(api.verify(FLOCK, { ranges: { c: [1, 2] } }), /verifyEach/);
  await assert.rejects(api.verifyEach(FLOCK, { ranges: { c: "1..2" } }), /least and the greatest/);
});

test("verifyEach reports as it goes, and can be stopped or cancelled", async () => {
  const seen = [];
  const all = await api.verifyEach(FAILS_FROM_4, { ranges: { c: [2, 5] }, onResult: (_, at) => seen.push(at) });
  assert.deepEqual([all.verdict, all.smallestFailing, seen.sort()], ["refuted", { c: 4 }, [0, 1, 2, 3]]);

  const [stop, cancel] = [new AbortController(), new AbortController()];
  const ranges = { c: [1, 300] };
  const stopped = await api.verifyEach(FLOCK, { ranges, stop: stop.signal, onResult: () => stop.abort() });
  assert.deepEqual([stopped.verdict, stopped.results.length], ["unknown", 300]);
  await assert.rejects(api.verifyEach(FLOCK, { ranges, signal: cancel.signal, onResult: () => cancel.abort() }), {
    name: "AbortError",
  });
});

test("an exercise for every value is graded for every value", async () => {
  const exercise = readFileSync(join(root, "tests", "stored", "family-exercise.v1.flock"));
  const answers = [FLOCK, exampleText("tower"), FAILS_FROM_4].map((content, at) => ({ name: `${at}.flock`, content }));
  const { rows } = await api.grade(exercise, answers);
  assert.deepEqual(
    rows.map(({ verdict }) => verdict),
    ["verified", "verified", "refuted"],
  );
  assert.match(rows[2].message, /^It fails for c = 4\./);
});
