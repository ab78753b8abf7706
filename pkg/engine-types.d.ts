// Generated from the Rust types by `cargo test --lib typescript`. Change those, and not this file.

/** What each job of the engine gives, and what it reports on the way. */
export interface Jobs {
  parse: { result: ParsedProtocol; progress: null };
  parseExercise: { result: ParsedExercise; progress: null };
  values: { result: Array<Array<[string, number]>>; progress: null };
  verify: { result: Verification; progress: Verifying };
  infer: { result: Verification; progress: Verifying };
  hint: { result: Hint; progress: Repairing };
  early: { result: EarlyLook; progress: Verifying };
  check: { result: CertificateCheck; progress: null };
  smtLib: { result: string; progress: null };
  explore: { result: Exploration; progress: Exploring };
  simulate: { result: Runs; progress: Simulated };
  bound: { result: SpeedBound; progress: Bound };
  boundWithZ3: { result: SpeedBound; progress: Bound };
  expect: { result: ExpectedTimes; progress: [Exploring, ExpectedTimes] };
  convert: { result: Built; progress: null };
  synthesize: { result: Built; progress: null };
  combine: { result: Built; progress: null };
}

/**
 * What a verdict for all values adds to one on a single instance.
 */
export type AllValues = {
/**
 * The values that the counterexample is for, or for which the text is an error.
 */
params: Array<[string, number]> | null,
/**
 * Without a proof for all values, those that have one of their own.
 */
verified: Array<Array<[string, number]>>,
/**
 * Of the file, if one stood in the way.
 */
line: number | null, };

export type Behaviour = "steady" | "falls" | "rises" | "staysOccupied" | "staysEmpty" | "isEntered";

/**
 * The growth of the expected interactions with the number n of agents, up to a factor that depends on the protocol.
 */
export type Bound = "constant" | "n log n" | "n^2" | "n^2 log n" | "n^3" | "polynomial" | "exponential" | "2^poly(n)";

/**
 * A step from a configuration in which a formula holds to one in which it does not. No run need take it.
 */
export type BreakingStep = { before: Array<[string, number]>, rule: Step, after: Array<[string, number]>, };

export type Built = {
/**
 * Empty if only the size was asked for. The size is then an upper bound.
 */
text: string, size: Size,
/**
 * What the format could not hold.
 */
warnings: Array<string>, diagnostics: Array<Diagnostic>, };

/**
 * A formula that would rule the configuration out and held on all that was explored, but is not inductive.
 */
export type Candidate = { formula: string, summary: string, step: BreakingStep, };

/**
 * What the checker says of a certificate.
 */
export type CertificateCheck = {
/**
 * Unset if the solver failed, so that nothing is known.
 */
valid: boolean | null, message: string, warnings: Array<string>, };

export type Check = "holds" | "fails" | "unknown" | "skipped";

/**
 * The first two hold or fail only as the paper defines them, whatever way led to the verdict.
 */
export type Checks = { layeredTermination: Check, strongConsensus: Check,
/**
 * Whether the predicate and the goals are met.
 */
correctness: Check, };

/**
 * What the agents say in a bottom component.
 */
export type ComponentEnding = "true" | "false" | "unsettled";

/**
 * The phase of a run that costs most.
 */
export type Costliest = { description: string,
/**
 * Those that differ only in their numbers are written as one.
 */
rules: Array<string>,
/**
 * Where they stand in the text.
 */
lines: Array<number>, };

/**
 * A parameter that is no whole number, such as a probability or a rate. The numbers here are only for showing.
 */
export type DecimalParam = { name: string, value: number, default: number, min: number | null, max: number | null, };

/**
 * Lines and columns count from 1, and columns count characters.
 */
export type Diagnostic = { severity: Severity, message: string, line: number, column: number, endLine: number, endColumn: number,
/**
 * Names the text that the position refers to, where that is not the file itself.
 */
within?: string, };

export type EarlyLook = {
/**
 * The answer to the question, if it needs no z3.
 */
answer: Verification | null,
/**
 * Otherwise, how far the inputs are correct.
 */
report: Verifying, };

export type Ending = "true" | "false" | "noConsensus" | "goalMet" | "goalMissed" | "cutOff" | "reached" | "outOfReach";

