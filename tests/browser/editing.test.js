import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { parse } from "../../pkg/node.js";
import { encodeFragment } from "../../pkg/share.js";
import { downloaded, exampleText, scenario, user } from "./support.js";

scenario(
  "errors are underlined as one types, and names are completed",
  async ({ site, page, write, press, verdict }) => {
    await page.goto(site.url);
    await write('states awake, asleep, "🐦"\ninputs awake\n"🐦", awak -> nap, asleep\n');
    await page.locator(".problem", { hasText: "Did you mean awake?" }).waitFor();
    assert.deepEqual(await page.locator(".problem.error > span").first().locator("code").allTextContents(), [
      "awak",
      "awake",
    ]);
    await page.locator(".faulty", { hasText: "nap" }).waitFor();
    assert.deepEqual(await page.locator(".faulty").allTextContents(), ["awak", "nap"]);
    await page.keyboard.type("awake, asl");
    await page.getByRole("option", { name: "asleep" }).click();
    await page.locator(".cm-line", { hasText: /^awake, asleep$/ }).waitFor();
    await press("Verify");
    await verdict("Error");
  },
);

scenario("loading can be undone, by button and by key", async ({ site, page, editor, write, choose, press, sees }) => {
  await page.goto(site.url);
  await write("states mine");
  await choose("flock");
  await press("Undo");
  await sees("states mine");
  await choose("tower");
  await sees("climb:");
  await editor.press("ControlOrMeta+z");
  await sees("states mine");
});

scenario("files open by picker and by drop, and save in each format", async ({ site, page, press, sees, unfold }) => {
  await page.goto(site.url);
  const buffer = Buffer.from(`\ufeff${exampleText("broadcast").replaceAll("\n", "\r\n")}`, "utf16le");
  await page.getByLabel("Open file").setInputFiles({ name: "news.txt", mimeType: "text/plain", buffer });
  await sees("the protocol computes aware >= 1");
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "dropped.flock"));
    return transfer;
  }, exampleText("three-way"));
  await page.locator(".cm-content").dispatchEvent("drop", { dataTransfer });
  await sees("the protocol computes x >= 3");
  const save = async (label) => {
    await unfold("File");
    return downloaded(page, () => press(label));
  };
  const { name, text } = await save("Flockproof (.flock)");
  assert.deepEqual([name, text], ["three-of-a-kind.flock", exampleText("three-way")]);
  for (const label of ["Peregrine (.json)", "Peregrine (.pp)"])
    assert.equal((await parse((await save(label)).text)).transitions.length, 3);
  await sees("cannot hold the predicate");
  assert.match((await save("Petri net (.pnml)")).text, /<pnml/);
  assert.match((await save("Graphviz (.dot)")).text, /^digraph/);
  assert.match((await save("LaTeX (.tex)")).text, /\\mapsto/);
});

scenario("drafts survive a reload, a second tab and a crash", async ({ site, context, page, write, sees, unfold }) => {
  await page.goto(site.url);
  await write("states first");
  await page.reload();
  await sees("states first");
  const other = await context.newPage();
  await other.goto(site.url);
  await user(other).sees("states first");
  await user(other).write("states second");
  await page.reload();
  await sees("states first");
  await other.close({ runBeforeUnload: false });
  await unfold("File");
  await page.getByRole("button", { name: /states second/ }).click();
  await page.locator(".cm-line", { hasText: "states second" }).waitFor();
});

scenario("a draft of format version 1 opens", async ({ site, page, sees }) => {
  const stored = readFileSync(new URL("../stored/draft.v1.json", import.meta.url), "utf8");
  await page.addInitScript((entry) => localStorage.setItem("flockproof.draft.old", entry), stored);
  await page.goto(site.url);
  await sees('protocol "Old draft"');
  assert.equal(await page.getByRole("spinbutton", { name: "c" }).inputValue(), "3");
});

for (const [state, breakStorage] of Object.entries({
  blocked: () =>
    Object.defineProperty(globalThis, "localStorage", {
      get: () => {
        throw new DOMException("", "SecurityError");
      },
    }),
  full: () => {
    Storage.prototype.setItem = () => {
      throw new DOMException("", "QuotaExceededError");
    };
  },
})) {
  scenario(`with storage ${state}, the page works and says so`, async ({ site, page, write, sees }) => {
    await page.addInitScript(breakStorage);
    await page.goto(site.url);
    await write(exampleText("broadcast"));
    await sees(`storage is ${state}`);
    await sees("the protocol computes aware >= 1");
  });
}

