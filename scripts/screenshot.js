// Makes the README's picture from the built site.
import { join } from "node:path";
import { launchChromium, serveStatic } from "./browsers.js";
import { root } from "./shell.js";

const MEETINGS = 9;

const [site, browser] = [await serveStatic(), await launchChromium()];
const page = await browser.newPage({ viewport: { width: 1366, height: 768 }, reducedMotion: "reduce" });
// The flock takes its seed from here, so that it shows the same run each time.
await page.addInitScript(() => Object.assign(Math, { random: () => 0.5 }));
await page.goto(site.url);
await page.getByRole("status").getByText("Verified").waitFor();
for (let meeting = 0; meeting < MEETINGS; meeting++) await page.getByRole("button", { name: "Step" }).click();
await page.getByText(`${MEETINGS} steps`).waitFor();
await page.mouse.move(0, 0);
await page.screenshot({ path: join(root, "docs", "screenshot.png") });
await browser.close();
await site.close();
