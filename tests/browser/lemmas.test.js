import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { scenario } from "./support.js";

const tower = readFileSync(new URL("../cases/hard.flock", import.meta.url), "utf8");
const MANY = "lemma input(sick) >= 3 -> q[1] + q[2] >= 3 || q[2] + q[3] >= 2\n";
const FEW = "lemma input(sick) <= 2 -> q[3] = 0\n";

scenario("an unknown verdict shows its configuration on the flock, and lemmas prove it", async (it) => {
  const { site, page, write, press, verdict, sees } = it;
  await page.goto(site.url);
  await write(tower);
  await press("Verify");
  await verdict("Unknown");
  await sees("The proof could not rule this out. Why can it not occur?");
  await sees(/No run of the input sick = 3 reaches/);
  assert.equal(await page.locator(".flock .field [data-agent]").count(), 3);

  await write(`${tower}lemma q[3] <= 1\n${MANY}${FEW}`);
  await press("Verify");
  await verdict("Verified");
  await sees("Warning: The lemma on line 11 is false, and is not used.");
  await page.locator(".next-step").getByRole("button", { name: "Show it on the flock" }).click();
  await sees("The lemma is false at the end of this run.");
  await page
    .locator(".next-step")
    .getByText(/^3 steps/)
    .waitFor();
});

scenario("a proof that needs no z3 does not wait for it", async ({ site, context, page, verdict, sees }) => {
  await context.route("**/z3-*", () => {});
  await page.goto(site.url);
  await verdict("Verified");
  await sees("Loading z3");
});
