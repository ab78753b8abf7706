// How long large texts take to read, and texts past a limit to be refused.
import { convert, explore } from "../../pkg/node.js";
import { range } from "../families.js";
import { exampleText } from "../shell.js";
import { row, table } from "./tables.js";

export async function reading() {
  const flock = exampleText("flock");
  const sized = (/** @type {number} */ c) => flock.replace("5 in 1..1000", String(c));
  const written = async (/** @type {number} */ c, /** @type {"flock" | "peregrine" | "pp"} */ to) =>
    (await convert(sized(c), { to })).text;
  const states = range(0, 999).map((state) => `q${state}`);
  const rules = (/** @type {number} */ count) =>
    range(1, count).map((at) => ({
      pre: [states[at % 1000], states[Math.floor(at / 1000) % 1000]],
      post: ["q0", "q0"],
    }));
  const lines = (/** @type {number} */ count) =>
    `states ${states}\ninputs q0\n${rules(count)
      .map(({ pre, post }) => `${pre} -> ${post}`)
      .join("\n")}`;
  /** @type {[string, () => string | Promise<string>][]} */
  const rows = [
    ["125,250 rules from loops", () => sized(500)],
    ["500,500 rules from loops", () => sized(1000)],
    ["125,250 rules as JSON", () => written(500, "peregrine")],
    ["500,500 rules as JSON", () => written(1000, "peregrine")],
    ["500,500 rules written out in `.flock`", () => written(1000, "flock")],
    ["500,500 rules as `.pp`", () => written(1000, "pp")],
    ["Too many rules from loops", () => sized(5000)],
    ["Too many rules written out: 700,000", () => lines(700_000)],
    ["Too many rules written out: 3,000,000", () => lines(3_000_000)],
    [
      "Too many rules as JSON: 1,000,000",
      () => JSON.stringify({ states, initialStates: ["q0"], trueStates: [], transitions: rules(1_000_000) }),
    ],
    ["Lines of `true b,b,b,...`", () => `states b\ninputs b\n${`true ${"b,".repeat(500)}\n`.repeat(94_500)}`],
    [
      "Too many steps",
      () => "states a; inputs a; let f(n) = if n = 0 then 1 else f(n - 1) + f(n - 1); a -> a if f(60) > 0",
    ],
  ];
  table(["Text", "MB", "Result", "Seconds"]);
  for (const [name, make] of rows) {
    const text = await make();
    const start = performance.now();
    // A size of 0 is rejected only once the protocol has been read, so this times the reading alone.
    const result = await explore(text, { upTo: 0 }).catch((error) =>
      error.diagnostics[0].within === "size" ? "read" : "refused",
    );
    row([name, (text.length / 1e6).toFixed(0), String(result), ((performance.now() - start) / 1000).toFixed(2)]);
  }
}
