import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { check } from "../../pkg/node.js";
import { downloaded, exampleText, SLOW, scenario, user } from "./support.js";

scenario("edit, verify, cancel a long run, and verify again", async ({ site, page, write, press, verdict, sees }) => {
  await page.goto(site.url);
  assert.equal(await page.evaluate(() => crossOriginIsolated), false);
  await verdict("Verified");
  await write(SLOW);
  await verdict("Outdated");
  await press("Verify");
  await sees(/Proving correctness · \d+ refinements? · [\d.]+ s/);
  await press("Cancel");
  await verdict("Cancelled");
  await write(exampleText("threshold"));
  await press("Verify");
  await verdict("Verified");
  await sees(/silence is always within reach/);
  assert.equal(await page.locator(".paper .lemma").count(), 5);
  assert.ok((await page.locator(".paper math msub").count()) > 5);
});

scenario(
  "the proof is linked to the diagram and the source, and can be taken away",
  async ({ site, page, press, verdict, show }) => {
    await page.goto(site.url);
    await verdict("Verified");
    await show("Diagram");
    await page
      .locator(".lemma", { hasText: "Lemma 2." })
      .locator(".statement span[data-link] mo", { hasText: "→" })
      .first()
      .hover();
    assert.deepEqual(await page.locator(".lit-line").allTextContents(), ["B, a -> B, b"]);
    assert.equal(await page.locator(".transition[data-lit]").count(), 1);
    await page.locator(".cm-line", { hasText: "A, B -> a, b" }).hover();
    assert.equal(await page.locator(".paper [data-lit]").first().textContent(), "(A,B→a,b)");
    await page.locator(".conclusion .citation").last().hover();
    assert.match(await page.locator(".lemma[data-lit]").textContent(), /^Lemma 3\./);
    assert.match((await downloaded(page, () => press("Download LaTeX"))).text, /\\begin\{lemma\}/);
    const certificate = await downloaded(page, () => press("Download certificate"));
    assert.equal((await check(exampleText("majority"), certificate.text)).valid, true);
    assert.match(
      (await downloaded(page, () => press("Download SMT-LIB"))).text,
      /^; Proof obligations[\s\S]*\(check-sat\)/,
    );
  },
);

scenario(
  "a counterexample plays both ways, and goes on by hand",
  async ({ site, page, choose, press, verdict, sees, show }) => {
    await page.goto(site.url);
    await choose("approximate-majority");
    await verdict("Refuted");
    assert.equal(await page.locator(".run").count(), 2);
    await sees("The other run ends with the opposite");
    await show("Table");
    await press("Start");
    await press("Play");
    await sees("All agents say true. No rule is enabled");
    await press("Start");
    await press("Forward");
    await press("Forward");
    await press("Back");
    await page.getByRole("button", { name: "Go on by hand" }).first().click();
    await sees("After 1 step.");
    await press("A, blank → A, A");
    await sees("After 2 steps.");
    await press("Undo step");
    await sees("After 1 step.");
    await choose("never-settles");
    await press("Verify");
    await sees("opinions can change for ever");
    await press("End");
    await sees("in the endless cycle");
  },
);

scenario(
  "a stage graph can be read, and followed in the simulator",
  async ({ site, page, choose, press, open, unfold, fill, sees }) => {
    await page.goto(site.url);
    await choose("restless-majority");
    await unfold("The stages as a graph");
    for (const output of ["true", "false"])
      await page.locator(`.stage.is-${output}`, { hasText: `ends ${output}` }).waitFor();
    await page.getByRole("button", { name: /Stage 4/ }).click();
    const details = await page.locator(".stage-details").textContent();
    for (const part of [/A = 0 \|\| B = 0/, /Dead rules:A, B → a, b/, /That kills/, /fits the formula:\w+ = \d/])
      assert.match(details, part);
    await open("Watch it");
    await fill("Input", "A=1, B=2");
    await sees("The run is in stage 2 of the proof.");
    await press("Run");
    await sees(/The run is in stage \d+ of the proof, which is final/);
  },
);

scenario(
  "what a protocol computes is offered and inserted",
  async ({ site, page, choose, write, press, verdict, sees, open }) => {
    await page.goto(site.url);
    await choose("off-by-one");
    await sees("what it really computes is sick >= 4");
    await press("Insert as the predicate");
    await verdict("Verified");
    await write("states n, y\ninputs n, y\ntrue y\nn, y -> y, y\n");
    await open("What does it compute?");
    await press("Insert as the predicate");
    await sees("the protocol computes y >= 1");
  },
);

