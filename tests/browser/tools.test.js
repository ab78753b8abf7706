import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { downloaded, exampleText, scenario } from "./support.js";

scenario("one input is checked, and its graph drawn", async ({ site, page, choose, fill, press, sees, unfold }) => {
  await page.goto(site.url);
  await choose("no-tie-break");
  await unfold("Check single inputs");
  await fill("Input to check", "A=2, B=2");
  await press("Check this input");
  await page.locator(".bottom.is-split").first().waitFor();
  await fill("Input to check", "A=2, B=1");
  await press("Check this input");
  await sees("Every fair run settles on false, as the predicate says");
  await fill("Up to agents", "100000");
  await press("Check all inputs");
  await sees("On the input A = 1, B = 1");
});

scenario("stopping keeps what was found", async ({ site, page, write, open, fill, press, sees, unfold }) => {
  await page.goto(site.url);
  await write("states α, β; inputs α; always α + β >= 2; α, α <-> β, β");
  await unfold("Check single inputs");
  await fill("Up to agents", "10^9");
  await press("Check all inputs");
  await sees(/Exploring inputs with \d\d+ agents/);
  await press("Stop");
  await sees(/Stopped\. All inputs with up to [\d,]+ agents are correct/);
  await open("How fast is it?");
  await fill("Runs for each", "10^6");
  await fill("Time limit", "10^3");
  await press("Measure");
  await sees(/[1-9]\d* of 5000000 runs are done/);
  await press("Stop");
  const { text } = await downloaded(page, () => press("Download CSV"));
  assert.match(text, /^\ufeffagents,"input α".*\r\n10,10,\d+,/);
});

scenario(
  "random runs plot live, can be stopped, and give statistics",
  async ({ site, page, choose, open, fill, press, sees }) => {
    await page.goto(site.url);
    await choose("approximate-majority");
    await open("Watch it");
    await fill("Input", "A=6e10, B=4e10");
    await press("Run");
    await sees(/^At parallel time/);
    await press("Stop");
    await fill("Input", "A=600, B=400");
    await press("Run");
    await sees(/Fell silent at parallel time [\d.]+\. All agents say false/);
    await open("How fast is it?");
    await press("Measure");
    const { text } = await downloaded(page, () => press("Download CSV"));
    assert.deepEqual(
      text
        .trim()
        .split("\r\n")
        .map((row) => row.split(",")[0]),
      ["agents", "10", "30", "100", "300", "1000"],
    );
    await page.locator("svg.plot:visible").waitFor();
    assert.equal(await page.locator("svg.plot:visible").count(), 1);
  },
);

