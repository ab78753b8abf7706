// CSV that spreadsheets open rightly.

/**
 * Students choose file names and state names, and a spreadsheet runs a cell that starts like a formula.
 * @param {string | number} value
 */
function cell(value) {
  const text = String(value).replace(/^(?=\s*[=+\-@]|[\t\r])/, "'");
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** @param {(string | number)[][]} rows */
export const toCsv = (rows) => rows.map((row) => `${row.map(cell).join(",")}\r\n`).join("");

/**
 * CSV as it goes into a file. Without a byte-order mark, Excel reads it in the code page of the system.
 * @param {string} csv
 */
export const forSpreadsheets = (csv) => (/\P{ASCII}/u.test(csv) ? `\ufeff${csv}` : csv);
