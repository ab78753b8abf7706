// Gathers the licence texts of everything that the site ships, from the packages themselves.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { TARGET } from "./setup.js";
import { fail, probe, root } from "./shell.js";

const BUNDLED =
  /^node_modules\/(@codemirror|@lezer|@dagrejs|@marijn|@panzoom|@observablehq|d3|internmap|delaunator|robust-predicates|isoformat|interval-tree-1d|binary-search-bounds|style-mod|w3c-keyname|crelt|@fontsource|@zip\.js|htmlparser2|papaparse|yaml|entities|dom(handler|utils|elementtype|-serializer)|z3-solver)/;

/** @typedef {{ name: string, licence: string, folder: string, authors?: string[] }} Package */

/** What is compiled in, and has no package with a licence text. Each has its file in `licences/`. */
const COMPILED_IN = {
  "the Emscripten runtime, inside z3": "emscripten.txt",
  "musl libc, inside z3": "musl.txt",
  "libc++, libc++abi, libunwind and compiler-rt of the LLVM Project, inside z3": "llvm.txt",
  "xz-decompress, with XZ Embedded and walloc": "xz-decompress.txt",
  "the Rust standard library": "apache-2.0.txt",
};

/** @param {string} name */
const kept = (name) => readFileSync(join(root, "licences", name), "utf8").trim();

/** @returns {Package[]} */
function crates() {
  const listed = probe(
    "cargo",
    ["metadata", "--format-version", "1", "--locked", "--features", "ui", "--filter-platform", TARGET],
    300,
  );
  /**
   * @type {{ packages: { id: string, name: string, license: string, manifest_path: string, authors: string[] }[],
   *   resolve: { root: string, nodes: { id: string, deps: { pkg: string, dep_kinds: { kind: string | null }[] }[] }[] } }}
   */
  const { packages, resolve } = JSON.parse(listed ?? fail("cargo metadata failed."));
  // What only the tests need is not shipped.
  const used = new Set([resolve.root]);
  for (const id of used) {
    const needed = resolve.nodes.find((node) => node.id === id)?.deps ?? [];
    for (const { pkg } of needed.filter((it) => it.dep_kinds.some(({ kind }) => kind !== "dev"))) used.add(pkg);
  }
  return packages
    .filter(({ id }) => used.has(id))
    .map(({ name, license, manifest_path, authors }) => ({
      name,
      authors,
      licence: license,
      folder: dirname(manifest_path),
    }));
}

/** @returns {Package[]} */
function nodePackages() {
  const { packages } = JSON.parse(readFileSync(join(root, "package-lock.json"), "utf8"));
  const paths = Object.keys(packages).filter((path) => BUNDLED.test(path) && path.lastIndexOf("node_modules") === 0);
  return paths.map((path) => ({
    name: path.replace("node_modules/", ""),
    licence: packages[path].license,
    folder: join(root, path),
  }));
}

/**
 * A package's licence text, and the name to show above it. Some crates ship no text. They offer the Apache licence,
 * whose text is the same for all.
 * @param {Package} found
 */
function licenceOf({ name, licence, folder, authors = [] }) {
  const files = readdirSync(folder, { withFileTypes: true }).filter(
    (file) => file.isFile() && /^(mit-)?(licen[cs]e|copying)/i.test(file.name),
  );
  const mit = licence.includes(" AND ") ? [] : files.filter((file) => /mit/i.test(file.name));
  const texts = (mit.length > 0 ? mit : files).map((file) => readFileSync(join(folder, file.name), "utf8").trim());
  if (texts.length > 0) return [name, texts.join("\n\n")];
  if (!licence.split(" OR ").includes("Apache-2.0")) fail(`${name} ships no licence text. Add one to licences/.`);
  const credit = authors.map((author) => author.replace(/\s*<.*/, "")).join(" and ");
  return [credit ? `${name} (by ${credit})` : name, kept("apache-2.0.txt")];
}

/** Each distinct text once, under the names of what carries it. */
export function notices() {
  /** @type {Map<string, string[]>} */
  const carriers = new Map();
  const compiledIn = Object.entries(COMPILED_IN).map(([name, file]) => [name, kept(file)]);
  for (const [name, text] of [...[...crates(), ...nodePackages()].map(licenceOf), ...compiledIn]) {
    carriers.set(text, [...(carriers.get(text) ?? []), name]);
  }
  const sections = [...carriers].map(([text, names]) => `==== ${[...new Set(names)].join(", ")}\n\n${text}\n`);
  return [readFileSync(join(root, "THIRD-PARTY.md"), "utf8"), ...sections].join("\n");
}
