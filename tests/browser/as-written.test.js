import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { downloaded, element, fromElsewhere, scenario, user } from "./support.js";

const written = (name) => readFileSync(new URL(`../cases/as-written/${name}.flock`, import.meta.url), "utf8");

scenario("a run of agents with fields is plotted by field, and ends at a formula", async (session) => {
  const { site, page, choose, verdict, open, fill, press, sees } = session;
  await page.goto(site.url);
  await choose("phase-clock");
  await verdict("Refuted");
  await sees("phase: 0 → 1");
  await open("Watch it");
  await fill("Until (a formula, if any)", "count(phase = 2) > 0");
  await press("Run");
  await sees(/^The formula first held at parallel time/);
  await page.locator("svg.plot", { hasText: "phase = 1" }).waitFor();
  await fill("Plot these fields or sums", "total(phaze)");
  await sees(/Did you mean/);
  await fill("Plot these fields or sums", "total(phase)");
  const { text } = await downloaded(page, () => press("Download CSV"));
  assert.match(text, /^agents,run,time,name,value\r\n\d+,1,0,total\(phase\),0\r\n/);
});

scenario("a decimal parameter has a control, and an attribute", async ({ site, page }) => {
  const html = `<script src="${site.url}flockproof.js"></script>${element(written("probability-param"), 'params="q=0.25" panels="all"')}`;
  await fromElsewhere(page, html, async () => {
    const { show, sees } = user(page);
    const control = page.getByRole("spinbutton", { name: "q" });
    await show("Rules");
    await sees(/2 rules/);
    assert.equal(await control.inputValue(), "0.25");
    await control.fill("0.5");
    await sees(/1 rule\./);
  });
});

scenario("a protocol without inputs or outputs is timed until a formula", async (session) => {
  const { site, page, write, verdict, open, fill, press, sees } = session;
  await page.goto(site.url);
  await verdict("Verified");
  await write(written("fixed-marking"));
  await sees(/busy <= 1 always holds/);
  await open("How fast is it?");
  await fill("Until (a formula, if any)", "busy = 1");
  await press("Measure");
  await page.getByRole("row", { name: /^3 the leaders 100 % 0 % 0 %/ }).waitFor();
});
