import assert from "node:assert/strict";
import { encodeFragment } from "../../pkg/share.js";
import { element, exampleText, fromElsewhere, scenario } from "./support.js";

const STILL = { reducedMotion: "reduce" };
const agents = (scope, name) => scope.getByRole("option", { name: new RegExp(`^${name}(,|$)`) });
const labels = (scope, which = ".agent") =>
  scope.locator(which).evaluateAll((all) =>
    all
      .map((it) => it.dataset.label)
      .sort()
      .join(" "),
  );
const linkTo = async (site, text, query = "") => site.url + query + (await encodeFragment({ text, params: [] }));

scenario(
  "the flock plays while z3 is still on its way, and its rule lights up",
  async ({ site, context, page, sees }) => {
    await context.route("**/z3-*", () => {});
    await page.goto(site.url);
    await sees("Loading z3");
    await page.locator(".firing-line", { hasText: "A, B -> a, b" }).waitFor();
    await sees("2 steps.");
    const count = (name) => agents(page, name).count();
    await page.getByRole("button", { name: "Pause" }).click();
    await page.locator(".is-meeting").first().waitFor({ state: "detached" });
    assert.equal((await count("B")) - (await count("A")), 2);
    assert.equal(await page.locator(".agent.says-false").count(), (await count("A")) + (await count("a")));
  },
);

scenario(
  "with reduced motion nothing plays unasked, and the user is the scheduler",
  async ({ site, page, fill, press, sees, verdict }) => {
    await page.goto(site.url);
    await verdict("Verified");
    await sees("No agents have met yet");
    assert.equal(
      await page
        .locator(".agent")
        .first()
        .evaluate((it) => getComputedStyle(it).transitionDuration),
      "0s",
    );
    await fill("Start with", "A=2, B=1");
    await agents(page, "A").nth(0).click();
    await agents(page, "A").nth(1).click();
    await sees("No rule is for these agents");
    await agents(page, "A").first().click();
    await agents(page, "B").click();
    await sees("1 step.");
    assert.equal(await labels(page), "A a b");

    await fill("Start with", "A=1, B=1");
    for (const key of ["ArrowRight", "Enter", "ArrowRight", "Enter"]) await page.getByRole("listbox").press(key);
    await sees("1 step.");
    await press("Step");
    await sees("2 steps. All agents say true. No rule can fire.");

    await fill("Start with", "A=1, C=1");
    await page.getByRole("alert").getByText("C").first().waitFor();
    await fill("Start with", "A=200, B=200");
    await page.locator(".agent").nth(399).waitFor();
    await fill("Start with", "A=200, B=201");
    await page.locator(".flock svg.plot").waitFor();
  },
  STILL,
);

scenario(
  "a rule may need three agents, and of several rules the user chooses",
  async ({ site, page, fill, press, sees }) => {
    await page.goto(await linkTo(site, "states x, y, z\ninputs x\n3 x -> 3 y\n3 x -> x, y, z"));
    await fill("Start with", "x=4");
    for (const at of [0, 1, 2]) await agents(page, "x").nth(at).click();
    await press("x, x, x → x, y, z");
    await sees("1 step.");
    assert.equal(await labels(page), "x x y z");
  },
  STILL,
);

scenario(
  "a counterexample plays on the flock, in step with its strip",
  async ({ site, page, choose, fill, press, sees }) => {
    await page.goto(site.url);
    await choose("off-by-one");
    await sees("The ringed agents are wrong");
    assert.deepEqual([await page.locator(".is-wrong").count(), await labels(page)], [4, "q4 q4 q4 q4"]);
    await sees(/^Step (\d) of \1/);
    await fill("Start with", "sick=9");
    await page.getByTitle("Step 1").click();
    await sees("1 step. This run goes wrong.");
    assert.equal(await labels(page), "q0 q1 q1 q2");
    await press("Step");
    await sees(/^Step 2 of/);
  },
);