scenario(
  "a share link carries text and parameters, and overwrites no draft",
  async ({ site, context, page, choose, write, sees, pick, unfold }) => {
    await page.goto(site.url);
    await choose("flock");
    await page.getByRole("spinbutton", { name: "c" }).fill("7");
    await pick("Share", "Copy link");
    const link = await page.getByLabel("Text to copy").inputValue();
    await write("states precious");
    await page.goto("about:blank");
    await page.goto(link);
    await sees("the protocol computes sick >= c, where c = 7");
    await write("states edited");
    await page.reload();
    await sees("states edited");
    await unfold("File");
    await page.getByRole("button", { name: /states precious/ }).waitFor();
    const other = await context.newPage();
    await other.goto(link.slice(0, -9));
    await user(other).sees("This link is damaged");
    await user(other).sees("states edited");
  },
);

scenario(
  "New gives a template, and an empty editor shows no error and no proof",
  async ({ site, page, editor, press, verdict, sees, pick }) => {
    await page.goto(site.url);
    await pick("File", "New");
    await sees("the protocol computes yes >= 1");
    await editor.press("ControlOrMeta+a");
    await editor.press("Delete");
    await sees("This appears once there is a protocol");
    await press("Verify");
    await verdict("Ready");
    assert.equal(await page.locator(".problem, .paper").count(), 0);
  },
);

for (const viewport of [
  { width: 1366, height: 768 },
  { width: 390, height: 700 },
]) {
  scenario(
    `nothing jumps at the first keystroke, at ${viewport.width} px`,
    async ({ site, page, editor, write, choose, verdict, sees }) => {
      await page.goto(site.url);
      await write("states mine");
      await choose("no-tie-break");
      await sees("Hint");
      const isWide = viewport.width > 900;
      const parts = [".cm-editor", ...(isWide ? [".tabs"] : [])];
      const tops = () =>
        page.evaluate(
          (all) => all.map((it) => document.querySelector(it).getBoundingClientRect().top + scrollY),
          parts,
        );
      const before = await tops();
      await editor.press("ControlOrMeta+End");
      await page.keyboard.type("b");
      await verdict("Error");
      await page.locator(".problem").waitFor();
      assert.deepEqual(await tops(), before);
      const { y, height } = await page.locator(".source").boundingBox();
      assert.ok(!isWide || (y + height > 0.93 * viewport.height && y + height <= viewport.height));
    },
    { viewport },
  );
}

scenario(
  "Enter accepts a completion, and is a new line after a whole name",
  async ({ site, page, editor, write, sees }) => {
    await page.goto(site.url);
    await write("param c = 2\nstates count, a, ab\ninputs a\n");
    await sees("Unreachable from every input");
    await page.keyboard.type("a, a -> a, cou");
    await page.getByRole("option", { name: "count" }).waitFor();
    // The editor ignores Enter for a moment after the list has opened.
    await page.waitForTimeout(200);
    for (const line of ["", "", "ab -> a", "a -> ab if 1 < c"]) {
      await page.keyboard.type(line);
      await page.waitForTimeout(line ? 300 : 0);
      await page.keyboard.press("Enter");
    }
    const lines = await editor.locator(".cm-line").allTextContents();
    assert.deepEqual(lines.slice(3), ["a, a -> a, count", "ab -> a", "a -> ab if 1 < c", ""]);
  },
);

scenario(
  "examples make no drafts, and a deletion can be undone",
  async ({ site, page, choose, write, press, sees, unfold }) => {
    const drafts = () => page.evaluate(() => Object.keys(localStorage).filter((key) => key.includes("draft")).length);
    await page.goto(site.url);
    await write("states mine");
    for (const name of ["flock", "broadcast", "tower"]) await choose(name);
    await page.getByRole("spinbutton", { name: "c" }).fill("7");
    await page.reload();
    await sees("sick >= c, where c = 7");
    assert.equal(await drafts(), 1);
    await write("states other");
    await unfold("File");
    await page.locator(".draft", { hasText: "states mine" }).getByRole("button", { name: "Delete" }).click();
    assert.equal(await drafts(), 1);
    await press("Undo");
    assert.equal(await drafts(), 2);
  },
);

scenario("Back restores the text that a link replaced", async ({ site, page, write, sees }) => {
  const fragment = await encodeFragment({ text: "states linked", params: [] });
  await page.goto(site.url);
  await write("states mine");
  // The first stays within the page, and the second loads it anew.
  for (const link of [`${fragment}.`, `?tab=rules${fragment})`]) {
    await page.goto(site.url + link);
    await sees("states linked");
    await write("states changed");
    await page.goBack();
    await sees("states mine");
    await page.goForward();
    await sees("states changed");
    await page.goBack();
    await sees("states mine");
  }
});
