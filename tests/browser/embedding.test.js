import assert from "node:assert/strict";
import { buildSync } from "esbuild";
import { root } from "../../scripts/shell.js";
import { element, exampleText, fromElsewhere, SLOW, scenario, user } from "./support.js";

scenario("ten elements share one z3, and cancelling one disturbs no other", async ({ site, page }) => {
  const elements = [SLOW, exampleText("no-tie-break"), ...Array(8).fill(exampleText("majority"))].map((text) =>
    element(text),
  );
  const listen =
    "<script>verdicts = []; addEventListener('verdict', (event) => verdicts.push(event.detail.verdict))</script>";
  await fromElsewhere(
    page,
    `<script src="${site.url}flockproof.js"></script>${listen}${elements.join("")}`,
    async () => {
      const users = Array.from({ length: 10 }, (_, at) => user(page.locator("flock-proof").nth(at)));
      await users[9].verdict("Ready");
      assert.deepEqual([site.requests, page.workers().length], [["flockproof.js"], 0]);
      for (const { press } of users) await press("Verify");
      await users[0].sees(/Proving/);
      await users[5].press("Cancel");
      await users[0].press("Cancel");
      await users[9].verdict("Verified");
      assert.deepEqual(await page.evaluate(() => globalThis.verdicts), ["refuted", ...Array(7).fill("verified")]);
      assert.equal(site.requests.filter((name) => name.startsWith("z3")).length, 1);
      while (page.workers().length > 1) await page.workers()[0].waitForEvent("close");
      assert.equal(page.workers().length, 1);
    },
  );
});

scenario("attributes are honoured, and styles leak neither way", async ({ site, page }) => {
  const style =
    "<style>* { color: rgb(255, 0, 0) !important; letter-spacing: 9px; font-size: 50px }</style><button id=own class=primary>Own</button>";
  const elements =
    element(exampleText("flock"), 'id=a readonly theme=dark params="c=3" panels="editor table" autoverify') +
    element("", "id=b src=missing.flock");
  await fromElsewhere(page, `${style}${elements}<script src="${site.url}flockproof.js"></script>`, async () => {
    const { editor, sees } = user(page.locator("#a"));
    await sees("the protocol computes sick >= c, where c = 3");
    await sees("What row and column become");
    await editor.press("x");
    assert.equal(await page.locator("#a").evaluate((it) => it.value), exampleText("flock"));
    const look = (selector, ...names) =>
      page.locator(selector).evaluate((it, names) => names.map((name) => getComputedStyle(it)[name]), names);
    assert.deepEqual(await look("#a h2", "color", "letterSpacing", "fontSize"), [
      "rgb(231, 234, 240)",
      "normal",
      "20px",
    ]);
    assert.deepEqual(await look("#own", "borderRadius"), ["0px"]);
    await user(page.locator("#b")).sees("missing.flock could not be loaded");
  });
});

scenario(
  "an exercise cannot be weakened, and the student's text survives a reload",
  async ({ site, page, write, sees, verdict, press }) => {
    await fromElsewhere(
      page,
      `<script src="${site.url}flockproof.js"></script><flock-proof exercise="task.flock">states x, y</flock-proof>`,
      async () => {
        await sees("predicate x >= 1");
        await write("states x, y\ntrue x, y\npredicate true\nprecondition y = 0");
        await verdict("Refuted");
        await write("states x, y\ntrue x\nx, y -> x, x");
        await verdict("Verified");
        await page.reload();
        await sees("x, y -> x, x");
        await press("Reset");
        await verdict("Refuted");
      },
    );
  },
);

scenario("the embed code works in the strictest sandbox on another origin", async ({ site, page, choose, pick }) => {
  await page.goto(site.url);
  await choose("flock");
  await page.getByRole("spinbutton", { name: "c" }).fill("6");
  await pick("Share", "Copy embed code");
  const code = (await page.getByLabel("Text to copy").inputValue()).replace(/sandbox=".*?"/, 'sandbox="allow-scripts"');
  await fromElsewhere(
    page,
    `<script>messages = []; addEventListener("message", ({ data }) => messages.push(data))</script>${code}`,
    async () => {
      const framed = user(page.frameLocator("iframe"));
      await framed.press("Verify");
      await framed.sees("the protocol computes sick >= c, where c = 6");
      await page.waitForFunction(() =>
        globalThis.messages.some((it) => it.type === "verdict" && it.result.verdict === "verified"),
      );
      await page.waitForFunction(() => globalThis.messages.some((it) => it.type === "height" && it.height > 500));
      await framed.write("states a\ninputs a");
      await framed.sees("storage is blocked");
      await framed.sees("well-specified");
    },
  );
});

scenario("the API works as a global and as the package's browser entry", async ({ site, page }) => {
  const bundle = (await import("node:fs")).readFileSync(
    new URL("../../pkg/generated/browser.js", import.meta.url),
    "utf8",
  );
  Object.assign(site.files, { "module.js": bundle, "blank.html": '<script src="flockproof.js"></script>' });
  await page.goto(`${site.url}blank.html`);
  const verdicts = await page.evaluate(async () => {
    const apis = [globalThis.Flockproof, await import("./module.js")];
    return Promise.all(apis.map(async (api) => (await api.verify((await api.synthesize("x >= 2")).text)).verdict));
  });
  assert.deepEqual(verdicts, ["verified", "verified"]);
});

for (const format of ["iife", "esm"]) {
  scenario(`the package works in a bundle of the format ${format}`, async ({ site, page }) => {
    const contents = `import { configure, verify } from "flockproof";
      configure({ assets: "${site.url}" });
      verify("states a; inputs a").then(({ verdict }) => { document.title = verdict; });`;
    const { outputFiles, warnings } = buildSync({
      stdin: { contents, resolveDir: root },
      bundle: true,
      write: false,
      format,
    });
    assert.deepEqual(warnings, []);
    site.files["app/bundle.js"] = outputFiles[0].text;
    site.files["app/index.html"] = `<script ${format === "esm" ? 'type="module"' : ""} src="bundle.js"></script>`;
    await page.goto(`${site.url}app/`);
    await page.waitForFunction(() => document.title !== "");
    assert.equal(await page.title(), "verified");
  });
}
