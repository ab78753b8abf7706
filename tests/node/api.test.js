import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { fromBase85, toBase85 } from "../../pkg/bytes.js";
import * as api from "../../pkg/node.js";
import { majority, remainder } from "../../scripts/families.js";
import { root } from "../../scripts/shell.js";
import { decodeFragment, encodeFragment } from "../../www/share.js";
import { example } from "./support.js";

test("parse gives names, and throws diagnostics with places", async () => {
  const protocol = await api.parse(readFileSync(example("flock")), { params: { c: 2 } });
  assert.deepEqual([protocol.inputs, protocol.predicate], [{ healthy: "q[0]", sick: "q[1]" }, "sick >= 2"]);
  await assert.rejects(
    api.parse("states a\ninputs b"),
    (error) => error instanceof api.InputError && error.diagnostics[0].line === 2,
  );
  await assert.rejects(api.parse(undefined), api.InputError);
  await assert.rejects(api.verify(majority(), { engine: "turbo" }), api.InputError);
});

test("aborting one job leaves those behind it alone", async () => {
  const controller = new AbortController();
  const onProgress = ({ solverCalls }) => solverCalls > 0 && controller.abort();
  const endless = api.verify(remainder(80), { engine: "paper", signal: controller.signal, onProgress });
  const waiting = api.verify(majority());
  await assert.rejects(endless, { name: "AbortError" });
  assert.equal((await waiting).verdict, "verified");
  await assert.rejects(api.verify(majority(), { signal: AbortSignal.abort() }), { name: "AbortError" });
});

test("a job that is stopped keeps what it found", async () => {
  const controller = new AbortController();
  const onProgress = ({ agents }) => agents > 5 && controller.abort();
  const error = await api.explore(majority(), { upTo: 1e9, stop: controller.signal, onProgress }).catch((it) => it);
  assert.ok(error instanceof api.StoppedError && error.partial.correctUpTo >= 5, error);
  assert.equal((await api.verify(majority(), { stop: controller.signal })).reason, "It was interrupted.");
});

test("a state may be called __proto__", async () => {
  const { final } = await api.simulate("states __proto__; inputs __proto__", { input: { ["__proto__"]: 3 } });
  assert.deepEqual(Object.entries(final), [["__proto__", 3]]);
});

test("an unproved guess is labelled as one", async () => {
  const climbing = "q[i], q[i] -> q[i], q[i + 1] for i in 1..4; q[5], q[i] -> q[5], q[5] for i in 0..4";
  const head = "states q[i] for i in 0..5; inputs healthy -> q[0], sick -> q[1]; true q[5]";
  const result = await api.infer(`${head}; ${climbing}; q[1], q[5] -> q[0], q[4]`);
  assert.deepEqual([result.verdict, result.predicate, result.proved], ["unknown", "sick >= 5", false]);
  assert.match(result.reason, /only a guess/);
});

test("share links round-trip, notice damage, and old ones still open", async () => {
  const shared = { text: "states α ⊥ 🐦", params: [["c", 7]] };
  const fragment = await encodeFragment(shared);
  assert.deepEqual(await decodeFragment(fragment), { shared });
  for (const damaged of [
    fragment.slice(0, -3),
    `${fragment.slice(0, 20)}AAAA${fragment.slice(24)}`,
    "#v1=!",
    "#v1",
    await encodeFragment({ text: 1 }),
  ]) {
    assert.match((await decodeFragment(damaged)).problem, /damaged/);
  }
  assert.match((await decodeFragment("#v2=abc")).problem, /newer/);
  assert.deepEqual(await decodeFragment("#heading"), {});
  const stored = await decodeFragment(readFileSync(join(root, "tests", "stored", "link.v1.txt"), "utf8").trim());
  assert.deepEqual(stored.shared, {
    text: readFileSync(join(root, "tests", "stored", "flock.v1.flock"), "utf8"),
    params: [["c", 7]],
  });
});

test("every protocol in the README and the docs is verified", async () => {
  const docs = readdirSync(join(root, "docs"), { recursive: true }).filter((name) => name.endsWith(".md"));
  const pages = ["README.md", ...docs.map((name) => join("docs", name))];
  const blocks = pages.flatMap((page) => [
    ...readFileSync(join(root, page), "utf8").matchAll(/^```flock\n(.*?)^```/gms),
  ]);
  assert.ok(blocks.length >= 4);
  for (const [, text] of blocks)
    assert.equal((await api.verify(text)).verdict, text.startsWith("# Unknown") ? "unknown" : "verified", text);
});

test("base 85 keeps any bytes, and cannot end a script element", () => {
  for (let length = 0; length < 300; length++) {
    const bytes = Uint8Array.from({ length }, (_, at) => (length % 7 === 0 ? 255 : at * length));
    assert.deepEqual(fromBase85(toBase85(bytes)), bytes);
    assert.doesNotMatch(toBase85(bytes), /</);
  }
});

test("an effort that is no positive whole number is refused by name", async () => {
  for (const effort of [0, 1.5, -1, "5"]) {
    await assert.rejects(api.verify("states a; inputs a", { effort }), /effort.*whole number/);
  }
});
