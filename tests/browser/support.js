import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { launchChromium, serveStatic } from "../../scripts/browsers.js";
import { exampleText, QUICK_V8 } from "../../scripts/shell.js";

export { exampleText };

/** Its proof takes minutes. */
export const SLOW = exampleText("tower").replace("param c = 5", "param c = 40000");

let browser;
before(async () => {
  browser = await launchChromium(`--js-flags=${QUICK_V8.join(" ")}`);
});
after(() => browser.close());

/** What a user does, within a page, a frame or an element. */
export function user(scope) {
  const status = scope.getByRole("status");
  const editor = scope.getByRole("textbox", { name: "Protocol source" });
  const press = (name) => scope.getByRole("button", { name, exact: true }).click();
  const unfold = (title) => scope.locator("summary", { hasText: title }).click();
  return {
    status,
    editor,
    press,
    unfold,
    open: (name) => scope.getByRole("tab", { name }).click(),
    show: (label) => scope.getByLabel("Picture").selectOption({ label }),
    async pick(menu, item) {
      await unfold(menu);
      await scope.locator(".menu[open]").getByRole("button", { name: item, exact: true }).click();
    },
    async choose(name) {
      await press("Examples");
      await scope.locator(`[data-example="${name}"]`).click();
    },
    fill: (label, text) => scope.getByLabel(label, { exact: true }).filter({ visible: true }).fill(text),
    sees: (text) => scope.getByText(text).filter({ visible: true }).first().waitFor(),
    verdict: (word) => status.filter({ hasText: new RegExp(`^${word}`) }).waitFor(),
    async write(text) {
      await editor.press("ControlOrMeta+a");
      await editor.page().keyboard.insertText(text);
    },
  };
}

export async function downloaded(page, action) {
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  const bytes = readFileSync(await download.path());
  return { name: download.suggestedFilename(), text: String(bytes), bytes };
}

/** A test with a fresh profile and server. It also fails on any uncaught error, and on any request to another host. */
export function scenario(name, body, options = {}) {
  test(name, async () => {
    const site = await serveStatic();
    const context = await browser.newContext({
      viewport: { width: 1300, height: 900 },
      serviceWorkers: "block",
      ...options,
    });
    context.setDefaultTimeout(40_000);
    const problems = [];
    context.on("weberror", (error) => problems.push(error.error().stack));
    context.on(
      "request",
      (request) => /^(http:\/\/127\.0\.0\.1:|blob:|data:|file:)/.test(request.url()) || problems.push(request.url()),
    );
    const page = await context.newPage();
    try {
      await body({ site, context, page, ...user(page) });
      assert.deepEqual(problems, []);
    } finally {
      await context.close();
      await site.close();
    }
  });
}

/** Shows a page from a second origin. */
export async function fromElsewhere(page, html, body) {
  const course = await serveStatic({
    "index.html": `<!doctype html><meta charset="utf-8">${html}`,
    "task.flock": "inputs x, y; predicate x >= 1",
  });
  try {
    await page.goto(course.url);
    await body(course);
  } finally {
    await course.close();
  }
}

export const element = (text, attributes = "") =>
  `<flock-proof ${attributes}><script type="text/plain">${text}</script></flock-proof>`;