scenario(
  "protocols are built from a predicate and from each other",
  async ({ site, page, open, fill, press, sees, unfold }) => {
    await page.goto(site.url);
    await open("What does it compute?");
    await unfold("Build a protocol");
    await fill("Predicate", "x >= 100000");
    await sees("The paper's construction would be too large to build");
    await page.getByLabel("Use the paper's construction").check();
    await sees("The limits are");
    await fill("Predicate", "x > y");
    await sees(/The small construction has at most 5 states/);
    await press("Synthesize");
    await sees("the protocol computes x > y");
    assert.doesNotMatch(await page.locator(".cm-content").textContent(), /is about the sum/);
    await page.getByLabel("Use the paper's construction").uncheck();

    // This one has too many rules to be verified unasked.
    await fill("Predicate", "x > y && x > z");
    await sees(/At most 25 states and \d+ rules. The paper's construction has at most 49 states/);
    await press("Synthesize");
    await sees("the protocol computes x > y && x > z");
    await sees("Part 1 is about the sum x - y");

    await fill("Predicate", "x %=_2 1");
    await sees(/At most 4 states/);
    await press("Synthesize");
    await sees("the protocol computes x %=_2 1");
    await page
      .getByLabel("A second protocol")
      .fill("states x, y; inputs x; true y; predicate x >= 3; 3 x -> 3 y; x, y -> y, y");
    await press("Either (or)");
    await sees('protocol "(x %=_2 1) or (untitled)"');
    await sees("the protocol computes x %=_2 1 || x >= 3");
  },
);

scenario("30,000 rules get a summary that can be searched", async ({ site, page, write, fill, sees, show }) => {
  await page.goto(site.url);
  await write(exampleText("flock").replace("param c = 5", "param c = 245"));
  await show("Diagram");
  await sees("30,135 rules. That is too much to draw");
  await show("Rules");
  await fill("Search for states or a rule name", "q[100] q[17] q[117] q[0]");
  await sees("Showing 1 of 1");
  await sees("q[17], q[100] → q[117], q[0]");
});

scenario(
  "markup stays text, and styles are honoured if they are colours",
  async ({ site, page, write, open, press, sees, verdict, show }) => {
    const evil = "<img src=x onerror=alert(1)>";
    const statesStyle = { ok: { color: "#123456", size: 2 }, [evil]: { color: "url(http://example.invalid/x)" } };
    const transitions = [{ name: evil, pre: [evil, "ok"], post: [evil, evil] }];
    await page.goto(site.url);
    await write(
      JSON.stringify(
        {
          title: evil,
          description: evil,
          states: [evil, "ok"],
          transitions,
          initialStates: [evil, "ok"],
          trueStates: [evil],
          statesStyle,
        },
        null,
        1,
      ),
    );
    await page.getByRole("heading", { name: evil }).waitFor();
    await verdict("Verified");
    await page.getByRole("option", { name: "<img src=x" }).first().waitFor();
    for (const picture of ["Diagram", "Table"]) {
      await show(picture);
      const { text } = await downloaded(page, () => press("Download SVG"));
      assert.match(text, /^<svg xmlns=[\s\S]*&lt;img[\s\S]*rgb\(18, 52, 86\)/);
      assert.doesNotMatch(text, /<img|example\.invalid/);
    }
    await open("Watch it");
    await sees(`${evil}, ok →`);
    assert.equal(await page.locator("img:not(.cm-widgetBuffer)").count(), 0);
  },
);

scenario("the deepest nesting that is allowed fits the stacks", async ({ site, page, write, press, verdict, sees }) => {
  await page.goto(site.url);
  await write(`states a; inputs a; true a; predicate ${"(a > 5 && ".repeat(97)}a > 0${") || a > 1".repeat(97)}`);
  await press("Verify");
  await verdict("Verified");
  await write("states a; inputs a; let f(n) = 1 + sum(f(n) for i in 0..0); predicate f(0) > a; a -> a if f(0) > 0");
  await sees("levels of nesting");
});

scenario("the keyboard is enough", async ({ site, page, editor, verdict, sees }) => {
  await page.goto(site.url);
  await verdict("Verified");
  await editor.focus();
  await page.keyboard.type("?");
  await page.keyboard.press("Tab");
  assert.equal(await editor.evaluate((element) => element === document.activeElement), false);
  await editor.press("ControlOrMeta+Enter");
  await verdict("Error");
  await page.getByRole("tab", { name: "Is it right?" }).press("ArrowLeft");
  await sees("Finds the predicate from the rules");
  // Focusing by script does not always bring back the caret.
  await editor.press("ControlOrMeta+Home");
  await editor.press("Delete");
  const status = await page.getByRole("status").elementHandle();
  await verdict("Verified");
  assert.equal(await status.evaluate((element) => element.isConnected), true);
  await page.getByRole("tab", { name: "Is it right?" }).press("ArrowRight");
  await page.getByLabel("Input", { exact: true }).selectText();
  await page.keyboard.type("A=3, B=1");
  assert.equal(await page.getByLabel("Input", { exact: true }).inputValue(), "A=3, B=1");
});

for (const [colorScheme, width] of [
  ["light", 360],
  ["dark", 1920],
]) {
  // axe needs a page that holds still.
  const options = { colorScheme, reducedMotion: "reduce", viewport: { width, height: 900 } };
  scenario(
    `axe finds nothing serious, ${colorScheme} at ${width} px`,
    async ({ site, page, choose, open, press, write, sees, verdict, show, unfold }) => {
      await page.goto(site.url);
      await page.addScriptTag({ path: createRequire(import.meta.url).resolve("axe-core/axe.min.js") });
      const audit = async () => {
        const { violations } = await page.evaluate(() => globalThis.axe.run());
        const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
        assert.deepEqual(
          serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
          [],
        );
        assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
      };
      await press("Examples");
      await audit();
      await press("Close");
      await choose("restless-majority");
      await sees("Proved stage by stage");
      for (const fold of await page.locator(".fold > summary:visible").all()) await fold.click();
      await page.getByText("Show it on the flock").first().click();
      await audit();
      await page.getByRole("link", { name: "Syntax" }).click();
      await audit();
      await press("Close");
      await choose("remainder");
      await show("Diagram");
      await sees("Rules that need");
      await audit();
      await choose("approximate-majority");
      await verdict("Refuted");
      await show("Table");
      await audit();
      const tools = [
        ["Is it right?", "Check this input", "marks the input"],
        ["Watch it", "Run", "Fell silent"],
        ["How fast is it?", "Measure", "Download CSV"],
        ["What does it compute?", "Synthesize", 'protocol "x > y'],
      ];
      for (const [tab, button, done] of tools) {
        await open(tab);
        const closed = page.locator(".fold:not([open]):visible", { hasText: button });
        if (await closed.count()) await closed.locator("summary").first().click();
        await press(button);
        await sees(done);
        await verdict("(Verified|Refuted)");
        await audit();
      }
      await write("states a, a\ninputs a");
      await unfold("File");
      await page.locator(".problem", { hasText: "declared twice" }).waitFor();
      await audit();
    },
    options,
  );
}
