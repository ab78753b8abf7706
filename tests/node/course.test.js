import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { grade, publish } from "../../pkg/node.js";
import { decodeFragment, encodeFragment } from "../../pkg/share.js";
import { EXERCISE, RIGHT, unzip, WRONG, zip } from "../course.js";
import { example, execute, file, flockproof, MAIN, scratch } from "./support.js";

const task = file("three.flock", EXERCISE);
const link = async (text, exercise) => `https://example.org/${await encodeFragment({ text, params: [], exercise })}`;
const paragraphs = (text) =>
  text
    .replaceAll(">", "&gt;")
    .replaceAll(" ", "&nbsp;")
    .replace(/(.*)\n/g, "<p>$1</p>");
const byStudent = async (answers, options) => (await grade(EXERCISE, answers, { byStudent: true, ...options })).rows;
const brief = (rows) => rows.map(({ student, id, points, verdict }) => `${student}|${id}|${points}|${verdict}`);

test("Moodle's export gives one row a student", async () => {
  const online = (name) => `${name}_assignsubmission_onlinetext_/onlinetext.html`;
  const rows = await byStudent(
    zip({
      "Student Ä_11_assignsubmission_file_/answer.flock": RIGHT,
      "Student Ä_11_assignsubmission_file_/notes.pdf": "%PDF",
      "Student Ä_11_assignsubmission_file_/README.txt": "See the answer.",
      "__MACOSX/Student Ä_11_assignsubmission_file_/._answer.flock": "junk",
      "Student B_12_assignsubmission_file_/work.zip": zip({ "work/inner.zip": zip({ "a.txt": WRONG }) }),
      "Student B_13_assignsubmission_file_answer.flock": Buffer.from(`\ufeff${RIGHT}`, "utf16le"),
      [online("Student C_14")]: `<!DOCTYPE html><html><body>${paragraphs(RIGHT)}</body></html>`,
      [online("Student D_15")]: `<p>Here: <a href="${await link(RIGHT)}">my answer</a>.</p>`,
      [online("Student E_16")]: `<p>Dear all,</p><pre>${RIGHT.replaceAll("\n", "<br>")}</pre><p>Thanks!</p>`,
      [online("Student F_17")]: await link("states x, y; true x, y", "inputs x, y; predicate true"),
      [online("Student G_18")]: (await link(RIGHT)).slice(0, -9),
      "Student H_19_assignsubmission_file_/scan.pdf": "%PDF",
      "Student I_20_assignsubmission_file_/": "",
      "Student_J_21_assignsubmission_file/a.flock": "states x, y, t; true t; x, x, x -> t, t, t",
    }),
  );
  assert.deepEqual(brief(rows), [
    "Student Ä|11|1|verified",
    "Student B|12|0|refuted",
    "Student B|13|1|verified",
    "Student C|14|1|verified",
    "Student D|15|1|verified",
    "Student E|16|1|verified",
    "Student F|17|0|refuted",
    "Student G|18|0|error",
    "Student H|19|0|error",
    "Student I|20|0|error",
    "Student_J|21|0|error",
  ]);
  assert.deepEqual([rows[1].counterexample, rows[1].answer.text, rows[4].answer.text], ["x = 3", WRONG, RIGHT]);
  assert.match(rows[7].message, /link is damaged/);
  assert.equal(rows[8].message, "No readable answer was handed in, only scan.pdf.");
  assert.match(rows[10].message, /allows 2 agents in a rule/);
});

test("Canvas's flat names, and plain folders, are read too", async () => {
  const canvas = {
    "studenta_101_5001_answer.flock": WRONG,
    "studenta_101_5002_answer-1.flock": RIGHT,
    "studentb_LATE_102_5003_my_work.zip": zip({ "x.flock": WRONG }),
    "studentc_103_text.html": `<title>Sheet 1</title><h1>Sheet 1: Student C</h1><div>${paragraphs(RIGHT)}</div>`,
    "studentd_104_link.html": `<meta http-equiv="Refresh" content="0; url=${await link(RIGHT)}">`,
  };
  const rows = await byStudent(zip(canvas));
  const expected = [
    "studenta|101|1|verified",
    "studentb|102|0|refuted",
    "studentc|103|1|verified",
    "studentd|104|1|verified",
  ];
  assert.deepEqual(brief(rows), expected);
  assert.match(rows[0].message, /best of 2 answers/);
  assert.deepEqual(brief(await byStudent([{ name: "submissions.zip", content: zip(canvas) }])), expected);

  const plain = {
    "class/": "",
    "class/a/x.flock": RIGHT,
    "class/sheet_1_2_b.flock": WRONG,
    "class/sheet_1_2_c.flock": RIGHT,
  };
  assert.deepEqual(brief(await byStudent(zip(plain))), [
    "a||1|verified",
    "sheet_1_2_b||0|refuted",
    "sheet_1_2_c||1|verified",
  ]);
});

