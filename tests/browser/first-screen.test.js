import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { encodeFragment } from "../../pkg/share.js";
import { scenario } from "./support.js";

const LAPTOP = { viewport: { width: 1366, height: 768 } };

scenario(
  "the first screen has the protocol, the verdict and the flock, and at most 18 controls",
  async ({ site, page, verdict }) => {
    await page.goto(site.url);
    await verdict("Verified");
    const inView = (selector) =>
      page
        .locator(selector)
        .evaluateAll(
          (all) => all.filter((it) => it.checkVisibility() && it.getBoundingClientRect().bottom <= innerHeight).length,
        );
    for (const part of [".brand p:text('population protocol')", ".cm-editor", ".verdict", ".field", ".primary"])
      assert.equal(await inView(part), 1, part);
    assert.equal(await inView(".menu"), 2);
    assert.ok((await inView("a, button, input, select, summary, [role=textbox], [role=listbox]")) <= 18);
    assert.doesNotMatch(await page.locator(".cm-content").textContent(), /cancel each other/);
    await page.getByTitle("Edit the description").click();
    assert.match(await page.locator(".cm-content").textContent(), /cancel each other/);
  },
  LAPTOP,
);

scenario(
  "it stands before the script has loaded, and stays in place when it has",
  async ({ site, context, page, sees, verdict }) => {
    const held = new Promise((resolve) => context.route("**/flockproof.js*", resolve, { times: 1 }));
    await page.goto(site.url, { waitUntil: "commit" });
    for (const text of ["population protocol", "A, B -> a, b", "Loading…"]) await sees(text);
    const corners = () =>
      Promise.all([".source h2", ".editor", ".verdict", ".field"].map((part) => page.locator(part).boundingBox()));
    const before = await corners();
    await (await held).continue();
    await verdict("Verified");
    for (const [at, { x, y }] of (await corners()).entries())
      assert.ok(Math.hypot(x - before[at].x, y - before[at].y) < 16, `${at}`);

    // A link is about another protocol than the static example.
    await context.route("**/flockproof.js*", () => {});
    await page.goto("about:blank");
    await page.goto(site.url + (await encodeFragment({ text: "states a", params: [] })), { waitUntil: "commit" });
    await sees("Loading…");
    assert.equal(await page.getByText("Majority", { exact: true }).isVisible(), false);
  },
  LAPTOP,
);

scenario("each example has a card with a picture", async ({ site, page, press }) => {
  await page.goto(site.url);
  await press("Examples");
  const files = readdirSync(new URL("../../www/examples", import.meta.url));
  for (const file of files)
    await page
      .locator(`[data-example="${file.replace(".flock", "")}"] path`)
      .nth(1)
      .waitFor();
  assert.equal(await page.locator(".example").count(), files.length);
  await page.keyboard.press("Escape");
  await page.getByRole("dialog").waitFor({ state: "hidden" });
});

scenario(
  "an error stands at its line with its mend, and the rest looks outdated",
  async ({ site, page, editor, write, press, verdict }) => {
    await page.goto(site.url);
    await verdict("Verified");
    await write("states well, sick\ninputs well, sick\ntrue sick\npredicat sick >= 1\nsick, wel -> sick, sick # 🐦\n");
    await verdict("Error. There is no verdict until 2 errors are mended. The first is on line 4.");
    await page.locator(".cm-line:has-text('predicat') + .problem").waitFor();
    for (const part of [".title", ".picture", ".panel .stack"]) await page.locator(`${part}.is-outdated`).waitFor();
    await press("Change to predicate");
    await page.locator(".problem", { hasText: "Change to well" }).waitFor();
    await editor.press("ControlOrMeta+.");
    await verdict("Verified. For every input, the protocol computes sick >= 1");
    assert.equal(await editor.locator(".cm-line").nth(4).textContent(), "sick, well -> sick, sick # 🐦");
    assert.equal(await page.locator(".judgement").evaluate((it) => it.style.minHeight), "");
    assert.equal(await page.locator(".is-outdated, .problem").count(), 0);
    await editor.press("ControlOrMeta+z");
    await verdict("Error");
  },
);