/**
 * How many runs came to each ending.
 */
export type Endings = {
/**
 * Each run counts in one of the first eight fields, by its ending.
 */
settledTrue: number, settledFalse: number, neverAgree: number, goalMet: number, goalMissed: number, cutOff: number, reached: number, outOfReach: number,
/**
 * The predicate's value on the input.
 */
expected: boolean | null,
/**
 * Half the width of a 95 % confidence interval for the mean time, from five runs on.
 */
margin: number | null, };

export type Engine = "fast" | "paper";

/**
 * What a random run from one input comes to.
 */
export type Expectation = { agents: number, input: Array<number>,
/**
 * The predicate's value on the input.
 */
expected: boolean | null,
/**
 * What the times are counted until. For a formula, they are means over the runs in which it comes to hold.
 */
measure: Measure,
/**
 * It has no value past the range of floats, with rates, or if the formula can never hold.
 */
interactions: number | null,
/**
 * With rates, the time in the units of the model.
 */
parallelTime: number | null,
/**
 * The logarithms of these two. They have no value if no time passes at all.
 */
log10Interactions: number | null, log10Time: number | null,
/**
 * That the formula comes to hold, or that the run falls silent, where that is the measure.
 */
probability: number | null,
/**
 * All 0 for a formula.
 */
probabilities: Probabilities,
/**
 * Whether a probability is positive, but too small for a float to hold it well.
 */
hasTinyProbability: boolean,
/**
 * In the graph that was solved.
 */
configurations: number, };

export type ExpectedTimes = { symbols: Array<string>,
/**
 * Whether the protocol has rates, so that the times are in the units of its model.
 */
hasRates: boolean,
/**
 * One for the input, or for each size that was done, with its words.
 */
found: Array<[Expectation, string]>,
/**
 * Why the rest is missing.
 */
stopped: string | null, warnings: Array<string>, diagnostics: Array<Diagnostic>, };

export type Exploration = {
/**
 * `verified` speaks only of the inputs that were asked for.
 */
verdict: Verdict, summary: string, configurations: number, output: boolean | null, correctUpTo: number | null, counterexample: Failing | null,
/**
 * Of one input, if it is small enough to draw.
 */
graph: ReachabilityGraph | null, };

/**
 * The agents of the size at hand, and the configurations seen so far.
 */
export type Exploring = { agents: number, configurations: number, };

/**
 * A counterexample, by the names of its states. A rule is a position in the protocol, and an `id` in `steps`.
 */
export type Failing = { fault: Fault, text: string, input: Array<[string, number]>,
/**
 * Whether no input with fewer agents fails.
 */
smallest: boolean, runs: Array<Array<RuleId>>, cycle: Array<RuleId>,
/**
 * The occupied states at the end of each run.
 */
ends: Array<Array<[string, number]>>,
/**
 * The rules that the runs and the cycle use.
 */
steps: Array<Step>, };

export type Fault = "wrongOutput" | "disagreement" | "twoOutputs" | "neverSettles" | "missedGoal" | "unsafe";

export type Format = "flock" | "peregrine" | "pp" | "pnml" | "dot" | "latex";

/**
 * A weighted count of the agents, by which a lemma can be watched in a run.
 */
export type Gauge = { behaviour: Behaviour, label: Array<Markup>, weights: Array<[State, number]>,
/**
 * If it is not 0, only the remainder counts.
 */
modulus: number,
/**
 * The lemma holds until an agent enters one of these.
 */
until: Array<State>,
/**
 * Those with which it falls or rises, unless an earlier gauge of theirs does.
 */
rules: Array<RuleId>,
/**
 * The value of the predicate, if the lemma supposes one.
 */
predicate: boolean | null, };

/**
 * What the exact times of small populations suggest. It is not proved.
 */
export type Growth = {
/**
 * The nearest of the bounds.
 */
suggests: Bound,
/**
 * The time of the slowest input grows like n to this power, between the two numbers of agents.
 */
exponent: number, agents: [number, number], summary: string, };

