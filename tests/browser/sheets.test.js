import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { grade, publish } from "../../pkg/node.js";
import { decodeFragment, tasksOf } from "../../pkg/share.js";
import { cells, EXERCISE, LEADER, RIGHT, SHEET, SOMEBODY, unzip, WRONG, zip } from "../course.js";
import { downloaded, scenario, user } from "./support.js";

const asFile = (name, content) => ({ name, mimeType: "application/octet-stream", buffer: Buffer.from(content) });
const tabsOf = (scope) =>
  scope.locator("[role=tab], .chooser option, .panel .fold > summary:not(:text-is('Options'))").allTextContents();
const USUAL_TABS = [
  "The flock",
  "Diagram",
  "Table",
  "Rules",
  "Is it right?",
  "Watch it",
  "How fast is it?",
  "Check single inputs",
];

async function drop(page, files) {
  const dataTransfer = await page.evaluateHandle(
    (all) => {
      const transfer = new DataTransfer();
      for (const [name, bytes] of all) transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    Object.entries(files).map(([name, content]) => [name, [...Buffer.from(content)]]),
  );
  await page.dispatchEvent("main", "drop", { dataTransfer });
}

/** Serves a package inside a page that behaves as Moodle does. */
async function inMoodle({ site, page }, exercises) {
  for (const [name, content] of Object.entries(unzip((await publish(exercises, { as: "scorm" })).content)))
    site.files[`package/${name}`] = content;
  site.files["moodle.js"] = readFileSync(new URL("moodle-runtime.js", import.meta.url));
  site.files["moodle.html"] =
    '<script src="moodle.js"></script><iframe src="package/index.html" width="1200" height="850">';
  const stored = () => page.evaluate(() => globalThis.moodle.stored);
  return {
    task: (at) => user(page.frameLocator("iframe").locator("flock-proof").nth(at)),
    stored,
    /** On another device, which has no draft. */
    async launch() {
      if (page.url() !== "about:blank") await page.evaluate(() => localStorage.clear());
      await page.goto(`${site.url}moodle.html`);
    },
    reach: (isReachable) => page.evaluate((it) => Object.assign(globalThis.moodle, { isReachable: it }), isReachable),
    async until(name, value) {
      await page.waitForFunction(([key, it]) => globalThis.moodle.stored[key] === it, [`cmi.core.${name}`, value]);
      return stored();
    },
  };
}

scenario(
  "in Moodle, a wrong answer that comes back as completed is not passed, and a lost commit is sent again",
  async (scene) => {
    const moodle = await inMoodle(scene, EXERCISE);
    const student = moodle.task(0);
    await moodle.launch();
    await student.write(WRONG);
    const wrong = await moodle.until("lesson_status", "completed");
    await moodle.launch();
    await student.write(`${WRONG}# A second thought.`);
    const changed = (before) => globalThis.moodle.stored["cmi.suspend_data"] !== before;
    await scene.page.waitForFunction(changed, wrong["cmi.suspend_data"]);
    await moodle.launch();
    await student.sees("A second thought.");

    await moodle.reach(false);
    await student.write(RIGHT);
    await student.verdict("Verified");
    await student.sees("has not stored your answer");
    await moodle.reach(true);
    await student.sees("has now stored your answer");
    const right = await moodle.until("score.raw", "100");
    assert.deepEqual([right["cmi.core.lesson_status"], right["cmi.core.score.max"]], ["passed", "100"]);
    assert.equal((await decodeFragment(right["cmi.suspend_data"])).shared.text, RIGHT);
  },
);

scenario(
  "a SCORM package holds a sheet, scores it by its points, and sends a lost commit on leaving",
  async (scene) => {
    const moodle = await inMoodle(scene, SHEET);
    await moodle.launch();
    await moodle.task(1).write(SOMEBODY);
    assert.equal((await moodle.until("score.raw", "41.67"))["cmi.core.lesson_status"], "completed");

    await moodle.launch();
    await moodle.task(1).sees("x, y -> x, x");
    await moodle.reach(false);
    await moodle.task(2).write(LEADER);
    await moodle.task(2).verdict("Verified");
    await moodle.task(2).sees("has not stored");
    await moodle.reach(true);
    await moodle.launch();
    await moodle.until("score.raw", "44.44");

    await moodle.task(1).write(WRONG);
    await moodle.task(1).verdict("Refuted");
    await moodle.task(0).write(RIGHT);
    const content = (await moodle.until("lesson_status", "passed"))["cmi.suspend_data"];
    assert.equal((await grade(SHEET, [{ name: "a.txt", content }])).rows[0].points, 3.6);
  },
);

scenario(
  "every way of handing out gives the same view, and Build only if the exercise asks",
  async ({ site, page }) => {
    for (const [exercise, tabs] of [
      [EXERCISE, USUAL_TABS],
      [`${EXERCISE}tools build, simulate`, ["Is it right?", "Watch it", "What does it compute?"]],
    ]) {
      const made = async (as) => (await publish(exercise, { as, site: site.url })).content;
      site.files["file.html"] = await made("html");
      const link = await made("link");
      for (const address of [link, /src="(.*?)"/.exec(await made("embed"))[1], `${site.url}file.html`]) {
        await page.goto("about:blank");
        await page.goto(address);
        const student = user(page);
        await student.sees("all must output true if the input satisfies");
        await student.sees("# Write the rules here");
        await student.sees("How to write a protocol");
        await student.verdict("Ready");
        assert.deepEqual(await tabsOf(page), tabs);
      }
    }
  },
);

scenario(
  "a sheet is set, solved on a phone, graded, and taken back to the platform",
  async ({ site, context, page, press, open, sees, verdict }) => {
    await page.goto(site.url);
    await verdict("Verified");
    await drop(page, { "1.flock": SHEET[0], "2.flock": SHEET[1] });
    await page.getByLabel("Add from files").setInputFiles(asFile("3.flock", SHEET[2]));
    await sees("From some moment on");
    await page.getByLabel("Speed").uncheck();
    await sees("tools flock, diagram, table, rules, explore, simulate");
    await press("Add a task");
    await sees("4. Task 4");
    await user(page).write(SHEET[1]);
    await sees("Two tasks have the same title.");
    await press("Remove this task");
    await page.reload();
    await press("Copy link");
    const link = await page.getByLabel("Text to copy").inputValue();
    assert.equal(tasksOf((await decodeFragment(new URL(link).hash)).shared).length, 3);

    const phone = await context.browser().newContext({ viewport: { width: 360, height: 700 } });
    const tab = await phone.newPage();
    const student = user(tab);
    const handedIn = {};
    await tab.goto(link);
    for (const [task, answer, word] of [
      ["1. At least three", WRONG, "Refuted"],
      ["2. Somebody", SOMEBODY, "Verified"],
    ]) {
      await student.press(task);
      await student.sees(`# Answer to: ${task.slice(3)}`);
      await student.write(answer);
      await student.verdict(word);
      const { name, text } = await downloaded(tab, () => student.press("Save"));
      assert.equal(text, `# Answer to: ${task.slice(3)}\n${answer}`);
      handedIn[`Ann Lee_11_assignsubmission_file/${name}`] = text;
    }
    await tab.reload();
    await student.press("1. At least three");
    await student.sees("one, one -> two, none");
    assert.equal(await tab.evaluate(() => document.documentElement.scrollWidth), 360);
    await phone.close();

    await drop(page, { "export.zip": zip({ ...handedIn, "Bo Kim_12_assignsubmission_file/scan.pdf": "" }) });
    await sees("Moodle, 2 students, 1 without an answer.");
    await sees("1 fails on x = 3");
    const head = "Identifier,Full name,Status,Grade,Maximum Grade,Last modified (grade),Feedback comments";
    await drop(page, {
      "Grades.csv": `${head}\nParticipant 11,Ann Lee,,,36.00,-,\nParticipant 13,Cy Ito,,,36.00,-,\n`,
    });
    await sees("Only in the worksheet, and left as they were: Cy Ito");
    const { name, text } = await downloaded(page, () => press("Download the worksheet"));
    assert.deepEqual([name, cells(text).map((row) => row[3])], ["Grades-graded.csv", ["Grade", "15.00", ""]]);
    await press("1.5 verified");
    await sees("The answer of Ann Lee");
    await sees("the protocol computes x >= 1");
    await open("Task");
    await open("Grade");
    await sees("Download the worksheet");
  },
);

scenario("the page asks which layout, and which column, is meant", async ({ site, page, press, sees }) => {
  await page.goto((await publish(EXERCISE, { as: "link", site: site.url })).content);
  await sees("Write the rules here");
  await drop(page, {
    "export.zip": zip({ "lee_3_1001_a.flock": RIGHT, "lee_3_1002_b.flock": WRONG }),
    "book.csv": "Student,ID,Section,One (7),Two (8)\n  Points Possible,,,5,6\nLee,3,A,,\n",
  });
  await sees("The names can be read in two ways.");
  await press("Canvas: 1 student (lee)");
  await press("Two (8)");
  assert.match((await downloaded(page, () => press("Download the worksheet"))).text, /Lee,3,A,,6.00/);
  await page.getByText("Read as").click();
  await press("A file a student");
  await sees("1 of 2 students solved it.");
  await sees("book.csv was not filled in.");
});