scenario(
  "a missed goal rings the agents that it counts, also in an element",
  async ({ site, page, write, fill, sees }) => {
    const text = "states L, F\ninputs L, F\nprecondition L >= 1 && F >= 1\neventually always L = 1\nL, F -> L, L";
    await fromElsewhere(
      page,
      `<script src="${site.url}flockproof.js"></script>${element(text, "autoverify")}`,
      async () => {
        await sees("The ringed agents are wrong");
        assert.equal(await labels(page, ".is-wrong"), "L L");
        // Where there are too few, no agent is to blame.
        await write("states L, F\ninputs L\nprecondition L >= 3\neventually always F >= 3\nL, L -> L, F");
        await sees("2 steps. The goal is missed.");
        assert.equal(await labels(page, ".is-wrong"), "");
        await fill("Start with", "L=2");
        await sees("The precondition excludes this input");
      },
    );
  },
);

scenario(
  "a lemma shows on the flock: a bar that only falls, a number that stays, a region that never empties",
  async ({ site, page, verdict }) => {
    await page.goto(site.url);
    await verdict("Verified");
    async function readings(number, input) {
      const lemma = page.locator(".lemma").nth(number - 1);
      await lemma.getByText("Show it on the flock").click();
      await lemma.getByLabel("Start with").fill(input);
      const values = [];
      for (let step = 0; ; step++) {
        const story = lemma.locator(".story", { hasText: new RegExp(step === 0 ? "^No agents" : `^${step} step`) });
        const isOver = /can fire/.test(await story.textContent());
        values.push(Number(await lemma.locator("output").textContent()));
        if (isOver) return values;
        await lemma.getByRole("button", { name: "Step" }).click();
      }
    }
    for (const layer of [1, 2]) {
      const values = await readings(layer, "A=2, B=3");
      assert.ok(values.length > 2 && values.every((value, at) => at === 0 || value < values[at - 1]), `${values}`);
    }
    assert.deepEqual(await readings(3, "A=1, B=2"), [1, 1, 1]);
    assert.ok((await readings(4, "A=1, B=1")).every((inside) => inside > 0));
    assert.equal(await page.locator(".has-region").count(), 1);
  },
  STILL,
);

scenario(
  "a state that is pointed at is marked in the text, the flock and the proof",
  async ({ site, page, fill, verdict }) => {
    await page.goto(await linkTo(site, exampleText("tower")));
    await verdict("Verified");
    await fill("Start with", "healthy=2, sick=3");
    await page.locator(".state-name", { hasText: "q[0]" }).hover();
    assert.equal(await labels(page, ".agent[data-lit]"), "q0 q0");
    assert.ok((await page.locator(".paper [data-lit]").count()) > 0);
    await page.locator("[data-label=q1]").first().hover();
    const marked = new Set(await page.locator(".lit-name").allTextContents());
    assert.ok(
      marked.has("q[1]") && marked.has("q[i]") && !marked.has("q[0]") && !marked.has("q[c]"),
      [...marked].join(),
    );
  },
  STILL,
);

scenario(
  "a lemma is shown on an input that it is about, and says when the run has left it",
  async ({ site, page, choose, sees }) => {
    await page.goto(site.url);
    await choose("restless-majority");
    const lemma = page.locator(".lemma", { hasText: "if the predicate is false" });
    await lemma.getByText("Show it on the flock").click();
    await agents(lemma, "A").first().waitFor();
    assert.ok((await agents(lemma, "A").count()) > (await agents(lemma, "B").count()));
    await lemma.getByLabel("Start with").fill("A=1, B=2");
    await sees("about inputs with the other value");

    await choose("flock");
    const invariant = page.locator(".lemma", { hasText: "While no agent has entered" });
    await invariant.getByText("Show it on the flock").click();
    await invariant.getByLabel("Start with").fill("sick=5");
    await sees("stays put");
    for (let step = 0; step < 5; step++) await invariant.getByRole("button", { name: "Step" }).click();
    await sees("the lemma no longer applies");
  },
  STILL,
);
