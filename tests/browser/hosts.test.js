import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { embedCode } from "../../pkg/course/publish.js";
import { element, exampleText, fromElsewhere, scenario, user } from "./support.js";

const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
const DOUBLE = "states n, y\ninputs n, y\ntrue y\npredicate 2*y >= 2*1\n\nn, y -> y, y\n";

scenario("fenced blocks become elements, and rewritten text is refused", async ({ site, page, sees }) => {
  const html = `<script src="${site.url}flockproof.js"></script>
    <pre><code class="language-flock"># element: id=a panels="editor result diagram" autoverify\n${escaped(DOUBLE)}</code></pre>
    <div class="highlight-flock"><div class="highlight"><pre><span class="linenos">1</span>states b</pre></div></div>
    <div class="no-flockproof"><pre class="flock">only shown</pre></div>
    <flock-proof id="stars">predicate 2<em>y &gt;= 2</em>2</flock-proof>
    <p><flock-proof id="cut">\nstates n, y\ninputs n, y</p><p>n, y -&gt; y, y\n</flock-proof></p>
    <section><flock-proof id="heading">\nstates n, y\n</section><section><h1>A comment</h1><p>n, y -&gt; y, y</p></section>`;
  await fromElsewhere(page, html, async () => {
    await user(page.locator("#a")).verdict("Verified");
    await sees("2*y >= 2*1");
    for (const id of ["#stars", "#cut", "#heading"]) await user(page.locator(id)).sees("has rewritten the text");
    const values = await page.locator("flock-proof").evaluateAll((all) => all.map((it) => it.value));
    assert.deepEqual(values, [DOUBLE, "states b\n", "", "", ""]);
  });
});

scenario("an element follows its page's dark switch", async ({ site, page, verdict }) => {
  const style = "<style>body { color: #222 } .night { color: oklch(0.95 0 0) }</style>";
  await fromElsewhere(page, `${style}<script src="${site.url}flockproof.js"></script>${element(DOUBLE)}`, async () => {
    await verdict("Ready");
    for (const [name, value, colour] of [
      ["class", "night", "rgb(27, 31, 39)"],
      ["class", "", "rgb(255, 255, 255)"],
      ["data-md-color-scheme", "slate", "rgb(27, 31, 39)"],
    ]) {
      await page.evaluate((pair) => document.body.setAttribute(...pair), [name, value]);
      assert.equal(await page.locator(".areas").evaluate((it) => getComputedStyle(it).backgroundColor), colour);
    }
  });
});

scenario("a frame follows the dark switch of a page on its own origin", async ({ site, page }) => {
  site.files["host.html"] = await embedCode(site.url, { text: DOUBLE, params: [] });
  await page.goto(`${site.url}host.html`);
  await user(page.frameLocator("iframe")).verdict("Ready");
  await page.evaluate(() => document.documentElement.classList.add("dark"));
  await page.frameLocator("iframe").locator(".flockproof[data-theme=dark]").waitFor();
});

scenario("on a slide it fits, and gives the keys back after Verify", async ({ site, page, editor, press, verdict }) => {
  const reveal = (name) => readFileSync(new URL(`../../node_modules/reveal.js/dist/${name}`, import.meta.url));
  for (const name of ["reveal.js", "reveal.css", "plugin/markdown.js", "plugin/highlight.js"])
    site.files[name] = reveal(name);
  site.files["slides.html"] = `<!doctype html><meta charset="utf-8"><link rel="stylesheet" href="reveal.css">
    <div class="reveal"><div class="slides"><section data-markdown><textarea data-template>
## Majority
\`\`\`flock
# element: panels="editor result diagram"
${exampleText("majority")}\`\`\`
</textarea></section><section>The end</section></div></div>
    ${["flockproof", "reveal", "plugin/markdown", "plugin/highlight"].map((name) => `<script src="${name}.js"></script>`).join("")}
    <script>Reveal.initialize({ plugins: [RevealMarkdown, RevealHighlight] })</script>`;
  await page.goto(`${site.url}slides.html`);
  const slide = () => page.evaluate(() => globalThis.Reveal.getIndices().h);
  await editor.press("ArrowRight");
  assert.equal(await slide(), 0);
  await press("Verify");
  await verdict("Verified");
  await page.waitForFunction(
    () => document.querySelector("section").offsetHeight <= document.querySelector(".slides").offsetHeight,
  );
  await page.keyboard.press("ArrowRight");
  assert.equal(await slide(), 1);
});

scenario(
  "the stated Content-Security-Policy is enough, and a missing directive is named",
  async ({ site, page, press, sees, verdict }) => {
    const policy = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src blob:; connect-src 'self'";
    const violations = [];
    page.on("console", (message) => /Content.Security.Policy/.test(message.text()) && violations.push(message.text()));
    async function under(directives) {
      site.files["strict.html"] = `<!doctype html><meta http-equiv="Content-Security-Policy" content="${directives}">
      <script src="flockproof.js"></script>${element(exampleText("off-by-one"), "panels=all")}`;
      await page.goto(`${site.url}strict.html`);
    }
    await under(policy.replace(" 'wasm-unsafe-eval'", ""));
    await sees(`needs "script-src 'wasm-unsafe-eval'"`);
    await under(policy.replace("worker-src blob:", ""));
    await press("Verify");
    await sees('needs "worker-src blob:"');
    await page.evaluate(() => caches.delete("flockproof-z3"));
    await under(policy.replace("connect-src 'self'", ""));
    await press("Verify");
    await sees(`needs "connect-src ${new URL(site.url).origin}"`);

    // The last page may try its download once more before it is gone.
    await page.goto("about:blank");
    violations.length = 0;
    await under(policy);
    await press("Verify");
    await verdict("Refuted");
    await sees("what it really computes");
    assert.deepEqual(violations, []);
    assert.ok(
      await page
        .locator(".agent, .state-name")
        .evaluateAll((all) => all.filter((it) => it.style.getPropertyValue("--tone")).length > 4),
    );
  },
);

scenario(
  "printing keeps the whole source, the diagram and the whole run, and no buttons",
  async ({ site, page, press, verdict }) => {
    const text = `${exampleText("off-by-one")}${"# filler\n".repeat(200)}# the last line\n`;
    await fromElsewhere(
      page,
      `<script src="${site.url}flockproof.js"></script>${element(text, 'panels="editor result diagram"')}`,
      async () => {
        await press("Verify");
        await verdict("Refuted");
        await page.emulateMedia({ media: "print" });
        const printed = await page.locator(".flockproof").innerText();
        assert.match(printed, /# the last line/);
        assert.match(printed, /Input: .*\n1\. .* gives .*\n2\. /);
        assert.equal(await page.locator("figure svg").first().isVisible(), true);
        assert.equal(await page.getByRole("button", { name: /Verify|Save|Start|Download/ }).count(), 0);
      },
    );
  },
);
