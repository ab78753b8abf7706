// Markdown tables, printed row by row.

/** @param {(string | number)[]} cells */
export const row = (cells) => console.log(`| ${cells.join(" | ")} |`);

/** @param {string[]} head */
export function table(head) {
  console.log();
  row(head);
  row(head.map((_, at) => (at === 0 ? "---" : "--:")));
}

/**
 * A time, with the verdict if that is not the expected one.
 * @param {{ verdict: string, seconds: number }} result
 */
export const seconds = ({ verdict, seconds }, expected = "verified") =>
  seconds.toFixed(2) + (verdict === expected ? "" : ` (${verdict})`);

/** @param {number} bytes */
export const megabytes = (bytes) => Math.round(bytes / 1e6);

/** @param {number[]} values */
export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
