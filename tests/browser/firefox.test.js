import assert from "node:assert/strict";
import { test } from "node:test";
import puppeteer from "puppeteer-core";
import { serveStatic } from "../../scripts/browsers.js";
import { mainFlow } from "../../scripts/main-flow.js";
import { testPrograms } from "../../scripts/setup.js";

test("the main flow passes in Firefox, served and from disk", async (context) => {
  const site = await serveStatic();
  context.after(() => site.close());
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: testPrograms()["firefox-esr"],
    timeout: 90_000,
  });
  context.after(() => browser.close());
  for (const address of [site.url, new URL("../../dist/flockproof.html", import.meta.url).href]) {
    const page = await browser.newPage();
    await page.goto(address);
    assert.equal((await page.evaluate(mainFlow)).length, 6);
    await page.close();
  }
});
