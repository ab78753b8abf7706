import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { testPrograms } from "../../scripts/setup.js";
import { ENDLESS, example, execute, file, flockproof, MAIN, scratch } from "./support.js";

/** Runs a command on a terminal, presses Ctrl+C once it shows a pattern, and prints all that it showed. */
const TERMINAL = `
import os, pty, re, sys
child, terminal = pty.fork()
if child == 0:
    os.execve(sys.argv[2], sys.argv[2:], {**os.environ, "TERM": "xterm"})
shown, is_pressed = b"", False
while True:
    try:
        chunk = os.read(terminal, 4096)
    except OSError:
        break
    if not chunk:
        break
    shown += chunk
    if not is_pressed and re.search(sys.argv[1].encode(), shown):
        is_pressed = os.write(terminal, b"\\x03")
sys.stdout.buffer.write(shown)
sys.exit(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
`;

/** What stays on the terminal once the line of progress is gone. */
async function interrupted(progress, ...args) {
  const { code, stdout } = await execute(testPrograms().python3, [
    "-c",
    TERMINAL,
    progress,
    process.execPath,
    MAIN,
    ...args,
  ]);
  assert.equal(code, 130, stdout);
  return stdout.split("\x1b[K").at(-1);
}

const SWEEP = ["explore", example("majority"), "--up-to", "10^6"];
const RUNS = ["simulate", example("never-settles"), "--input", "off=10", "--runs", "10^6", "--seed", "1"];

test("a time-out keeps what explore and simulate found", async () => {
  const explored = await flockproof(...SWEEP, "--json", "--timeout", "1.5");
  const [{ verdict, correctUpTo, summary }] = explored.json();
  assert.deepEqual([explored.code, verdict, correctUpTo > 1], [3, "unknown", true]);
  assert.ok(summary.includes(`up to ${correctUpTo} agents`));

  const simulated = await flockproof(...RUNS, "--json", "--timeout", "1.5");
  const [{ statistics, stopped }] = simulated.json();
  assert.equal(simulated.code, 3);
  assert.match(stopped, new RegExp(`time limit.* ${statistics[0].runs} of 1000000 runs`));
  const whole = await flockproof(...RUNS.slice(0, 5), `${statistics[0].runs}`, "--seed", "1", "--json");
  assert.deepEqual(statistics, whole.json()[0].statistics);
});

test("a terminal shows progress, and Ctrl+C keeps what was found", async () => {
  assert.match(
    await interrupted("\\d\\d agents, .* so far", ...SWEEP),
    /interrupted\. All inputs with up to \d+ agents/,
  );
  assert.match(await interrupted(" [1-9][0-9,]* of 1,000,000 runs", ...RUNS), /10 agents, \d+ runs: /);
  assert.match(
    await interrupted("time [1-9]", ...RUNS.slice(0, 4), "--time", "10^15"),
    /o(n|ff) = \d+.*\s+Stopped at parallel time/,
  );
  const stopped = await interrupted("solver call", "verify", ...ENDLESS, example("remainder"));
  assert.equal(stopped.match(/unknown/g).length, 1);

  const solution = "states x, y; true x; x, y -> x, x";
  file("class/a.flock", solution);
  file(
    "class/b.flock",
    `${solution}; states q[i] for i in 0..90000; x, q[i] -> x, q[i + 1] for i in 0..89999; x, x -> x, q[0]; true q[i] for i in 0..90000`,
  );
  file("class/c.flock", solution);
  const exercise = file("task.flock", "inputs x, y; predicate x >= 1");
  const graded = await interrupted("1 of 3", "grade", exercise, join(scratch, "class"), "--jobs", "1");
  assert.match(graded, /a\.flock,verified.*\s+b\.flock,unknown.*\s+c\.flock,unknown.*not graded/);
});
