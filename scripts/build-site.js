// Writes the static site to dist/, and the browser entry of the package to pkg/generated.
import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import sevenZip from "7z-wasm";
import { build } from "esbuild";
import { inlineScripts } from "../pkg/course/publish.js";
import { encodeFragment } from "../pkg/share.js";
import { firstScreen } from "./first-screen.js";
import { manual } from "./manual.js";
import { notices } from "./notices.js";
import { exampleText, root } from "./shell.js";
import { fontFaces, fontFiles, OLDEST, styles } from "./styles.js";

const TARGET = Object.entries(OLDEST).map(([name, version]) => name + version.join("."));

/** @param {string[]} path */
const read = (...path) => readFileSync(join(root, ...path));
/** @type {(content: string | Buffer, encoding?: "hex" | "base64") => string} */
const sha256 = (content, encoding = "hex") => createHash("sha256").update(content).digest(encoding);

/**
 * @param {string} entry
 * @param {Record<string, unknown>} constants see pkg/build-constants.d.ts
 * @param {import("esbuild").BuildOptions} [options]
 */
async function bundle(entry, constants, { format = "iife", ...options } = {}) {
  // Only the site's own scripts can count on finding its extras.
  const conditions = ["module", ...(format === "iife" ? ["flockproof-site"] : [])];
  const define = Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)]));
  const usual = { entryPoints: [join(root, entry)], bundle: true, minify: true, target: TARGET };
  return (await build({ ...usual, format, conditions, define, ...options, write: false })).outputFiles[0].text;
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

/**
 * xz makes it over a quarter smaller than gzip does, which is worth the decoder.
 * @param {string} path
 * @param {string[]} switches of 7-Zip
 */
async function packEngine(path, ...switches) {
  // Its types describe the CommonJS build, in which the function stands under `default`.
  const start = /** @type {import("7z-wasm").SevenZipModuleFactory} */ (/** @type {unknown} */ (sevenZip));
  const packer = await start({ print() {} });
  packer.FS.writeFile("engine", readFileSync(path));
  packer.callMain(["a", "-txz", ...switches, "engine.xz", "engine"]);
  return Buffer.from(packer.FS.readFile("engine.xz"));
}

async function workbenchPage() {
  const screen = firstScreen(await bundle("www/first-screen.js", {}));
  return String(read("index.html")).replace("<!-- FIRST SCREEN -->", () => screen);
}

/**
 * The whole workbench, with nothing to fetch.
 * @param {Parameters<typeof inlineScripts>[0]} assets
 */
async function singleFile(assets) {
  const scripts = await inlineScripts(assets);
  const icon = `data:image/svg+xml;base64,${read("www", "static", "icon.svg").toString("base64")}`;
  const fonts = fontFaces((file) => `data:font/woff2;base64,${fontFiles().get(file)?.toString("base64")}`);
  return (await workbenchPage())
    .replace(/<link rel="stylesheet".*/, () => `<style>${fonts}${styles()}</style>`)
    .replace(/\s*<link rel="manifest".*/, "")
    .replace("icon.svg", icon)
    .replace('<script src="flockproof.js"></script>', () => scripts);
}

/**
 * Writes the pages, with all that they load.
 * @param {string} site the folder
 * @param {Buffer} engine packed
 * @param {import("esbuild").BuildOptions} [bundling]
 */
