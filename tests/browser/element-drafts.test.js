import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { encodeFragment } from "../../pkg/share.js";
import { element, scenario, user } from "./support.js";

const lesson = (...elements) =>
  `<!doctype html><meta charset="utf-8"><script src="flockproof.js"></script>${elements.join("")}`;

async function visit(context, url) {
  const tab = await context.newPage();
  await tab.goto(url);
  return { tab, ...user(tab) };
}

scenario("no tab destroys another's answer", async ({ site, context }) => {
  site.files["view.html"] = lesson(element("# start", "id=a"));
  const url = `${site.url}view.html`;
  const [first, early] = [await visit(context, url), await visit(context, url)];
  await early.sees("# start");
  await first.write("# my long answer");
  await early.sees("# my long answer");
  await early.write("# x");
  const late = await visit(context, url);
  await late.write("# y");
  await early.sees("# x");
  for (const [{ tab, sees }, text] of [
    [first, "# my long answer"],
    [early, "# x"],
    [late, "# y"],
  ]) {
    await tab.reload();
    await sees(text);
  }
  const fresh = await visit(context, url);
  await fresh.sees("# y");
  await fresh.tab.getByText("Drafts").click();
  await fresh.tab.getByRole("button", { name: "my long answer" }).click();
  assert.match(await fresh.editor.textContent(), /my long answer/);
});

scenario(
  "pages that differ in their query have their own drafts, and a released draft is found",
  async ({ site, page, write, sees }) => {
    site.files["view.html"] = lesson(element("# start", "id=a"));
    for (const id of [1, 2]) {
      await page.goto(`${site.url}view.html?id=${id}`);
      await sees("# start");
      await write(`# answer ${id}`);
    }
    await page.goto(`${site.url}view.html?utm_source=mail&id=1`);
    await sees("# answer 1");

    const stored = readFileSync(new URL("../stored/draft.v1.json", import.meta.url), "utf8");
    await page.evaluate((entry) => localStorage.setItem(`flockproof.element.${location.pathname}#a`, entry), stored);
    await page.goto(`${site.url}view.html?id=3`);
    await page.waitForFunction((text) => document.querySelector("#a").value === text, JSON.parse(stored).document.text);
  },
);

scenario("a draft outlives changes to its page, and the student is told", async ({ site, page }) => {
  const at = (index) => user(page.locator("flock-proof").nth(index));
  const show = (...elements) => {
    site.files["view.html"] = lesson(...elements);
    return page.goto(`${site.url}view.html`);
  };
  await show(element("# one", "id=a"), element("# two"), element("# three"));
  for (const index of [0, 1, 2]) await at(index).write(`# answer ${index}`);

  await show(
    element("# one, mended", "id=a"),
    element("# two, mended"),
    element("# new", "readonly"),
    element("# three"),
  );
  await at(0).sees("# answer 0");
  await at(0).sees("The starting text has changed");
  await at(1).sees("What you wrote then is under Drafts");
  await at(3).sees("# answer 2");
  await at(0).press("Reset");
  await at(0).sees("# one, mended");
});

scenario("frames with the same id and different texts keep their own answers", async ({ site, context }) => {
  const show = async (text) =>
    visit(context, `${site.url}embed.html?id=a${await encodeFragment({ text, params: [] })}`);
  for (const name of ["one", "two"]) {
    const { sees, write } = await show(`# start ${name}`);
    await sees(`# start ${name}`);
    await write(`# answer ${name}`);
  }
  for (const name of ["one", "two"]) await (await show(`# start ${name}`)).sees(`# answer ${name}`);
});
