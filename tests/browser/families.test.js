import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { verify } from "../../pkg/node.js";
import { downloaded, element, exampleText, fromElsewhere, scenario, user } from "./support.js";

const FAILS_FROM_7 = exampleText("flock").replace("if i + j >= c", "if i + j >= c && c < 7");

scenario("a family is proved for all values, and a failure opens its instance", async ({ site, page, ...u }) => {
  await page.goto(site.url);
  assert.equal(await page.getByLabel("For all values").count(), 0);
  await u.choose("flock");
  await page.getByLabel("For all values").check();
  await u.verdict("Verified. For every c in 1..1000");
  await page
    .locator(".lemma", { hasText: /equals sick until qc is entered/ })
    .locator("msub", { hasText: "∑i" })
    .waitFor();
  const script = await downloaded(page, () => u.press("Download SMT-LIB"));
  assert.match(script.text, /Claim: predicate sick >= c, for every c in 1\.\.1000/);

  await u.write(FAILS_FROM_7);
  await u.verdict("Refuted. It fails for c = 7");
  await u.sees("q[6]");
  await u.press("Open c = 7");
  await u.verdict("Refuted. On the input sick = 7");
  assert.equal(await page.getByLabel("For all values").isChecked(), false);
});

scenario("a parameter can be kept fixed", async ({ site, page, ...u }) => {
  await page.goto(site.url);
  await u.choose("remainder");
  await page.getByLabel("For all values").check();
  await page.getByLabel("Keep m fixed").check();
  await u.verdict("Verified. For m = 10 and every c");
});

scenario("a range fills a strip or a grid, and a cell opens its instance", async ({ site, page, ...u }) => {
  await page.goto(site.url);
  await u.write(FAILS_FROM_7);
  await u.unfold("Try a range");
  await u.fill("Values of c", "9..5");
  await u.press("Verify each");
  await u.sees("needs a whole number, or a range");
  await u.fill("Values of c", "5..9");
  await u.press("Verify each");
  await u.sees("The smallest that fails is c = 7");
  await u.press("c = 8: refuted");
  await u.verdict("Refuted. On the input sick = 8");
  await u.press("c = 6: verified");
  await u.verdict("Verified.*where c = 6");

  await u.choose("threshold");
  await u.fill("Values of v", "2..3");
  await u.fill("Values of c", "0..2");
  await u.press("Verify each");
  await u.sees("Verified: 5 of 5.");
  assert.deepEqual(await page.locator(".cells th").allTextContents(), ["v = 2", "v = 3"]);
});

scenario("an exercise asks for every value", async ({ site, page }) => {
  const exercise = readFileSync("tests/stored/family-exercise.v1.flock", "utf8");
  assert.equal((await verify(FAILS_FROM_7, { exercise })).params.c, 7);
  const address = `data:text/plain,${encodeURIComponent(exercise)}`;
  const html = `<script src="${site.url}flockproof.js"></script>${element(FAILS_FROM_7, `exercise="${address}"`)}`;
  await fromElsewhere(page, html, async () => {
    const u = user(page.locator("flock-proof"));
    await u.sees("for every c. With c = 3");
    await u.press("Verify");
    await u.verdict("Refuted. It fails for c = 7");
    await u.write(exampleText("tower"));
    await u.verdict("Verified. For every c >= 1");
  });
});
