import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../scripts/shell.js";
import { downloaded, exampleText, scenario } from "./support.js";

scenario("a diagram has labelled rules, and can be zoomed, moved and enlarged", async ({ site, page, press, show }) => {
  await page.goto(site.url);
  await show("Diagram");
  assert.deepEqual(await page.locator(".transition").first().locator("text").allTextContents(), ["A, B", "→ a, b"]);
  const picture = page.getByRole("img", { name: /Petri net/ });
  const until = async (fits) => {
    while (!fits(await picture.boundingBox())) await page.waitForTimeout(20);
    return picture.boundingBox();
  };
  const { width, x } = await until(Boolean);
  await press("Zoom in");
  const zoomed = await until((box) => box.width > 1.3 * width);
  await page.keyboard.press("ArrowLeft");
  await until((box) => box.x > zoomed.x + 30);
  await press("Fit");
  await until((box) => box.width === width && box.x === x);
  await press("Full screen");
  await until((box) => box.width > 1.5 * width);
  await press("Full screen");
  await until((box) => box.width === width);
});

scenario(
  "a protocol of 28 states shows its states, and the rules of one",
  async ({ site, page, choose, sees, show }) => {
    await page.goto(site.url);
    await choose("threshold");
    await show("Diagram");
    await page.locator(".choosable", { hasText: "(1, 2, 0)" }).click();
    await sees("Rules that need (1, 2, 0):");
    const heights = await page
      .locator(".place text")
      .evaluateAll((all) => all.map((it) => it.getBoundingClientRect().height));
    assert.ok(heights.length === 28 && heights.every((height) => height >= 12), String(heights));
    assert.ok((await page.locator(".edge.leaving").count()) > 3);
  },
);

scenario("a state has one colour, and Run draws a new seed", async ({ site, page, open, press, fill, sees, show }) => {
  await page.goto(site.url);
  await show("Diagram");
  await open("Watch it");
  const caption = page.getByText(/Fell silent.* Seed \d+/);
  await press("Run");
  const first = await caption.textContent();
  await press("Run");
  await caption.filter({ hasNotText: /Seed \d+\./.exec(first)[0] }).waitFor();
  await fill("Seed", "7");
  await press("Run");
  await sees("Seed 7.");

  const painted = (selector, property) =>
    page
      .locator(selector)
      .evaluateAll((all, property) => all.slice(0, 4).map((it) => getComputedStyle(it)[property]), property);
  const colours = await painted(".place .body", "stroke");
  assert.equal(new Set(colours).size, 4);
  assert.deepEqual(await painted(".bars .fill", "backgroundColor"), colours);
  await page.locator("svg.plot:visible").first().waitFor();
  assert.deepEqual(await painted("svg.plot g[stroke-width='2'] path", "stroke"), colours);
  const { text } = await downloaded(page, () => page.getByRole("button", { name: "Download SVG" }).last().click());
  assert.ok(text.includes(colours[3]) && text.includes("parallel time"));
});

scenario(
  "the default statistics converge for each example, and agree with its verdict",
  async ({ site, page, choose, open, press, fill, sees, verdict, status }) => {
    await page.goto(site.url);
    await open("How fast is it?");
    await fill("Runs for each", "3");
    const table = async () => {
      await press("Measure");
      await sees("Download CSV");
      const rows = await page.getByRole("group", { name: "Statistics" }).locator("tr").all();
      const [head, ...body] = await Promise.all(rows.map((row) => row.locator("th, td").allTextContents()));
      return body.map((cells) => Object.fromEntries(head.map((name, at) => [name, cells[at]])));
    };
    for (const name of readdirSync(join(root, "www", "examples")).map((file) => file.replace(".flock", ""))) {
      await choose(name);
      await verdict("(Verified|Refuted)");
      const isCorrect = (await status.textContent()).startsWith("Verified");
      const neverSettles = exampleText(name).includes("always eventually");
      for (const row of (await table()).filter(() => !neverSettles)) {
        assert.equal(row["Cut off"], "0 %", name);
        if (isCorrect) assert.equal(row[{ true: "True", false: "False" }[row.Predicate] ?? "Goal met"], "100 %", name);
      }
    }

    await choose("majority");
    await fill("Proportions of the inputs", "A=6, B=5");
    await fill("Time limit", "100");
    const rows = await table();
    assert.deepEqual([rows[0].Input, rows[4]["No consensus"], rows[4]["Cut off"]], ["A=6, B=4", "0 %", "100 %"]);
    await sees("Some runs were cut off");
  },
);
