import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { manual } from "../../scripts/manual.js";
import { root } from "../../scripts/shell.js";
import { element, exampleText, fromElsewhere, scenario, user } from "./support.js";

const LAPTOP = { viewport: { width: 1366, height: 768 } };

scenario(
  "the tutorial can be followed step by step, beside the page",
  async ({ site, page, editor, press, open, write, verdict, choose }) => {
    await page.goto(site.url);
    await verdict("Verified");
    await page.getByRole("link", { name: "Tutorial" }).click();
    const [help, main] = [page.getByRole("dialog", { name: "Help" }), user(page.getByRole("main"))];
    await help.locator("li").first().waitFor();
    const steps = await help.locator("li").allTextContents();
    /** Each step must name the things that the test then uses. */
    const step = (number, ...named) => {
      for (const name of named) assert.ok(steps[number - 1].replace(/\s+/g, " ").includes(name), name);
      return named;
    };
    const source = async () => (await editor.locator(".cm-line").allTextContents()).join("\n");
    assert.equal(steps.length, 10);

    await choose(step(1, "Majority")[0].toLowerCase());
    await press(step(1, "Pause")[0]);
    await page.locator(".agent.is-meeting").first().waitFor({ state: "detached" });
    for (const name of ["A, says false", "B, says true"])
      await page
        .getByRole("option", { name: new RegExp(`^${name}`) })
        .first()
        .click();
    await page.locator(".firing-line", { hasText: "A, B -> a, b" }).waitFor();
    await press("Examples");
    await page.getByRole("button", { name: step(2, "Majority without a tie-break")[0] }).click();
    await verdict("Refuted. On the input A = 1, B = 1");
    const ringed = page.locator(".agent.is-wrong[data-label=a]");
    await ringed.waitFor();
    await press(step(3, "Restart")[0]);
    await ringed.waitFor({ state: "detached" });
    await press(step(3, "Step")[0]);
    await ringed.waitFor();
    await press(step(4, "Hint")[0]);
    await main.sees("when a meets b");
    await editor.press("ControlOrMeta+End");
    await page.keyboard.type(step(5, "b, a -> b, b")[0]);
    await verdict("Outdated");
    await verdict("Verified");
    await page.locator(".conclusion", { hasText: step(6, "Conclusion")[0] }).waitFor();
    assert.equal(await page.locator(".lemma").count(), 4);
    await page
      .locator(".lemma", { hasText: "Lemma 3." })
      .getByText(step(6, "Show it on the flock", "Lemma 3")[0])
      .click();
    await page.locator(".gauge", { hasText: /B−A.*stays put/ }).waitFor();
    await page.getByTitle("Edit the description").click();
    await write((await source()).replace("B >= A", step(7, "B > A")[0]));
    await press(step(7, "Insert as the predicate")[0]);
    await verdict("Verified");
    await press("Open in the editor");
    await page.getByRole("spinbutton", { name: "c" }).fill(step(9, "7")[0]);
    await main.sees("yes >= c, where c = 7");
    await write((await source()).replace(/predicate .*/, ""));
    await open(step(10, "What does it compute?")[0]);
    await main.sees("It computes, with proof: yes >= 7");
  },
  LAPTOP,
);