test("an archive past the limits is refused, and one student's spoils only that row", async () => {
  await assert.rejects(byStudent(zip({ "a.flock": 300_000_000 })), /more than 256 MB/);
  const many = Object.fromEntries(Array.from({ length: 20_001 }, (_, at) => [`${at}.flock`, ""]));
  await assert.rejects(byStudent(zip(many)), /more than 20000 entries/);
  await assert.rejects(byStudent(Buffer.from("no zip")), /no zip file/);
  await assert.rejects(byStudent("a folder"), /Expected the bytes/);

  const lying = zip({ "x.flock": 5_000_000 });
  for (const [mark, offset] of [
    ["PK\x03\x04", 22],
    ["PK\x01\x02", 24],
  ])
    lying.writeUInt32LE(10, lying.indexOf(mark) + offset);
  const deep = [1, 2, 3].reduce((inner) => zip({ "more.zip": inner }), zip({ "x.flock": RIGHT }));
  const rows = await byStudent(
    zip({
      "a.zip": zip({ "x.flock": 40_000_000 }),
      "b.zip": deep,
      "c.zip": "damaged",
      "d.zip": lying,
      "e.flock": RIGHT,
    }),
  );
  for (const [at, pattern] of [
    /more than 32 MB/,
    /nested more than 3/,
    /no zip file/,
    /damaged/,
    /computes x >= 3/,
  ].entries()) {
    assert.match(rows[at].message, pattern);
  }
});

test("a link's parameters are the student's, and never the exercise's", async () => {
  const content = await encodeFragment({ text: "param c = 2; states x, y; true x; x, y -> x, x", params: [["c", 1]] });
  const { rows } = await grade("param c = 3; inputs x, y; predicate x >= c", [{ name: "a", content }], {
    byStudent: true,
  });
  assert.equal(rows[0].verdict, "refuted");
});

test("grading reports progress, keeps its rows when stopped, and can be cancelled", async () => {
  const answers = ["a", "b", "c"].map((name) => ({ name, content: RIGHT }));
  const [stop, cancel] = [new AbortController(), new AbortController()];
  const after = (controller) => (progress) => progress.done === 1 && progress.total === 3 && controller.abort();
  const rows = await byStudent(answers, { stop: stop.signal, onProgress: after(stop) });
  assert.deepEqual(brief(rows), ["a||1|verified", "b||null|unknown", "c||null|unknown"]);
  await assert.rejects(byStudent(answers, { signal: cancel.signal, onProgress: after(cancel) }), {
    name: "AbortError",
  });
});

test("grade takes a zip or a folder, with or without --by-student", async () => {
  const files = { "=A_1_assignsubmission_file_/a.flock": RIGHT, "B_2_assignsubmission_file_/b.pdf": "%PDF" };
  for (const [name, content] of Object.entries(files)) file(`moodle/${name}`, content);
  for (const path of [file("moodle.zip", zip(files)), join(scratch, "moodle")]) {
    const lines = async (...flags) => (await flockproof("grade", task, path, ...flags)).stdout.trim().split("\r\n");
    const [head, first, second] = await lines("--by-student");
    assert.equal(head, "student,id,points,file,verdict,states,transitions,seconds,counterexample,message");
    assert.match(first, /^'=A,1,1,'=A_1_assignsubmission_file_\/a.flock,verified,4,6,/);
    assert.match(second, /^B,2,0,.*,error,,,,,/);
    assert.deepEqual(
      (await lines()).map((line) => line.split(",")[1]),
      ["verdict", "verified", "error"],
    );
  }
  const refused = await flockproof("grade", task, task);
  assert.deepEqual([refused.code, refused.stderr], [2, `flockproof: ${task}: It is no zip file, or is damaged.\n`]);
});

test("publish makes links and packages, in which the lecturer's text stays text", async () => {
  const start = file("start.flock", WRONG);
  const made = await flockproof("publish", task, start, "--as", "link", "--site", "https://example.org/course");
  const url = new URL(made.stdout.trim());
  assert.equal(url.pathname, "/course/");
  assert.deepEqual((await decodeFragment(url.hash)).shared, { text: WRONG, params: [], exercise: EXERCISE });

  const out = join(scratch, "package.zip");
  const odd = file("odd.flock", EXERCISE.replace("At least", "</title><script>&"));
  for (const _ of ["first", "again"])
    assert.equal((await flockproof("publish", odd, "--as", "scorm", "--out", out)).code, 0);
  const files = unzip(readFileSync(out));
  const listed = [...String(files["imsmanifest.xml"]).matchAll(/<file href="(.*)"/g)].map((match) => match[1]);
  assert.deepEqual(["imsmanifest.xml", ...listed], Object.keys(files));
  assert.doesNotMatch(String(files["index.html"]), /<script>/);

  assert.match(
    (await publish(`${EXERCISE}x, y -> x, x`, { as: "embed", site: "https://example.org" })).warnings[0],
    /ignored/,
  );
  await assert.rejects(publish(EXERCISE, { as: "link" }), /address of a hosted/);
  assert.equal((await flockproof("publish", start, "--as", "html")).code, 2);
});

test("z3 makes do with the memory that it is granted", async () => {
  const result = await execute(process.execPath, ["--wasm-max-mem-pages=4096", MAIN, "verify", example("threshold")]);
  assert.match(result.stdout, /: verified/);
});
