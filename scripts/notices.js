// Gathers the licence texts of everything that the site ships, from the packages themselves.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { TARGET } from "./setup.js";
import { fail, probe, root } from "./shell.js";

const BUNDLED = /^node_modules\/(@codemirror|@lezer|@dagrejs|@marijn|style-mod|w3c-keyname|crelt|z3-solver)/;

/** @typedef {{ name: string, licence: string, folder: string }} Package */

/** @returns {Package[]} */
function crates() {
  const listed = probe(
    "cargo",
    ["metadata", "--format-version", "1", "--locked", "--features", "ui", "--filter-platform", TARGET],
    300,
  );
  /** @type {{ name: string, license: string, manifest_path: string }[]} */
  const packages = JSON.parse(listed ?? fail("cargo metadata failed.")).packages;
  return packages.map(({ name, license, manifest_path }) => ({
    name,
    licence: license,
    folder: dirname(manifest_path),
  }));
}

/** @returns {Package[]} */
function nodePackages() {
  const { packages } = JSON.parse(readFileSync(join(root, "package-lock.json"), "utf8"));
  const paths = Object.keys(packages).filter((path) => BUNDLED.test(path));
  return paths.map((path) => ({
    name: path.replace("node_modules/", ""),
    licence: packages[path].license,
    folder: join(root, path),
  }));
}

/** Each distinct text once, under the names of the packages that carry it. */
export function notices() {
  /** @type {Map<string, string[]>} */
  const carriers = new Map();
  for (const { name, licence, folder } of [...crates(), ...nodePackages()]) {
    const files = readdirSync(folder, { withFileTypes: true }).filter(
      (file) => file.isFile() && /^(licen[cs]e|copying)/i.test(file.name),
    );
    const mit = licence.includes(" AND ") ? [] : files.filter((file) => /mit/i.test(file.name));
    const texts = (mit.length > 0 ? mit : files).map((file) => readFileSync(join(folder, file.name), "utf8").trim());
    const text = texts.join("\n\n") || `Licence: ${licence}`;
    carriers.set(text, [...(carriers.get(text) ?? []), name]);
  }
  const sections = [...carriers].map(([text, names]) => `==== ${[...new Set(names)].join(", ")}\n\n${text}\n`);
  return [readFileSync(join(root, "THIRD-PARTY.md"), "utf8"), ...sections].join("\n");
}
