// The protocol families of the paper's table, and two more, as Peregrine objects. Benchmarks and tests share them.

/**
 * @typedef {{ title: string, states: string[], transitions: { pre: string[], post: string[] }[],
 *   initialStates: string[], trueStates: string[], predicate?: string, precondition?: string }} Peregrine
 * @typedef {string | number} Name
 */

/** @type {(from: number, to: number) => number[]} */
export const range = (from, to) => Array.from({ length: to - from + 1 }, (_, at) => from + at);

/**
 * Each unordered pair once.
 * @template T
 * @param {T[]} items
 * @returns {[T, T][]}
 */
const pairs = (items) =>
  items.flatMap((first, at) => items.slice(at).map((second) => /** @type {[T, T]} */ ([first, second])));

/**
 * @param {string} title
 * @param {{ states: Name[], rules: Name[][], initial: Name[], accepting: Name[], predicate: string }} parts each rule
 *   as its four states
 * @returns {Peregrine}
 */
function protocol(title, { states, rules, initial, accepting, predicate }) {
  const distinct = new Map();
  for (const rule of rules) {
    const [pre, post] = [rule.slice(0, 2).map(String).sort(), rule.slice(2).map(String).sort()];
    if (pre.join("|") !== post.join("|")) distinct.set([...pre, ...post].join("|"), { pre, post });
  }
  const names = { states: states.map(String), initialStates: initial.map(String), trueStates: accepting.map(String) };
  return { title, ...names, transitions: [...distinct.values()], predicate };
}

/** @type {(weights: number[], name?: (weight: number) => Name) => string} */
const sum = (weights, name = (weight) => weight) => weights.map((weight) => `${weight}*C[${name(weight)}]`).join(" + ");

export function majority() {
  const rules = ["ABab", "AbAa", "BaBb", "babb"].map((rule) => [...rule]);
  return protocol("Majority", {
    states: [..."ABab"],
    rules,
    initial: [..."AB"],
    accepting: [..."Bb"],
    predicate: "C[B] >= C[A]",
  });
}

export function broadcast() {
  return protocol("Broadcast", {
    states: [0, 1],
    rules: [[1, 0, 1, 1]],
    initial: [0, 1],
    accepting: [1],
    predicate: "C[1] >= 1",
  });
}

/** @param {number} most */
export function threshold(most, bound = 1, values = range(-most, most)) {
  /** @type {(leader: number, value: number, opinion: number | boolean) => string} */
  const name = (leader, value, opinion) => `(${leader}, ${value}, ${Number(opinion)})`;
  const all = [0, 1].flatMap((leader) =>
    range(-most, most).flatMap((value) => [0, 1].map((opinion) => ({ leader, value, opinion }))),
  );
  const states = all.map((it) => name(it.leader, it.value, it.opinion));
  const rules = all.flatMap((first, p) =>
    (first.leader ? all : []).map((second, q) => {
      const kept = Math.max(-most, Math.min(most, first.value + second.value));
      return [
        states[p],
        states[q],
        name(1, kept, kept < bound),
        name(0, first.value + second.value - kept, kept < bound),
      ];
    }),
  );
  const start = (/** @type {number} */ value) => name(1, value, value < bound);
  const accepting = states.filter((_, at) => all[at].opinion);
  return protocol(`Threshold ${most}`, {
    states,
    rules,
    initial: values.map(start),
    accepting,
    predicate: `${sum(values, start)} < ${bound}`,
  });
}

/** @param {number} modulus */
export function remainder(modulus, wanted = 1, initial = range(0, modulus - 1)) {
  const values = range(0, modulus - 1);
  const rules = [
    ...pairs(values).map(([p, q]) => [p, q, (p + q) % modulus, String((p + q) % modulus === wanted)]),
    ...values.map((p) => [p, String(p !== wanted), p, String(p === wanted)]),
  ];
  const predicate = `${sum(initial)} %=_${modulus} ${wanted}`;
  return protocol(`Remainder ${modulus}`, {
    states: [...values, "true", "false"],
    rules,
    initial,
    accepting: [wanted, "true"],
    predicate,
  });
}