export type Hint = {
/**
 * On the protocol as it was given.
 */
verdict: Verdict,
/**
 * Whether a repair was found, and proved. An exercise may hold back its `edits` and its `text`.
 */
found: boolean,
/**
 * Where to look, or why there is no hint.
 */
message: string,
/**
 * For each edit, the states to look at.
 */
states: Array<Array<string>>, edits: Array<HintEdit>,
/**
 * The repaired protocol, to be read with the same options.
 */
text: string | null, warnings: Array<string>, diagnostics: Array<Diagnostic>, };

export type HintEdit = {
/**
 * `add`, `remove`, `change` or `flip`.
 */
kind: "add" | "remove" | "change" | "flip", message: string, removed: Sides | null, added: Sides | null,
/**
 * Of the removed rule.
 */
line: number | null,
/**
 * The state that is flipped.
 */
state: string | null, };

export type Lemma = { topic: Topic, statement: Array<Markup>, reason: Array<Paragraph>, gauges: Array<Gauge>, };

export type LemmaStatus = "proved" | "false" | "unproved" | "untried";

export type Markup = { "words": string } | { "strong": Array<Markup> } | { "lemma": number } | { "linked": [Array<State>, Array<RuleId>, Array<Markup>] } | { "formula": Array<Markup> } | { "name": string } | { "number": number } | { "sign": string } | { "script": [Script, [Array<Markup>, Array<Markup>, Array<Markup>]] };

export type Measure = "convergence" | "silence" | "until";

export type Method = "small" | "paper";

/**
 * The configuration that stands between a protocol and its proof.
 */
export type NextStep = { input: Array<[string, number]>,
/**
 * Its occupied states.
 */
configuration: Array<[string, number]>,
/**
 * Whether the input reaches it. It has no value if the input is too large to explore.
 */
isReached: boolean | null,
/**
 * What the author is asked.
 */
question: string, candidate: Candidate | null, };

/**
 * One remark, with what it is about, so that the page can point at it.
 */
export type Note = {
/**
 * Names and formulas in it stand between backticks.
 */
text: string,
/**
 * Formulas or rules that follow the text.
 */
lines: Array<string>, states: Array<State>, rules: Array<RuleId>, };

export type Operator = "and" | "or" | "not";

export type Outcome = {
/**
 * The parallel time at which the run ended. With rates, all times are those of the model.
 */
time: number,
/**
 * With rates, the reactions.
 */
interactions: number,
/**
 * Whether it ended because no rule was enabled.
 */
silent: boolean,
/**
 * The output on which all agents agreed at the end. A job gives none for a claim without outputs.
 */
output: boolean | null,
/**
 * The parallel time from which they had agreed on it without a break. A job gives the time that its [`Measure`](crate::model::Measure) asks for.
 */
settled: number | null, };

export type Paragraph = { parts: Array<Markup>,
/**
 * Whether it is an item of a list.
 */
isItem: boolean, };

export type Param = { name: string, value: number, default: number, min: number | null, max: number | null, };

export type ParsedExercise = { title: string, description: string, warnings: Array<Diagnostic>,
/**
 * What a right answer earns.
 */
points: number,
/**
 * The panels that students get beside the editor and the verdict.
 */
tools: Array<string>,
/**
 * The task in words, with names and formulas between backticks.
 */
task: string,
/**
 * A protocol to start from, which fits the exercise and has no rules.
 */
skeleton: string,
/**
 * Whether the text says that it is an exercise. A protocol with a claim can be read as one too.
 */
isMarked: boolean, };

/**
 * A protocol as it was read. A state is a position in `states`.
 */
export type ParsedProtocol = { title: string, description: string, format: Format, params: Array<Param>,
/**
 * The parameters that are no whole numbers.
 */
decimalParams: Array<DecimalParam>, states: Array<string>, trueStates: Array<State>,
/**
 * Each input symbol, with its state.
 */
inputs: Array<[string, State]>, leaders: Array<State>, transitions: Array<[string | null, Array<State>, Array<State>]>,
/**
 * One for each transition, if the text states any.
 */
probabilities: Array<number> | null,
/**
 * The same for rates.
 */
rates: Array<number> | null, predicate: string | null, precondition: string | null,
/**
 * Whether the claim has an `always` or an `eventually always` formula.
 */
hasGoals: boolean,
/**
 * All that `verify` would prove, in one line.
 */
claim: string, diagnostics: Array<Diagnostic>, };

