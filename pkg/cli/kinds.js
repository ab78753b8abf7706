// The kinds of document that commands write, and how to know an earlier one of each.
import { createHash } from "node:crypto";

/** @typedef {{ name: string, matches: (text: string) => boolean }} Kind */

/** @type {(name: string, pattern: RegExp) => Kind} */
const kind = (name, pattern) => ({ name, matches: (text) => pattern.test(text) });

const STAMP = "# Written by flockproof, whose --out replaces this file until it is edited. Checksum: ";

/**
 * People write `.flock` files too, so one that a command wrote says so in its last line.
 * @param {string} text
 */
export const stamped = (text) => `${text}${STAMP}${createHash("sha256").update(text).digest("hex").slice(0, 8)}\n`;

/** @param {string} text */
function isUnedited(text) {
  const unix = text.replaceAll("\r\n", "\n");
  return unix.includes(STAMP) && unix === stamped(unix.slice(0, unix.lastIndexOf(STAMP)));
}

/** @type {Record<import("../types.js").Format, Kind>} */
export const PROTOCOLS = {
  flock: { name: "unedited .flock output", matches: isUnedited },
  peregrine: kind(
    "JSON output",
    /^\{\n {2}"title": .*\n( {2}"description": .*\n)? {2}"states": .*\n {2}"transitions": \[(\],\n|\n {4}\{"name": )/,
  ),
  pp: kind(".pp output", /^population protocol ".*" \{\n {2}states \{ .*\}\n {2}transitions \{ .*\}\n {2}arcs \{\n/),
  pnml: kind("PNML output", /^<\?xml .*\n<pnml .*\n {2}<net id="net" .*\n.*\n {4}<page id="page">\n/),
  dot: kind("Graphviz output", /^digraph protocol \{\n {2}label=.*\n {2}rankdir=LR;\n/),
  latex: kind("LaTeX output", /^% Needs \\usepackage\{amsmath\}\.\n/),
};

export const CERTIFICATE = kind("certificate", /^\{\s*"format":\s*"flockproof-(family-|speed-)?certificate"/);
export const PROOF = kind("proof in LaTeX", /^% A proof that Flockproof found and checked\.\n/);
export const SMT = kind("SMT-LIB export", /^; Proof obligations of the population protocol /);
export const GRADES = kind(
  "table of grades",
  /^((student,id,points,)?file,verdict,states,transitions,|student,id,.*,total,message\r)/,
);
/** Canvas's gradebook has no place for a word of ours. */
export const WORKSHEET = kind("filled worksheet", /^(Student|LastName)[,;]|[,>"]Flockproof: /);
export const HANDOUTS = {
  link: kind("link", /^\S+#v1=[\w-]+\n$/),
  embed: kind("iframe", /^<iframe src="\S+" title="Flockproof" .*<\/iframe>\n$/),
  html: kind("exercise page", /^<!doctype html>\n<html lang="en" data-flockproof-exercise>/),
  scorm: kind("SCORM package", /^PK.{20,30}imsmanifest\.xml.*flockproof\.js/s),
};
export const STATISTICS = kind("table of statistics", /^agents,.*,runs,true,false,no consensus,/);
export const TRACE = kind("trace", /^agents,run,time,name,value\r\n/);

const JSON_REPORT = kind("JSON report", /^\{"file":".*\}\n/);
const TEXT_REPORT = kind(
  "report",
  new RegExp(
    [
      String.raw`(.*\n)?.*: (verified|refuted|unknown) \((\d+ states?, \d+ transitions?|all values), [\d.]+ s\)\n`,
      ".*: (hint|speed): ",
      ".*: The certificate (proves: |is refused\\. |could not be checked\\. )",
      String.raw`.*: (.*\([\d,]+ configurations? explored\)\.|The input .* reaches [\d,]+ configurations?\. |On the input .*\n  Run)`,
      String.raw`(\d+ agents, \d+ runs: |.*\n(Silent|Cut off|Stopped) at (parallel )?time )`,
    ]
      .map((start) => `^${start}`)
      .join("|"),
  ),
);

/** @param {import("./arguments.js").Flags} flags */
export const report = ({ json }) => (json ? JSON_REPORT : TEXT_REPORT);
