// Writes the static site to dist/, and the browser entry of the package to pkg/generated.
import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { compress, init as initZstandard } from "@bokuweb/zstd-wasm";
import { buildSync } from "esbuild";
import { transform } from "lightningcss";
import { inlineScripts } from "../pkg/course/publish.js";
import { encodeFragment } from "../pkg/share.js";
import { manual } from "./manual.js";
import { notices } from "./notices.js";
import { exampleText, root } from "./shell.js";

const OLDEST = { chrome: [111, 0], firefox: [128, 0], safari: [16, 4] };
const SHEETS = ["base", "editor", "parameters", "results", "pictures", "course", "help", "workbench", "print"];
const TARGET = Object.entries(OLDEST).map(([name, version]) => name + version.join("."));

/** @param {string[]} path */
const read = (...path) => readFileSync(join(root, ...path));
/** @type {(content: string | Buffer, encoding?: "hex" | "base64") => string} */
const sha256 = (content, encoding = "hex") => createHash("sha256").update(content).digest(encoding);

/**
 * @param {string} entry
 * @param {Record<string, unknown>} constants see pkg/build-constants.d.ts
 * @param {"iife" | "esm"} format
 */
function bundle(entry, constants = {}, format = "iife") {
  // Only the site's own scripts can count on finding its extras.
  const conditions = ["module", ...(format === "iife" ? ["flockproof-site"] : [])];
  const define = Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)]));
  const options = { bundle: true, minify: true, write: /** @type {const} */ (false), target: TARGET, format, define };
  return buildSync({ entryPoints: [join(root, entry)], conditions, ...options }).outputFiles[0].text;
}

/** One style sheet, with nesting and `light-dark()` rewritten for browsers that lack them. */
function styles() {
  const code = Buffer.concat(SHEETS.map((name) => read("www", "styles", `${name}.css`)));
  const targets = Object.fromEntries(
    Object.entries(OLDEST).map(([name, [major, minor]]) => [name, (major << 16) | (minor << 8)]),
  );
  return String(transform({ filename: "styles.css", code, minify: true, targets }).code);
}

/** z3's script and WebAssembly, unchanged, in one gzipped file. Compressing takes seconds, so the result is kept. */
function packZ3() {
  const part = (/** @type {string} */ name) => read("node_modules", "z3-solver", "build", name);
  const whole = Buffer.concat([part("z3-built.js"), Buffer.of(0), part("z3-built.wasm")]);
  const stem = `z3-${sha256(whole).slice(0, 12)}`;
  const kept = join(root, "target", `${stem}.gz`);
  if (!existsSync(kept)) writeFileSync(kept, gzipSync(whole, { level: 9 }));
  return { stem, packed: readFileSync(kept), unpackedBytes: whole.length };
}

/** Zstandard makes it a fifth smaller than gzip does, which is worth the decoder. */
async function packEngine() {
  await initZstandard();
  return Buffer.from(compress(read("pkg", "generated", "engine.wasm"), 19));
}

/**
 * The whole workbench, with nothing to fetch.
 * @param {Parameters<typeof inlineScripts>[0]} assets
 */
async function singleFile(assets) {
  const scripts = await inlineScripts(assets);
  const icon = `data:image/svg+xml;base64,${read("www", "static", "icon.svg").toString("base64")}`;
  return String(read("index.html"))
    .replace(/\s*<link rel="manifest".*/, "")
    .replace("icon.svg", icon)
    .replace('<script src="flockproof.js"></script>', () => scripts);
}

export async function buildSite() {
  const site = join(root, "dist");
  rmSync(site, { recursive: true, force: true });
  mkdirSync(site);
  /** @type {(name: string, content: string | Buffer) => void} */
  const write = (name, content) => writeFileSync(join(site, name), content);
  cpSync(join(root, "www", "static"), site, { recursive: true });
  cpSync(join(root, "www", "examples"), join(site, "examples"), { recursive: true });
  cpSync(join(root, "index.html"), join(site, "index.html"));

  const z3 = packZ3();
  const text = bundle("www/extras-main.js", { MANUAL: manual() });
  const extras = { name: `extras-${sha256(text).slice(0, 12)}.js`, text };
  write(extras.name, text);
  const constants = {
    ENGINE_BASE64: (await packEngine()).toString("base64"),
    WORKER_SOURCE: bundle("pkg/browser-worker.js"),
    Z3_FILE: { stem: z3.stem, bytes: z3.packed.length, unpackedBytes: z3.unpackedBytes },
    STYLES: styles(),
    EXTRAS_FILE: extras.name,
  };
  const script = bundle("www/main.js", constants);
  const versioned = `flockproof.js?v=${sha256(script).slice(0, 12)}`;
  const fragment = await encodeFragment({
    text: exampleText("approximate-majority"),
    params: [],
  });
  for (const page of ["index.html", "embed.html", "lesson/index.html"]) {
    write(page, String(read("dist", page)).replace("flockproof.js", versioned).replace("#FRAGMENT", fragment));
  }
  write("flockproof.js", script);
  const licences = notices();
  // Static hosts name no encoding for it, and the mark does.
  write("licences.txt", `\ufeff${licences}`);
  write(`${z3.stem}.wasm.gz`, z3.packed);

  const stored = readdirSync(site, { recursive: true, encoding: "utf8" })
    .filter((name) => name.includes("."))
    .sort();
  const files = stored.map((name) => [
    name === "flockproof.js" ? versioned : name.replaceAll("\\", "/"),
    `sha256-${sha256(read("dist", name), "base64")}`,
  ]);
  write(
    "service-worker.js",
    bundle("www/service-worker.js", { SITE: { version: sha256(files.join()).slice(0, 12), files } }),
  );

  write(
    `${z3.stem}.js`,
    `document.currentScript.dispatchEvent(new CustomEvent("z3", { detail: "${z3.packed.toString("base64")}" }));\n`,
  );
  write("flockproof.html", await singleFile({ script, z3: z3.packed, licences, extras }));
  writeFileSync(join(root, "pkg", "generated", "browser.js"), bundle("pkg/browser.js", constants, "esm"));
}
