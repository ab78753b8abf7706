import assert from "node:assert/strict";
import { test } from "node:test";
import { convert } from "../../pkg/node.js";
import { testPrograms } from "../../scripts/setup.js";
import { exampleText } from "../../scripts/shell.js";
import { example, execute, file, flockproof } from "./support.js";

const { graphviz: dot, "texlive-latex-base": pdflatex, "poppler-utils": pdftotext } = testPrograms();

/** The text of the PDF. Only what is on a page is in it. */
async function typeset(source) {
  const { text, warnings } = await convert(source, { to: "latex" });
  file("rules.tex", text);
  file("main.tex", String.raw`\documentclass{article}\usepackage{amsmath}\begin{document}\input{rules}\end{document}`);
  const run = await execute(pdflatex, ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "main.tex"]);
  assert.equal(run.code, 0, run.stdout);
  assert.doesNotMatch(run.stdout, /Overfull/);
  return { pdf: (await execute(pdftotext, ["-layout", "main.pdf", "-"])).stdout, warnings };
}

const arrows = (pdf) => pdf.match(/[→↦]/g).length;
const chain = (names) => {
  const states = names.map((name) => `"${[...name].map((c) => `\\u{${c.codePointAt(0).toString(16)}}`).join("")}"`);
  return `states end, ${states}; inputs end\n${states.map((state) => `${state}: end -> ${state}`).join("\n")}`;
};

test("pdflatex sets every rule, however many and however long", async () => {
  assert.equal(arrows((await typeset(exampleText("threshold"))).pdf), 288);
  assert.equal(arrows((await typeset(exampleText("flock").replace("c = 5", "c = 55"))).pdf), 1540);
  const { pdf } = await typeset("states first, last; inputs first; 90 first -> 90 last; first -> last");
  assert.deepEqual([arrows(pdf), pdf.match(/last/g).length], [2, 91]);
});

test("pdflatex takes any name", async () => {
  const { pdf, warnings } = await typeset(chain([..."⊤⊥Δ∅∞−ж", "\\input{x}%", "--", '"!`']));
  for (const shown of [/⊤/, /⊥/, /[Δ∆]/, /∅/, /∞/, /−/, /U\+0436/, /\\input\{x\}%/]) assert.match(pdf, shown);
  assert.match(warnings.join(), /code points/);

  const range = (first, last) =>
    Array.from({ length: last - first }, (_, at) => `x${String.fromCodePoint(first + at)}`);
  await typeset(chain([...range(1, 0x460), ...range(0x2000, 0x2400), ...range(0x25a0, 0x27f0), "🐦", "鳥"]));
});

test("Graphviz draws the net, with names as text", async () => {
  const names = [..."⊤Δж", "<b>&amp;", "\\N", '"', "a\\", "🐦"];
  const sources = [exampleText("flock"), `protocol "${"long ".repeat(5000)}"; ${chain(names)}`];
  const drawings = [];
  for (const source of sources) {
    const drawn = await execute(dot, ["-Tjson", file("net.dot", (await convert(source, { to: "dot" })).text)]);
    assert.deepEqual([drawn.code, drawn.stderr], [0, ""]);
    drawings.push(JSON.parse(drawn.stdout).objects);
  }
  assert.equal(drawings[0].length, 6 + 15);
  const labels = drawings[1].slice(1, 1 + names.length).map((node) => node._ldraw_.find((it) => it.text).text);
  assert.deepEqual(labels, names);
});

test("pdflatex sets a proof, whatever its names, and most fit on one page", async () => {
  const odd = String.raw`protocol "50% of $x_1$ & \\end{document} ♞"
    states "a_b", "\\c", "#1", "{d", "é→", "日本"; inputs "x^2" -> "a_b", "[y]" -> "{d"; leaders "日本"
    always "日本" = 1; eventually always "a_b" <= 1 && "#1" = 0; "a_b", "a_b" -> "a_b", "\\c"; "%": "{d" -> "é→"`;
  const gallery = ["flock", "remainder", "threshold", "leader-election", "restless-majority", "leader-minion"].map(
    example,
  );
  for (const args of [
    ...gallery.map((path) => [path]),
    [example("remainder"), "--all-params"],
    [file("odd.flock", odd)],
  ]) {
    const { code, stdout, stderr } = await flockproof("verify", ...args, "--latex", "-");
    assert.equal(code, 0, stderr);
    file("main.tex", stdout);
    const run = await execute(pdflatex, ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "main.tex"]);
    assert.match(run.stdout.replaceAll("\n", ""), /Output written on main\.pdf \(1 page,/, `${args}: ${run.stdout}`);
    assert.doesNotMatch(run.stdout, /Overfull/, `${args}`);
    assert.match(
      (await execute(pdftotext, ["main.pdf", "-"])).stdout,
      /Claim\.[\s\S]*Lemma 1\.[\s\S]*Proof of the claim/,
    );
  }
});
