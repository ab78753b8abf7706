// A course's two waits: grading a class, and the first verdict on a slow network.
import { writeZip } from "../../pkg/course/zip.js";
import { grade } from "../../pkg/node.js";
import { encodeFragment } from "../../pkg/share.js";
import { launchChromium, serveStatic } from "../browsers.js";
import { exampleText } from "../shell.js";
import { slowTab } from "./page.js";
import { row, table } from "./tables.js";

const STUDENTS = 300;
const EXERCISE = "inputs x, y; predicate x >= 3; max states 4; max arity 2";

/**
 * No two answers are the same text, and every third lacks a rule.
 * @param {number} at
 */
const answer = (at) =>
  `states none, one, two, many; inputs x -> one, y -> none; true many
one, one -> two, none
two, p -> many, many for p in {one${at % 3 ? ", two" : ""}}
many, p -> many, many for p in {none, one, two}`.replaceAll("many", `many${at}`);

/**
 * @param {string} what
 * @param {() => Promise<unknown>} work
 */
async function time(what, work) {
  const start = performance.now();
  await work();
  row([what, ((performance.now() - start) / 1000).toFixed(1)]);
}

export async function course() {
  const files = Array.from({ length: STUDENTS }, (_, at) => [
    `Student_${at}_assignsubmission_file_/a.flock`,
    answer(at),
  ]);
  const zip = await writeZip(Object.fromEntries(files));
  table(["Task", "Seconds"]);
  await time(`Grade ${STUDENTS} answers in Node, with one worker`, () => grade(EXERCISE, zip, { byStudent: true }));

  const [site, browser] = [await serveStatic(), await launchChromium()];
  const tab = await browser.newPage();
  await tab.goto(site.url + (await encodeFragment({ text: "", params: [], exercise: EXERCISE })));
  await tab.getByText("Share", { exact: true }).click();
  await tab.getByRole("button", { name: "Grade answers" }).click();
  await time(`Grade ${STUDENTS} answers on the page`, async () => {
    await tab
      .getByLabel("Choose a zip")
      .setInputFiles({ name: "a.zip", mimeType: "application/zip", buffer: Buffer.from(zip) });
    await tab.getByText(`of ${STUDENTS} students solved it`).waitFor({ timeout: 0 });
  });
  await tab.close();

  for (const [name, sign] of [
    ["no-tie-break", "Refuted"],
    ["majority", "Verified"],
  ]) {
    const slow = await slowTab(browser);
    await time(`First visit at 1.6 Mbit/s, uncompressed: ${name} shows "${sign}"`, async () => {
      await slow.goto(site.url + (await encodeFragment({ text: exampleText(name), params: [] })));
      await slow.locator(".verdict").getByText(sign).waitFor({ timeout: 0 });
    });
    await slow.close();
  }
  await browser.close();
  await site.close();
}