/**
 * One part of an explanation.
 */
export type Passage = { topic: Topic, title: string, notes: Array<Note>, };

export type Phase = "smallInputs" | "termination" | "consensus" | "correctness" | "safety" | "counterexample" | "stages" | "guessing";

/**
 * How likely each ending is. For a claim without outputs, the first three are 0.
 */
export type Probabilities = { true: number, false: number, noConsensus: number,
/**
 * These two are present if the claim has goals. A run that misses one counts for no output.
 */
goalMet?: number, goalMissed?: number, };

export type Progress = { phase: Phase, refinements: number, solverCalls: number,
/**
 * Every input with at most so many agents has been explored, and is right.
 */
correctUpTo: number, };

export type Proof = { claim: Array<Markup>,
/**
 * The plan of the argument, and how to read its formulas.
 */
outline: Array<Markup>,
/**
 * They are numbered from 1. Each cites only earlier ones, and the conclusion needs them all.
 */
lemmas: Array<Lemma>, conclusion: Array<Paragraph>,
/**
 * All of it as plain text, and as a LaTeX document.
 */
text: string, latex: string, };

/**
 * The values to try for a parameter, as far as its declaration admits them.
 */
export type Range = { name: string, min: number | null, max: number | null, };

/**
 * All that one input reaches. Node 0 is the input.
 */
export type ReachabilityGraph = { nodes: Array<ReachedConfiguration>, edges: Array<[number, number]>, };

export type ReachedConfiguration = {
/**
 * The occupied states.
 */
counts: Array<[string, number]>,
/**
 * Present if it lies in a bottom component.
 */
ending: ComponentEnding | null,
/**
 * Whether a goal can be missed from here.
 */
missesGoal: boolean, };

/**
 * What replaces parts of a file as it is read.
 */
export type ReadOptions = {
/**
 * Each name with its value. A decimal is given in smaller units: `("q/100", 25)` sets `q` to 0.25, and
 * [`Options::set_param`] writes that.
 */
params: Array<[string, number]>, predicate: string | null, precondition: string | null,
/**
 * The text of an exercise, which then fixes the inputs and the claim.
 */
exercise: string | null, };

/**
 * How far the search is.
 */
export type Repairing = {
/**
 * How many edits the candidates at hand have. It is 0 while the protocol itself is verified.
 */
edits: number, tried: number,
/**
 * How many were handed to the prover.
 */
proofs: number, };

/**
 * A protocol's text, with the options for whatever is to be done with it.
 *
 * Begin with [`Request::new`], set the fields that you need, and call a method. Each method reads the fields that concern
 * it, and a later release may add fields.
 */
export type Request = {
/**
 * A protocol in any format, or for `synthesize` a predicate.
 */
source: string,
/**
 * The values of parameters, an exercise, and what else replaces parts of the text.
 */
read: ReadOptions,
/**
 * Whether the claim is for all values of the parameters that `read` does not fix. If this is not said, it is where
 * there are `ranges`, or where an exercise asks for it.
 */
allParams: boolean | null,
/**
 * Narrows the values of the parameters.
 */
ranges: Array<Range>,
/**
 * `verify`: which techniques are tried.
 */
engine: Engine,
/**
 * `verify`: decide LayeredTermination and StrongConsensus exactly, whether the verdict needs them or not.
 */
ws3: boolean,
/**
 * `verify`, `infer`: how many times the usual amount of work the search may do. 0 stands for 1.
 */
effort: number,
/**
 * `verify`, `infer`: spend solver calls on the explanation of a small proof.
 */
explain: boolean,
/**
 * `verify`, `infer`: list each technique with its time, its solver calls and why it stopped.
 */
verbose: boolean,
/**
 * `check`, `smt_lib`: the certificate, as JSON text.
 */
certificate: string,
/**
 * `convert`, `synthesize`, `combine`: the format that is written.
 */
format: Format,
/**
 * `synthesize`: which constructions are used.
 */
method: Method,
/**
 * `combine`: how the protocols are joined.
 */
operator: Operator,
/**
 * `combine`: the second protocol.
 */
other: string,
/**
 * `synthesize`, `combine`: only work out the size of what would be built.
 */
sizeOnly: boolean,
/**
 * `explore`, `simulate`, `expected_times`: one input, such as `A=3,B=2`.
 */
input: string | null,
/**
 * `explore`, `expected_times`: without an `input`, take all with up to so many agents.
 */
upTo: number,
/**
 * `simulate`, `expected_times`: scale the input to each of these numbers of agents.
 */
sizes: Array<number>,
/**
 * `explore`, `expected_times`: the memory budget. 512 if left out.
 */
megabytes: number | null,
/**
 * `expected_times`: do only as many sizes as a second or two allow.
 */
quickly: boolean,
/**
 * `simulate`: begin with these counts of the states, not with the input.
 */
start: Array<number> | null,
/**
 * `simulate`: the same seed gives the same runs.
 */
seed: number,
/**
 * `simulate`: the parallel time at which a run is cut off. 1000 if left out.
 */
time: number | null,
/**
 * `simulate`: the runs for each size. 1 if left out.
 */
runs: number | null,
/**
 * `simulate`: end a run once its outcome can no longer change.
 */
untilStable: boolean,
/**
 * `simulate`: keep snapshots of the last run.
 */
trace: boolean,
/**
 * `simulate`, `expected_times`: count the time until this formula over the states first holds.
 */
until: string | null,
/**
 * `simulate`: write these sums and fields along all runs as CSV. An empty list stands for all fields, or all states.
 */
series: Array<string> | null,
/**
 * `simulate`: the time between two rows of that. If left out, it is chosen so that no run has over 500.
 */
every: number | null, };