scenario("every link within the manual, and every term, leads somewhere", async ({ site, page, verdict }) => {
  const pages = manual();
  for (const [, name, anchor] of pages.flatMap(({ html }) => [...html.matchAll(/#help=([\w-]+)(?:\.([\w-]+))?"/g)])) {
    const { html } = pages.find((it) => it.name === name);
    assert.ok(!anchor || html.includes(`data-anchor="${anchor}"`), `${name}.${anchor}`);
  }
  await page.goto(site.url);
  await verdict("Verified");
  await page.getByRole("link", { name: "trap", exact: true }).last().click();
  await page.getByRole("dialog").waitFor();
  assert.equal(await page.evaluate(() => document.activeElement.textContent), "Trap");
  await page.keyboard.press("Escape");
  await page.getByRole("dialog").waitFor({ state: "hidden" });
});

scenario("the Help lists its pages by reader, and follows a section that has moved", async ({ site, page }) => {
  await page.goto(`${site.url}#help=proofs.effort`);
  await page.getByRole("dialog").waitFor();
  assert.equal(await page.evaluate(() => document.activeElement.textContent), "Effort");
  const list = page.getByLabel("Page of the manual");
  assert.equal(await list.inputValue(), "search");
  const labels = await list.locator("optgroup").evaluateAll((groups) => groups.map((group) => group.label));
  assert.deepEqual(labels, ["Learn", "Write protocols", "Teach", "Program against it", "How it works"]);
});

scenario("the manual is in the single file, and in an element on another site", async ({ site, page, sees }) => {
  await page.goto(`${pathToFileURL(join(root, "dist", "flockproof.html"))}#help=syntax`);
  await sees("A rule. Order does not matter");
  const html = `<script src="${site.url}flockproof.js"></script>${element(exampleText("majority"), "autoverify")}`;
  await fromElsewhere(page, html, async () => {
    await page.getByRole("link", { name: "invariant" }).first().click();
    await sees("A weighted count of agents that no rule changes");
  });
});

scenario("each exercise of the course starts unsolved, and has a solution", async ({ site, page, sees }) => {
  await page.goto(`${site.url}lesson/`);
  const solutions = readdirSync(join(root, "tests", "lesson"));
  for (const name of solutions) {
    const { press, verdict, write } = user(page.locator(`#${name.replace(".flock", "")}`));
    await press("Verify");
    await verdict("Refuted");
    await write(readFileSync(join(root, "tests", "lesson", name), "utf8"));
    await verdict("Verified");
  }
  await sees(`${solutions.length} of ${solutions.length} exercises are done.`);
  for (const [scope, word] of [
    [page.locator("#news"), "Verified"],
    [page.frameLocator("iframe"), "Refuted"],
  ]) {
    await user(scope).press("Verify");
    await user(scope).verdict(word);
  }
});

scenario(
  "a hint comes in steps, as far as the exercise allows",
  async ({ site, page, choose, press, sees, verdict }) => {
    await page.goto(site.url);
    await choose("no-tie-break");
    await press("Hint");
    await sees("One edit repairs it");
    assert.equal(await page.getByText("Add the rule").count(), 0);
    await press("Show the edit");
    await sees("Add the rule a, b -> b, b.");
    await press("Apply");
    await verdict("Verified");

    await page.goto(`${site.url}lesson/`);
    const vote = user(page.locator("#vote"));
    await vote.press("Verify");
    await vote.press("Hint");
    await vote.sees("when a meets b");
    assert.equal(await page.getByRole("button", { name: "Show the edit" }).count(), 0);
  },
);

scenario("the paper's own terms are kept apart", async ({ site, page, choose, unfold, sees, status }) => {
  await page.goto(site.url);
  await choose("restless-majority");
  await sees("Proved stage by stage.");
  assert.doesNotMatch(await status.locator("..").textContent(), /LayeredTermination|fails/);
  await unfold("In the paper's terms");
  await sees("It is correct all the same.");
});

scenario("a link points at a tab and a step of the whole run", async ({ site, context, page, choose, show, pick }) => {
  await page.goto(site.url);
  await choose("off-by-one");
  await page.getByTitle("Step 2").click();
  await show("Table");
  await pick("Share", "Copy link");
  const other = await context.newPage();
  await other.goto(`${await page.getByLabel("Text to copy").inputValue()}).`);
  await user(other).sees(/^Step 2 of \d/);
  await user(other).sees("What row and column become");
  assert.match(await other.locator(".stop[aria-current]").getAttribute("title"), /^Step 2/);
});
