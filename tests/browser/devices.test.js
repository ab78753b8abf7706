import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { embedCode } from "../../pkg/course/publish.js";
import { verify } from "../../pkg/node.js";
import { encodeFragment } from "../../pkg/share.js";
import { launchChromium, serveStatic } from "../../scripts/browsers.js";
import { QUICK_V8 } from "../../scripts/shell.js";
import { element, exampleText, fromElsewhere, scenario, user } from "./support.js";

const BLANK = { "blank.html": '<script src="flockproof.js"></script>' };
/** Its congruences are too hard for the built-in solver. */
const NEEDS_Z3 = readFileSync(new URL("../cases/papers/gather-by-pairs.flock", import.meta.url), "utf8");
const needingZ3 = async (site) => site.url + (await encodeFragment({ text: NEEDS_Z3, params: [] }));
const z3Requests = (site) => site.requests.filter((name) => name.startsWith("z3")).length;

test("with WebAssembly capped at 256 MiB, the whole gallery gets its verdicts", async (t) => {
  const [site, browser] = [
    await serveStatic(BLANK),
    await launchChromium(`--js-flags=--wasm-max-mem-pages=4096 ${QUICK_V8.join(" ")}`),
  ];
  t.after(() => Promise.all([site.close(), browser.close()]));
  const page = await browser.newPage();
  await page.goto(`${site.url}blank.html`);
  await assert.rejects(page.evaluate(() => new WebAssembly.Memory({ initial: 4097 })));
  for (const name of readdirSync(new URL("../../www/examples", import.meta.url))) {
    const text = exampleText(name.replace(".flock", ""));
    const [small, usual] = await Promise.all([
      page.evaluate((it) => globalThis.Flockproof.verify(it), text),
      verify(text),
    ]);
    assert.notEqual(small.verdict, "unknown", name);
    assert.equal(small.verdict, usual.verdict, name);
  }
});

scenario("z3 starts small, and gets more memory when a proof needs it", async ({ site, page }) => {
  // Takes away nearly all of the first memory, once z3 has started.
  await page.addInitScript(() => {
    const squeeze = `;{ const start = initZ3;
      initZ3 = async (options) => {
        const [z3, megabytes] = [await start(options), options.wasmMemory.buffer.byteLength / 2 ** 20];
        console.log("memory " + megabytes);
        const evaluate = z3._Z3_eval_smtlib2_string;
        z3._Z3_eval_smtlib2_string = (...args) => (globalThis.hasJob && megabytes === 256 && z3._malloc(3e8), evaluate(...args));
        return z3;
      }; }`;
    const notice = 'addEventListener("message", ({ data }) => { globalThis.hasJob = "job" in data; });';
    globalThis.Blob = class extends Blob {
      constructor(parts, options) {
        super(String(parts[0]).includes("var initZ3") ? [notice, ...parts, squeeze] : parts, options);
      }
    };
  });
  const sizes = [];
  page.on("console", (message) => message.text().startsWith("memory") && sizes.push(message.text()));
  Object.assign(site.files, BLANK);
  await page.goto(`${site.url}blank.html`);
  const { verdict } = await page.evaluate((text) => globalThis.Flockproof.verify(text), NEEDS_Z3);
  assert.deepEqual([verdict, sizes], ["verified", ["memory 256", "memory 1024"]]);
});

test("the styles do without light-dark()", () => {
  assert.doesNotMatch(readFileSync(new URL("../../dist/flockproof.js", import.meta.url), "utf8"), /light-dark\(/);
});

scenario(
  "on a phone the verdict is in view after Verify",
  async ({ site, page, choose, editor, verdict }) => {
    await page.goto(site.url);
    await choose("average-and-conquer");
    await editor.press("ControlOrMeta+Enter");
    await verdict("Verified");
    await page.waitForFunction(() => {
      const { top, bottom } = document.querySelector("[role=status]").getBoundingClientRect();
      return top >= 0 && bottom <= innerHeight;
    });
  },
  { viewport: { width: 375, height: 600 } },
);

scenario(
  "while z3 is stalled small inputs are judged, and Cancel starts the download anew",
  async ({ site, context, page, choose, write, press, sees, verdict }) => {
    await context.route("**/z3-*", () => {}, { times: 1 });
    await page.goto(await needingZ3(site));
    await sees(/All inputs with up to \d+ agents are correct/);
    await choose("no-tie-break");
    await verdict("Refuted");
    assert.doesNotMatch(await page.locator(".verdict").textContent(), /Warning/);
    await write(NEEDS_Z3);
    await press("Verify");
    await verdict("Working");
    await press("Cancel");
    await press("Verify");
    await verdict("Verified");
  },
);

scenario(
  "Cancel also restarts a download from another origin",
  async ({ site, context, page, press, sees, verdict }) => {
    await context.route("**/z3-*", () => {}, { times: 1 });
    await fromElsewhere(page, `<script src="${site.url}flockproof.js"></script>${element(NEEDS_Z3)}`, async () => {
      await press("Verify");
      await sees("agents are correct");
      await press("Cancel");
      await press("Verify");
      await verdict("Verified");
    });
  },
);

scenario("a download that stays stalled is given up", async ({ site, context, page, press, sees, verdict }) => {
  await page.clock.install();
  await context.route("**/z3-*", () => {}, { times: 1 });
  await Promise.all([page.waitForRequest("**/z3-*"), page.goto(await needingZ3(site))]);
  await page.clock.fastForward(21_000);
  await sees("the download stalled");
  await verdict("Unknown");
  await press("Verify");
  await verdict("Verified");
});

scenario("ten iframes fetch z3 once, and not again on the next visit", async ({ site, page }) => {
  const code = await embedCode(site.url, { text: exampleText("broadcast"), params: [] });
  await fromElsewhere(
    page,
    code.replace("embed.html", "embed.html?autoverify").replace("720", "60").repeat(10),
    async () => {
      for (const _ of ["first", "second"]) {
        for (let at = 0; at < 10; at++) await user(page.locator("iframe").nth(at).contentFrame()).verdict("Verified");
        assert.equal(z3Requests(site), 1);
        await page.reload();
      }
    },
  );
});

scenario(
  "the sample lesson fetches z3 once, and works offline with its iframe",
  async ({ site, page }) => {
    async function work() {
      for (const [scope, word] of [
        [page.locator("#news"), "Verified"],
        [page.frameLocator("iframe"), "Refuted"],
      ]) {
        await user(scope).press("Verify");
        await user(scope).verdict(word);
      }
    }
    await page.goto(`${site.url}lesson/`);
    await work();
    await page.waitForFunction(() => navigator.serviceWorker.controller?.state === "activated");
    assert.equal(z3Requests(site), 1);
    await site.close();
    await page.reload();
    await work();
  },
  { serviceWorkers: "allow" },
);