scenario("a function is proved, and its claim is expanded on request", async ({ site, page, write, press, sees }) => {
  await page.goto(site.url);
  await write(`param k = 3
states s[r, q] for r in 0..k - 1, q in 0..1 if q = 0 or r = 0
inputs x -> s[1, 0], other -> s[0, 0]
eventually always s[0, 1] = input(x) / k
s[i, 0], s[j, 0] -> s[(i + j) mod k, 0], s[0, i + j >= k]   for i, j in 1..k - 1`);
  await press("Verify");
  await sees("every fair run comes to keep s[0, 1] = input(x) / k for good, where k = 3");
  await page.getByText("The claim, expanded").click();
  await sees("input(x) >= 3*s[0, 1]");
});

async function worksWithoutZ3(page, why) {
  const { editor, choose, press, open, unfold, verdict, sees } = user(page);
  await verdict("Verified");
  await sees(why);
  assert.match(await editor.textContent(), /protocol "Majority"/);
  await open("Watch it");
  await press("Run");
  await sees(/at parallel time/);
  await open("Is it right?");
  await unfold("Check single inputs");
  await press("Check all inputs");
  await sees("All inputs with up to 20 agents are correct");
  await choose("no-tie-break");
  await verdict("Refuted");
}

scenario(
  "without the z3 file all else works, and a later try succeeds",
  async ({ site, context, page, choose, verdict }) => {
    await context.route("**/z3-*", (route) => route.abort());
    await page.goto(site.url);
    await worksWithoutZ3(page, /Some proofs are not available. z3 failed to load/);
    await context.unrouteAll();
    await choose("broadcast");
    await verdict("Verified");
  },
);

scenario("without z3's memory all else works", async ({ site, page }) => {
  await page.addInitScript(() => {
    const refusal = 'WebAssembly.Memory = function () { throw new RangeError("could not allocate memory"); };';
    globalThis.Blob = class extends Blob {
      constructor(parts, options) {
        super(options?.type === "text/javascript" ? [refusal, ...parts] : parts, options);
      }
    };
  });
  await page.goto(site.url);
  await worksWithoutZ3(page, /Some proofs are not available.*memory it needs/);
});

scenario("the editor works before z3 has arrived", async ({ site, context, page, write, sees, verdict }) => {
  const held = new Promise((resolve) => context.route("**/z3-*", resolve));
  await page.goto(site.url);
  await sees("Loading z3");
  await write("states a\ninputs b");
  await sees("b is not a declared state");
  await write("states a\ninputs a");
  await (await held).continue();
  await verdict("Verified");
});

scenario("an unknown verdict offers to try harder", async ({ site, page, write, press, verdict, sees }) => {
  const hard = readFileSync(new URL("../cases/far.flock", import.meta.url), "utf8");
  await page.goto(site.url);
  await verdict("Verified");
  await write(hard);
  await press("Verify");
  await page.getByRole("button", { name: "Try harder" }).waitFor({ timeout: 180_000 });
  await sees(/stopped after an effort of 1/);
  await press("Try harder");
  await verdict("Working");
  await press("Cancel");
  await verdict("Cancelled");
});

scenario("the techniques are listed only on request", async ({ site, page, press, unfold, verdict, sees }) => {
  await page.goto(site.url);
  await verdict("Verified");
  assert.equal(await page.getByText("How the search went").count(), 0);
  await unfold("Options");
  await page.getByLabel("List each technique").check();
  await press("Verify");
  await unfold("How the search went");
  await sees("it accepted the proof");
  const names = await page.getByRole("group", { name: "Techniques" }).locator("td:first-child").allTextContents();
  assert.deepEqual(names.slice(-2), ["facts", "checker"]);
});

scenario(
  "Verify starts over if an option has changed since the run began",
  async ({ site, page, press, unfold, verdict }) => {
    let allow;
    const allowed = new Promise((resolve) => {
      allow = resolve;
    });
    await page.route(/z3-/, (route) => allowed.then(() => route.continue()));
    await page.goto(site.url);
    await verdict("Working");
    await unfold("Options");
    await page.getByLabel("List each technique").check();
    await press("Verify");
    allow();
    await verdict("Verified");
    assert.equal(await page.getByText("How the search went").count(), 1);
  },
);
