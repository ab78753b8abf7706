// The style sheets and the fonts of the site.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { transform } from "lightningcss";
import { root } from "./shell.js";

export const OLDEST = { chrome: [111, 0], firefox: [128, 0], safari: [16, 4] };

const SHEETS =
  "theme base controls editor parameters verdict results proof flock pictures course help gallery workbench print";

const FONTS = [
  {
    family: "Source Sans 3",
    weight: "200 900",
    from: "@fontsource-variable/source-sans-3",
    file: "source-sans-3-latin-wght-normal.woff2",
  },
  {
    family: "Source Serif 4",
    weight: "400",
    from: "@fontsource/source-serif-4",
    file: "source-serif-4-latin-400-normal.woff2",
  },
];

/** The name and the content of each font's file. */
export const fontFiles = () =>
  new Map(FONTS.map(({ from, file }) => [file, readFileSync(join(root, "node_modules", from, "files", file))]));

/**
 * Only the site's own pages have these. On others, the element takes the fonts of the system.
 * @param {(file: string) => string} address
 */
export const fontFaces = (address) =>
  FONTS.map(
    ({ family, weight, file }) =>
      `@font-face{font-family:"${family}";font-weight:${weight};font-display:swap;src:url(${address(file)})}`,
  ).join("");

/** One style sheet, with nesting and `light-dark()` rewritten for browsers that lack them. */
export function styles(sheets = SHEETS) {
  const code = Buffer.concat(sheets.split(" ").map((name) => readFileSync(join(root, "www", "styles", `${name}.css`))));
  const targets = Object.fromEntries(
    Object.entries(OLDEST).map(([name, [major, minor]]) => [name, (major << 16) | (minor << 8)]),
  );
  return String(transform({ filename: "styles.css", code, minify: true, targets }).code);
}
