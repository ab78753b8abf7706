// The sizes of synthesized protocols, and the time to verify them.
import { row, seconds, table } from "./tables.js";

/** @import { Host } from "./hosts.js" */

const PREDICATES = [
  "x >= 100",
  "x >= 1000",
  "x >= 1000000",
  "x = y",
  "x = 5",
  "10 <= x && x <= 20",
  "12345 <= x && x <= 987654",
  "x in {2, 10, 25, 99, 400}",
  "20*sick >= sick + healthy",
  "x > y && x > z",
  "x > y || x %=_2 1",
  "x > y && y > z && x %=_2 0",
  "x > y && y > z && x %=_5 2",
];

export async function synthesis(/** @type {Host} */ host) {
  table(["Predicate", "States by `--method paper`", "States", "Rules", "Seconds to verify", "Bound on the time"]);
  for (const predicate of PREDICATES) {
    const paper = await host.run("synthesize", predicate, { method: "paper", sizeOnly: true }).catch(() => undefined);
    const { text, states, transitions } = await host.run("synthesize", predicate);
    const [verified, { bound }] = [await host.run("verify", text), await host.run("speed", text)];
    const name = `\`${predicate.replaceAll("|", "\\|")}\``;
    row([name, paper?.states ?? "refused", states, transitions, seconds(verified), bound ?? "none"]);
  }
}