/**
 * A position in [`Protocol::rules`].
 */
export type RuleId = number;

/**
 * A simulation, with what its runs came to for certain.
 */
export type Runs = { simulation: Simulation,
/**
 * Of the last run.
 */
ending: Ending | null,
/**
 * One for each summary.
 */
endings: Array<Endings>,
/**
 * Whether the claim is about outputs, and whether it has goals.
 */
hasOutputs: boolean, hasGoals: boolean,
/**
 * What `settled` and the mean times are the time until.
 */
measure: Measure,
/**
 * Whether the protocol has rates, so that all times are in the units of its model.
 */
hasRates: boolean,
/**
 * The CSV of the request's `series`.
 */
series: string | null, };

export type Script = "brackets" | "glued" | "limits" | "power";

export type Severity = "warning" | "error" | "limit";

export type Sides = { pre: Array<string>, post: Array<string>, };

/**
 * Progress, with what a job that is stopped now has to show.
 */
export type Simulated = { progress: Simulating,
/**
 * Of the runs that have ended. While none has, it has no outcome, and `last` is where the first run has got to.
 */
partial: Runs, };

export type Simulating = {
/**
 * The runs that have ended, and all that are to be made.
 */
done: number, total: number, time: number, trace: Trace | null, };

export type Simulation = { states: Array<string>, symbols: Array<string>,
/**
 * Of the last run.
 */
last: Array<number>, outcome: Outcome | null, trace: Trace | null,
/**
 * One for each population size.
 */
summaries: Array<Summary>, csv: string, warnings: Array<string>, };

/**
 * An upper bound, in floating point since it may be astronomical.
 */
export type Size = { states: number, rules: number, };

export type SpeedBound = {
/**
 * On the expected interactions until a run is stable, for every input.
 */
bound: Bound | null, summary: string, phase: Costliest | null,
/**
 * What the exact times suggest, where enough of them are quickly found.
 */
growth: Growth | null,
/**
 * Whether the bound is poor or missing, and [`Request::speed_bound_with`] might do better.
 */
wantsZ3: boolean,
/**
 * As JSON text.
 */
certificate: string | null, diagnostics: Array<Diagnostic>, };

export type StageView = {
/**
 * Conjuncts that hold for good in the stage, besides reachability from the input.
 */
formula: Array<string>, dead: Note,
/**
 * Why the stage is left, or that it is final.
 */
why: Note, next: Array<number>, example: string | null,
/**
 * A few words for the stage's box.
 */
label: string,
/**
 * What all agents say, in a final stage where that is known.
 */
output: boolean | null,
/**
 * A word for the way to each of the next stages, after a split.
 */
branches: Array<string>, predicate: boolean | null, forbidden: Array<Array<State>>, occupied: Array<Array<State>>, };

