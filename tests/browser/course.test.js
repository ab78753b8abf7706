import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { grade, publish } from "../../pkg/node.js";
import { decodeFragment, encodeFragment } from "../../pkg/share.js";
import { EXERCISE, RIGHT, unzip, WRONG, zip } from "../course.js";
import { downloaded, fromElsewhere, scenario, user } from "./support.js";

const START = "# Start here.\n";
const asFile = (name, content) => ({ name, mimeType: "application/octet-stream", buffer: Buffer.from(content) });

async function setExercise(page, site) {
  const { press, open, unfold, write, sees, verdict } = user(page);
  await page.goto(site.url);
  await unfold("Share");
  await press("Set a new exercise");
  await write(EXERCISE);
  await sees("at most 2 agents in a rule");
  await open("Starting text");
  await write(START);
  await open("My solution");
  await write(`${RIGHT}# A secret.`);
  await verdict("Verified");
  await open("Task");
}

scenario(
  "an exercise is set, solved by two students, handed in and graded",
  async ({ site, context, page, press, open, sees, verdict }) => {
    await setExercise(page, site);
    await press("Copy iframe");
    const code = await page.getByLabel("Text to copy").inputValue();
    assert.deepEqual((await decodeFragment(/#v1=[\w-]+/.exec(code)[0])).shared, {
      text: START,
      params: [],
      exercise: EXERCISE,
    });

    const handedIn = {};
    for (const [folder, answer, word] of [
      ["Student A_1", RIGHT, "Verified"],
      ["Student B_2", WRONG, "Refuted"],
    ]) {
      const own = await context.browser().newContext();
      const tab = await own.newPage();
      await fromElsewhere(tab, code, async () => {
        const student = user(tab.frameLocator("iframe"));
        await student.sees("Start here");
        await student.write(answer);
        await student.verdict(word);
        await tab.reload();
        await student.sees("one, one -> two, none");
        const { name, text } = await downloaded(tab, () => student.press("Save"));
        handedIn[`${folder}_assignsubmission_file_/${name}`] = text;
      }).finally(() => own.close());
    }

    await open("Grade");
    await page.getByLabel("Choose a zip").setInputFiles(asFile("moodle.zip", zip(handedIn)));
    await sees("1 of 2 students solved it.");
    const { text } = await downloaded(page, () => press("Download CSV"));
    assert.match(
      text,
      /^student,id,points,.*\r\nStudent A,1,1,.*at-least-three-answer.flock,verified,.*\r\nStudent B,2,0,.*,refuted,.*x = 3/,
    );
    await press("Student B");
    await verdict("Refuted");
    await sees("The answer of Student B");
    await sees("The run");

    await page.reload();
    await open("My solution");
    await sees("A secret.");
  },
);

scenario(
  "the student's view and the HTML file hold no solution, and the file works from disk",
  async ({ site, context, page, press, open }) => {
    await setExercise(page, site);
    const { name, text } = await downloaded(page, () => press("Download HTML file"));
    assert.ok(!text.includes("A secret"));
    await open("Student's view");
    await user(page.locator("flock-proof")).sees("Start here");

    const folder = mkdtempSync(join(tmpdir(), "flockproof-"));
    process.on("exit", () => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, name), text);
    await page.goto(pathToFileURL(join(folder, name)).href);
    await page.getByLabel("Open", { exact: true }).setInputFiles(asFile("mine.flock", RIGHT));
    await user(page).verdict("Verified");
    const [tab] = await Promise.all([context.waitForEvent("page"), press("Open in workbench")]);
    await user(tab).sees("Exercise: At least three");
    await user(tab).verdict("Verified");
    await user(tab).sees("Examples");
  },
);

scenario(
  "the workbench opens an exercise's file, and keeps a link's exercise",
  async ({ site, page, write, sees, verdict, pick }) => {
    await page.goto(site.url + (await encodeFragment({ text: WRONG, params: [], exercise: EXERCISE })));
    await verdict("Refuted");
    await write(RIGHT);
    await sees("the protocol computes x >= 3");
    await pick("Share", "Copy link");
    const link = new URL(await page.getByLabel("Text to copy").inputValue());
    assert.equal((await decodeFragment(link.hash)).shared.exercise, EXERCISE);
    await page.getByLabel("Open file").setInputFiles(asFile("task.flock", `${EXERCISE}x, y -> x, x`));
    await sees("Rules in an exercise are ignored");
    await sees("Hand it out");
  },
);