async function writePages(site, engine, bundling) {
  /** @type {(name: string, content: string | Buffer) => void} */
  const write = (name, content) => writeFileSync(join(site, name), content);
  rmSync(site, { recursive: true, force: true });
  mkdirSync(site, { recursive: true });
  cpSync(join(root, "www", "static"), site, { recursive: true });
  cpSync(join(root, "www", "examples"), join(site, "examples"), { recursive: true });
  write("index.html", await workbenchPage());
  for (const [file, content] of fontFiles()) write(file, content);
  const sheet = fontFaces((file) => file) + styles();
  write("flockproof.css", sheet);
  write("lesson/lesson.css", fontFaces((file) => `../${file}`) + styles("theme lesson"));

  const z3 = packZ3();
  const text = await bundle("www/extras-main.js", { MANUAL: manual() }, bundling);
  const extras = { name: `extras-${sha256(text).slice(0, 12)}.js`, text };
  write(extras.name, text);
  const constants = {
    ENGINE_BASE64: engine.toString("base64"),
    WORKER_SOURCE: await bundle("pkg/browser-worker.js", {}, bundling),
    Z3_FILE: { stem: z3.stem, bytes: z3.packed.length, unpackedBytes: z3.unpackedBytes },
    STYLES: styles(),
    EXTRAS_FILE: extras.name,
  };
  const script = await bundle("www/main.js", constants, bundling);
  const versioned = `flockproof.js?v=${sha256(script).slice(0, 12)}`;
  const versionedSheet = `flockproof.css?v=${sha256(sheet).slice(0, 12)}`;
  const fragment = await encodeFragment({ text: exampleText("approximate-majority"), params: [] });
  for (const page of ["index.html", "embed.html", "lesson/index.html"]) {
    write(
      page,
      readFileSync(join(site, page), "utf8")
        .replace("flockproof.js", versioned)
        .replace("flockproof.css", versionedSheet)
        .replace("#FRAGMENT", fragment),
    );
  }
  write("flockproof.js", script);
  write(`${z3.stem}.wasm.gz`, z3.packed);
  write(
    `${z3.stem}.js`,
    `document.currentScript.dispatchEvent(new CustomEvent("z3", { detail: "${z3.packed.toString("base64")}" }));\n`,
  );
  return {
    write,
    z3,
    extras,
    constants,
    script,
    addresses: new Map([
      ["flockproof.js", versioned],
      ["flockproof.css", versionedSheet],
    ]),
  };
}

/**
 * The site of `npm run dev`: not minified, and without the service worker, the single file and the licences.
 * @param {string} site the folder
 * @param {string} bindings the folder to which wasm-bindgen has written
 */
export async function buildPreview(site, bindings) {
  /** @type {import("esbuild").Plugin} */
  const ownEngine = {
    name: "own-engine",
    setup: (bundler) =>
      bundler.onResolve({ filter: /generated\/engine\.js$/ }, () => ({ path: join(bindings, "engine.js") })),
  };
  await writePages(site, await packEngine(join(bindings, "engine_bg.wasm"), "-mx1"), {
    minify: false,
    plugins: [ownEngine],
  });
}

/**
 * The paths of the files below a folder, each with its hash.
 * @param {string} folder
 */
function contents(folder) {
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : [];
  const files = names.filter((name) => statSync(join(folder, name)).isFile()).sort();
  return files.map((name) => [name, sha256(readFileSync(join(folder, name)), "base64")]);
}

/** What is up to date is left alone, since a server or a test may be reading it. */
export async function buildSite() {
  const site = join(root, "target", "site");
  const engine = await packEngine(
    join(root, "pkg", "generated", "engine.wasm"),
    "-mx9",
    "-m0=LZMA2:d=8m:pb=0:lc=4:fb=273",
  );
  const { write, z3, extras, constants, script, addresses } = await writePages(site, engine);
  const licences = notices();
  // Static hosts name no encoding for it, and the mark does.
  write("licences.txt", `\ufeff${licences}`);

  // Only other origins load z3 as a script, so the service worker does not store that copy.
  const stored = contents(site).filter(([name]) => name !== `${z3.stem}.js`);
  const files = stored.map(([name, hash]) => [addresses.get(name) ?? name.replaceAll("\\", "/"), `sha256-${hash}`]);
  write(
    "service-worker.js",
    await bundle("www/service-worker.js", { SITE: { version: sha256(files.join()).slice(0, 12), files } }),
  );

  write("flockproof.html", await singleFile({ script, z3: z3.packed, licences, extras }));
  const dist = join(root, "dist");
  if (contents(dist).join() !== contents(site).join()) {
    rmSync(dist, { recursive: true, force: true });
    cpSync(site, dist, { recursive: true });
  }

  const entry = join(root, "pkg", "generated", "browser.js");
  const bundled = await bundle("pkg/browser.js", constants, { format: "esm" });
  if (!existsSync(entry) || readFileSync(entry, "utf8") !== bundled) writeFileSync(entry, bundled);
}