/**
 * A position in [`Protocol::states`](super::Protocol::states).
 */
export type State = number;

/**
 * What has become of a `lemma` line.
 */
export type StatedLemma = { line: number, formula: string, status: LemmaStatus, summary: string,
/**
 * If it is false, a run that breaks it.
 */
counterexample: Failing | null,
/**
 * If it is unproved, why induction fails.
 */
step: BreakingStep | null, };

/**
 * A rule, by the names of its states.
 */
export type Step = { id: RuleId, pre: Array<string>, post: Array<string>, };

export type Summary = { agents: number, input: Array<number>, runs: number,
/**
 * This and the next two tell what the agents said when the runs ended, cut off or not. They are 0 for a claim without
 * outputs.
 */
endedTrue: number, endedFalse: number, noConsensus: number, silent: number,
/**
 * Of `settled`, over the runs that have it.
 */
meanTime: number | null, medianTime: number | null, maxTime: number | null, };

/**
 * How a technique ended.
 */
export type TechniqueOutcome = "proof" | "counterexample" | "done" | "inconclusive" | "skipped" | "outOfEffort" | "failed" | "running";

/**
 * One run of a technique.
 */
export type TechniqueRun = { name: string,
/**
 * Within how many other runs it ran. The time and the solver calls of a run include those of the runs within it.
 */
depth: number,
/**
 * In seconds since the job began.
 */
startedAt: number, seconds: number, solverCalls: number, outcome: TechniqueOutcome,
/**
 * Why it stopped, as a clause.
 */
reason: string, };

/**
 * What a passage is about. Its title is for people, and this is for programs.
 */
export type Topic = "inShort" | "lemmas" | "layers" | "stages" | "facts" | "conclusion" | "case" | "wellFormedness" | "familyStages" | "obstacles" | "recurrence";

export type Trace = { times: Array<number>,
/**
 * For each time, a count for each state.
 */
counts: Array<Array<number>>, };

export type Verdict = "verified" | "refuted" | "unknown";

/**
 * A verdict, with the claim that it is about and its evidence.
 */
export type Verification = { verdict: Verdict,
/**
 * What was proved, what goes wrong, or why neither is known.
 */
summary: string,
/**
 * What the verdict is about, as it was written.
 */
claim: string,
/**
 * The same with parameters, definitions and loops expanded.
 */
expandedClaim: string,
/**
 * For all values of the parameters, this and `transitions` are those of one instance.
 */
states: number, transitions: number, checks: Checks,
/**
 * Every input with at most so many agents was explored, and is correct.
 */
correctUpTo: number, solverCalls: number, refinements: number,
/**
 * The warnings about the text.
 */
diagnostics: Array<Diagnostic>,
/**
 * The warnings about the verdict.
 */
warnings: Array<string>,
/**
 * The proof as passages of text, or what stands in the way of one.
 */
explanation: Array<Passage>,
/**
 * The same proof with its formulas as trees, and as LaTeX.
 */
proof: Proof | null,
/**
 * The stage graph, if the proof has one.
 */
stages: Array<StageView>, counterexample: Failing | null,
/**
 * The proof as JSON text, which keeps numbers past 2^53 exact.
 */
certificate: string | null,
/**
 * What `infer` found. It may be a mere guess.
 */
predicate: string | null,
/**
 * Whether that predicate is proved. It can be while a goal of the file is not.
 */
isPredicateProved: boolean,
/**
 * An effort to try next, if the verdict is unknown and a technique was stopped for lack of more.
 */
nextEffort: number | null,
/**
 * Present if the verdict is about all values of the parameters.
 */
allValues: AllValues | null,
/**
 * What has become of each `lemma` line.
 */
lemmas: Array<StatedLemma>,
/**
 * If the verdict is unknown, the configuration that could not be ruled out.
 */
nextStep: NextStep | null,
/**
 * With `verbose`, each technique that was tried, in the order in which they began.
 */
techniques: Array<TechniqueRun>, };

/**
 * How far a verification is. It holds what a caller needs who gives up before the end.
 */
export type Verifying = { progress: Progress, states: number, transitions: number,
/**
 * With `verbose`, the techniques that have begun.
 */
techniques: Array<TechniqueRun>, };
