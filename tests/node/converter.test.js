import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { verify } from "../../pkg/node.js";
import { testPrograms } from "../../scripts/setup.js";
import { root } from "../../scripts/shell.js";
import { execute, file } from "./support.js";

const convert = (script, ...args) =>
  execute(testPrograms().python3, [join(root, "dist", "peregrine-to-json.py"), file("script.py", script), ...args]);

/** A flock in Python 2, whose states are tuples of a count and an alarm. */
const FLOCK = `# -*- coding: utf-8 -*-
params = {"scheme": {"size": {"descr": "Größe", "values": range(2, 9), "value": 4}}}

def generateProtocol(params):
    c = params["scheme"]["size"]["value"]
    alarm = (c, True)
    states = map(lambda i: (i, False), range(c)) + [alarm]
    rules = []
    for p in states:
\tfor q in states[states.index(p):]:
\t    total = p[0] + q[0]
\t    post = (alarm, alarm) if total >= c else (states[total], states[0])
\t    if not Utils.silent((p, q), post) and Utils.transition((p, q), post) not in rules:
\t        rules.append(Utils.transition((p, q), post))
    print "made", len(rules)  # for the log
    sizes = {q: 1 + q[0] / 2 for q in states}
    return {
        "title": u"Flöck",
        "states": states,
        "transitions": rules,
        "initialStates": states[:2],
        "trueStates": filter(lambda q: q[1], states),
        "predicate": "C[{}] >= {}".format(states[1], c),
        "statesStyle": {q: {"size": size} for q, size in sizes.iteritems() if sizes.has_key(q)},
    }
`;

test("a Python 2 script with tuples becomes JSON that verifies", async () => {
  const { code, stdout, stderr } = await convert(FLOCK, "--param", "size=5");
  assert.equal(code, 0, stderr);
  assert.deepEqual(JSON.parse(stdout).statesStyle["(3, False)"], { size: 2 });
  const result = await verify(stdout);
  assert.deepEqual([result.verdict, result.claim, result.warnings], ["verified", "predicate C[(1, False)] >= 5", []]);
});

test("the converter asks what a division means, and does not guess", async () => {
  const script = `def generateProtocol(n):
  return {"states": [0], "transitions": [], "initialStates": [0], "trueStates": [0], "predicate": "C[0] >= %s" % (n / 2)}`;
  const predicate = async (...args) => JSON.parse((await convert(script, "--param", "n=5", ...args)).stdout).predicate;
  assert.match((await convert(script, "--param", "n=5")).stderr, /--python 2 or --python 3/);
  assert.deepEqual([await predicate("--python", "2"), await predicate("--python", "3")], ["C[0] >= 2", "C[0] >= 2.5"]);
});

test("the converter names the line and the cause, and overwrites nothing", async () => {
  const precious = file("precious.json", "{}");
  const rows = [
    [FLOCK, ["--param", "c=3"], /no parameter c. It has: size/],
    [FLOCK.replace("p[0] + q[0]", "p[0] + r[0]"), [], /line 11: NameError/],
    [FLOCK.replace("rules = []", "rules = `1`"), [], /line 8: invalid syntax/],
    ["x = 1", [], /no function generateProtocol/],
    [FLOCK, ["--out", precious], /exists/],
  ];
  for (const [script, args, message] of rows) {
    const result = await convert(script, ...args);
    assert.deepEqual([result.code, result.stdout], [2, ""]);
    assert.match(result.stderr, message);
  }
  assert.equal(readFileSync(precious, "utf8"), "{}");
});