/** @type {(title: string, goal: number, states: number[], rules: number[][], initial: number[]) => Peregrine} */
const counting = (title, goal, states, rules, initial) =>
  protocol(`${title} ${goal}`, {
    states,
    rules,
    initial,
    accepting: [goal],
    predicate: `${sum(initial.filter(Boolean))} >= ${goal}`,
  });

/** @param {number} goal */
export function flock(goal, initial = [0, 1]) {
  const rules = pairs(range(0, goal)).map(([p, q]) => (p + q < goal ? [p, q, p + q, 0] : [p, q, goal, goal]));
  return counting("Flock", goal, range(0, goal), rules, initial);
}

/** @param {number} goal */
export function tower(goal) {
  const rules = range(0, goal - 1).flatMap((level) => [
    [goal, level, goal, goal],
    ...(level > 0 ? [[level, level, level, level + 1]] : []),
  ]);
  return counting("Tower", goal, range(0, goal), rules, [0, 1]);
}

/** @param {number} goal */
export function logFlock(goal) {
  const powers = range(0, Math.floor(Math.log2(goal))).map((exponent) => 2 ** exponent);
  const states = [...new Set([0, ...powers, ...powers.map((power) => goal - (goal % power))])].sort((p, q) => p - q);
  const rules = pairs(states).flatMap(([p, q]) => {
    if (p + q >= goal) return [[p, q, goal, goal]];
    return states.includes(p + q) ? [[p, q, p + q, 0]] : [];
  });
  return counting("Logarithmic flock", goal, states, rules, [0, 1]);
}

export const FAMILIES = { threshold, remainder, flock, tower };

/**
 * The paper's table: each parameter with its tool's seconds, or null where that gave up after an hour.
 * @type {Record<keyof typeof FAMILIES, [number, number | null][]>}
 */
export const TABLE = {
  threshold: [
    [3, 8],
    [4, 26.5],
    [5, 97.6],
    [6, 243.4],
    [7, 565],
    [8, 1019.7],
    [9, 2375.9],
    [10, null],
  ],
  remainder: [
    [10, 0.4],
    [20, 2.8],
    [30, 15.9],
    [40, 79.3],
    [50, 440.3],
    [60, 3055.4],
    [70, 3176.5],
    [80, null],
  ],
  flock: [
    [20, 1.5],
    [25, 3.3],
    [30, 7.7],
    [35, 20.8],
    [40, 106.9],
    [45, 295.6],
    [50, 181.6],
    [55, null],
  ],
  tower: [
    [50, 11.8],
    [100, 44.8],
    [150, 369.1],
    [200, 778.8],
    [250, 1554.2],
    [300, 2782.5],
    [325, 3470.8],
    [350, null],
  ],
};

/**
 * The same protocol with meaningless names, and with its states, inputs and rules in a random order.
 * @param {Peregrine} original
 * @returns {Peregrine}
 */
export function disguised(original, seed = 1) {
  let state = seed;
  const random = () => {
    state = (state * 48271) % 2147483647;
    return state;
  };
  /** @type {<T>(items: T[]) => T[]} */
  const shuffled = (items) =>
    items
      .map((item) => ({ item, key: random() }))
      .sort((a, b) => a.key - b.key)
      .map(({ item }) => item);
  const names = new Map(shuffled(original.states).map((name, at) => [name, `s${at}`]));
  const renamed = (/** @type {string[]} */ states) => shuffled(states.map((name) => `${names.get(name)}`));
  const formula = (/** @type {string | undefined} */ text) =>
    text?.replace(/C\[(.*?)\]/g, (_, name) => `C[${names.get(name)}]`);
  return {
    title: "Disguised",
    states: renamed(original.states),
    transitions: shuffled(original.transitions).map(({ pre, post }) => ({ pre: renamed(pre), post: renamed(post) })),
    initialStates: renamed(original.initialStates),
    trueStates: renamed(original.trueStates),
    predicate: formula(original.predicate),
    precondition: formula(original.precondition),
  };
}