scenario("a dropped zip is graded, and so is a chosen folder", async ({ site, page, sees }) => {
  await page.goto(site.url + (await encodeFragment({ text: START, params: [], exercise: EXERCISE })));
  await sees("Start here");
  const dataTransfer = await page.evaluateHandle(
    (bytes) => {
      const drop = new DataTransfer();
      drop.items.add(new File([new Uint8Array(bytes)], "answers.zip"));
      return drop;
    },
    [...zip({ "a.flock": RIGHT, "<b>.pdf": "" })],
  );
  await page.dispatchEvent("main", "drop", { dataTransfer });
  await sees("1 of 2 students solved it.");
  await sees("only <b>.pdf");

  const folder = mkdtempSync(join(tmpdir(), "flockproof-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  for (const name of ["a", "b", "c"]) writeFileSync(join(folder, `${name}.flock`), RIGHT);
  await page.getByLabel("Choose a folder").setInputFiles(folder);
  await sees("3 of 3 students solved it.");
});

scenario(
  "the SCORM package reports its score to a real runtime, and resumes from it",
  async ({ site, page, press }) => {
    await setExercise(page, site);
    const files = unzip((await downloaded(page, () => press("Download SCORM package"))).bytes);
    assert.deepEqual(Object.keys(files), Object.keys(unzip((await publish(EXERCISE, { as: "scorm" })).content)));
    for (const [name, content] of Object.entries(files)) site.files[`package/${name}`] = content;
    site.files["runtime.js"] = readFileSync(new URL("../../node_modules/scorm-again/dist/scorm12.js", import.meta.url));
    const student = user(page.frameLocator("iframe"));
    async function launch(cmi) {
      site.files["platform.html"] = `<script src="runtime.js"></script>
      <script>API = new Scorm12API({ logLevel: 5 }); API.loadFromJSON(${JSON.stringify({ cmi })})</script>
      <iframe src="package/index.html" width="900" height="800"></iframe>`;
      await page.evaluate(() => localStorage.clear());
      await page.goto(`${site.url}platform.html`);
    }
    const reported = async (score) => {
      await page.waitForFunction((raw) => globalThis.API.cmi.core.score.raw === raw, score);
      return page.evaluate(() => JSON.parse(JSON.stringify(globalThis.API.cmi)));
    };

    await launch({ core: { student_id: "1" } });
    await student.write(WRONG);
    const first = await reported("0");
    assert.deepEqual([first.core.lesson_status, first.core.exit], ["incomplete", "suspend"]);

    await launch({ core: { student_id: "1", lesson_status: "incomplete" }, suspend_data: first.suspend_data });
    await student.sees("one, one -> two, none");
    await student.write(RIGHT);
    await reported("100");
    await student.write(WRONG);
    await student.verdict("Refuted");
    const last = await reported("100");
    assert.equal(last.core.lesson_status, "passed");
    assert.equal(
      (await grade(EXERCISE, [{ name: "1.txt", content: last.suspend_data }], { byStudent: true })).rows[0].points,
      1,
    );
  },
);

scenario(
  "axe finds nothing serious in the views for a course, on a phone",
  async ({ site, page, open, sees }) => {
    await setExercise(page, site);
    await page.addScriptTag({ path: createRequire(import.meta.url).resolve("axe-core/axe.min.js") });
    async function audit() {
      const { violations } = await page.evaluate(() => globalThis.axe.run());
      assert.deepEqual(
        violations.filter(({ impact }) => ["serious", "critical"].includes(impact)).map(({ id }) => id),
        [],
      );
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    }
    await audit();
    await open("Student's view");
    await sees("Open in workbench");
    await audit();
    await open("Grade");
    await page.getByLabel("Choose a zip").setInputFiles(asFile("a.zip", zip({ "a.flock": RIGHT, "b.flock": WRONG })));
    await sees("1 of 2 students");
    await audit();
  },
  { viewport: { width: 360, height: 700 } },
);
