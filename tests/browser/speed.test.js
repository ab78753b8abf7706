import assert from "node:assert/strict";
import * as api from "../../pkg/node.js";
import { downloaded, element, exampleText, fromElsewhere, scenario, user } from "./support.js";

scenario(
  "Speed shows the bound, and lays two protocols over each other",
  async ({ site, page, choose, open, fill, press, sees, unfold }) => {
    await page.goto(site.url);
    await choose("majority");
    await open("How fast is it?");
    await sees(/^Upper bound: .* exponentially many/);
    await unfold("What costs most");
    await sees("A, b → A, a");
    const { text } = await downloaded(page, () => press("Download certificate of the bound"));
    assert.equal((await api.check(exampleText("majority"), text)).valid, true);

    await page.getByLabel("Compare with").selectOption("majority-five-states");
    await sees(/^The second protocol\. Upper bound: .* O\(n\^2 log n\)/);
    await fill("Runs for each", "10");
    await press("Measure");
    await sees("Download CSV");
    await page.getByRole("button", { name: "Stop", exact: true }).waitFor({ state: "hidden" });
    const plot = page.locator("svg.plot:visible");
    await plot.waitFor();
    assert.equal(await plot.count(), 1);
    assert.equal(await plot.locator("g[stroke-width='2'] path").count(), 2);
    assert.ok((await plot.locator("circle").count()) >= 8);
  },
);

scenario("an edit drops the old bound and plot", async ({ site, page, choose, open, press, sees, write }) => {
  await page.goto(site.url);
  await choose("leader-election");
  await open("How fast is it?");
  await sees(/at most O\(n\^2\)/);
  await press("Measure");
  await sees("Download CSV");
  await write(exampleText("broadcast"));
  await sees(/at most O\(n log n\)/);
  assert.equal(await page.locator("svg.plot:visible").count(), 0);
});

scenario("the panel and the tab still go by the name statistics", async ({ site, page, sees }) => {
  await page.goto(`${site.url}?tab=statistics`);
  await sees(/^Upper bound/);
  const html = `<script src="${site.url}flockproof.js"></script>${element(exampleText("broadcast"), 'panels="statistics"')}`;
  await fromElsewhere(page, html, async () => {
    const embedded = user(page.locator("flock-proof"));
    await embedded.sees(/at most O\(n log n\)/);
    await embedded.press("Measure");
    await embedded.sees("Download CSV");
  });
});
