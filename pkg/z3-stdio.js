// Behaves like `z3 -in`, so that native Rust code can use the same solver as the page.
import { createInterface } from "node:readline";
import { loadZ3 } from "./z3-node.js";

const { solve } = await loadZ3();
let commands = "";
for await (const line of createInterface({ input: process.stdin })) {
  commands += `${line}\n`;
  if (line.startsWith("(echo ")) {
    process.stdout.write(solve(commands));
    commands = "";
  }
}
