/** A protocol as text in any format, as the bytes of a file, or as a Peregrine object. */
export type Source = string | Uint8Array | object;
export type Verdict = "verified" | "refuted" | "unknown";
export type CheckResult = "holds" | "fails" | "unknown" | "skipped";
export type Format = "flock" | "peregrine" | "pp" | "pnml" | "dot" | "latex";
/** A count for each state or input symbol. */
export type Counts = Record<string, number>;

export interface Diagnostic {
  /** `limit` is an error for a text that is too large in some way. */
  severity: "warning" | "error" | "limit";
  message: string;
  /** From 1. Columns count characters. */
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
  /** The option that the position refers to, if not the protocol. */
  within?: string;
}

export interface ReadOptions {
  params?: Record<string, number>;
  /** Replaces the file's predicate. */
  predicate?: string;
  /** Replaces the file's precondition. Several all hold. */
  precondition?: string | string[];
  /** An exercise file, which fixes the inputs and the claim. */
  exercise?: Source;
}

export interface Control<P = unknown> {
  /** Aborting rejects the promise with the signal's reason. */
  signal?: AbortSignal;
  /** Aborting ends the job as a time-out does, which keeps what was found. */
  stop?: AbortSignal;
  /** In seconds, not counting start-up and waiting for earlier jobs. */
  timeout?: number;
  onProgress?: (progress: P) => void;
}

export interface Progress {
  phase:
    | "smallInputs"
    | "termination"
    | "consensus"
    | "correctness"
    | "safety"
    | "counterexample"
    | "stages"
    | "guessing";
  refinements: number;
  solverCalls: number;
  correctUpTo: number;
}

/** The least and the greatest value for some parameters. `null` leaves an end to the declaration. */
export type Ranges = Record<string, [number | null, number | null]>;

export interface FamilyOptions {
  /** The claim is for all values of the parameters, except those in `params`. An exercise may ask for that itself. */
  allParams?: boolean;
  /** With `allParams`, narrows the values. */
  ranges?: Ranges;
}

export interface VerifyOptions extends ReadOptions, FamilyOptions, Control<Progress> {
  ws3?: boolean;
  engine?: "fast" | "paper";
  /** Spend up to a second or so on the explanation of a small proof: which facts each step needs, case by case. */
  explain?: boolean;
  /** How many times the usual amount of work the search may do: a whole number, 1 by default. */
  effort?: number;
}

export interface Step {
  pre: string[];
  post: string[];
}

export interface Protocol {
  title: string;
  description: string;
  format: Format;
  params: { name: string; value: number; default: number; min: number | null; max: number | null }[];
  states: string[];
  trueStates: string[];
  /** The state of each input symbol. */
  inputs: Record<string, string>;
  leaders: string[];
  /** Each has its `probability` if the text states any. */
  transitions: (Step & { name: string | null; probability?: number })[];
  predicate: string | null;
  precondition: string | null;
  /** All that `verify` would prove, in one line. */
  claim: string;
  warnings: string[];
}

export interface Counterexample {
  input: Counts;
  runs: Step[][];
  fault: "wrongOutput" | "disagreement" | "twoOutputs" | "neverSettles" | "missedGoal" | "unsafe";
  /** Whether no input with fewer agents fails. */
  smallest: boolean;
  /** Where each run ends. */
  ends: Counts[];
  /** Steps that lead from the end of the run back to it, if the fault is endless motion. */
  cycle: Step[];
}

export interface Verification {
  verdict: Verdict;
  states: number;
  transitions: number;
  seconds: number;
  checks: { layeredTermination: CheckResult; strongConsensus: CheckResult; correctness: CheckResult };
  counterexample?: Counterexample;
  /** Present if the verdict is `unknown`. */
  reason?: string;
  /** An `effort` to try next. Present if the verdict is `unknown`, and the search was stopped for lack of more. */
  nextEffort?: number;
  /** Present if the verdict is `unknown` because no worker could be started. */
  failedToStart?: boolean;
  /** Present if the verdict is about all values of the parameters. `states` and `transitions` are then those of one instance. */
  allParams?: boolean;
  /** With `allParams`: the values that the counterexample is for, or for which the text is an error. */
  params?: Record<string, number>;
  /** With `allParams`, unless it is `verified`: the values that were verified one by one. */
  verifiedParams?: Record<string, number>[];
  /** With `allParams` and `unknown`: the line that stood in the way, if one did. */
  line?: number;
  /** From `infer`. A mere guess unless `proved`, which it can be while a goal of the file is not. */
  predicate?: string;
  proved?: boolean;
  summary: string;
  /** What the verdict is about, as it was written. Absent if the time ran out. */
  claim?: string;
  /** The same with parameters, definitions and loops expanded. */
  expandedClaim?: string;
  /** Every input with at most so many agents was explored, and is correct. */
  correctUpTo: number;
  solverCalls: number;
  refinements: number;
  warnings: string[];
  explanation: { title: string; notes: { text: string; lines: string[] }[] }[];
  /** JSON text, if the verdict is `verified`. */
  certificate?: string;
}

/** `timeout` is for each value. After `stop`, the values that are left are `unknown`. */
export interface EachOptions
  extends Omit<VerifyOptions, "allParams" | "onProgress">,
    Control<{ done: number; total: number; values: Record<string, number>[] }> {
  ranges: Ranges;
  /** How many values are verified at a time. One for each core if left out, and in a browser at most two. */
  jobs?: number;
  /** Hears of each result as it comes, with its position among all. */
  onResult?: (result: Instance, position: number) => void;
}

/** The verdict for some values, without a certificate. */
export type Instance = { params: Record<string, number> } & (
  | Verification
  | { verdict: "error"; error: string; diagnostics: Diagnostic[] }
);

export interface EachResult {
  /** Speaks only of the values that were asked for. */
  verdict: Verdict;
  summary: string;
  /** The first values that are refuted. */
  smallestFailing: Record<string, number> | null;
  /** In ascending order, by the first parameter and then by the next. */
  results: Instance[];
}

export interface Edit {
  kind: "add" | "remove" | "change" | "flip";
  message: string;
  removed: Step | null;
  added: Step | null;
  /** Of the removed rule. */
  line: number | null;
  /** The state whose output is flipped. */
  state: string | null;
}

export interface Hint {
  /** On the protocol as it was given, or `unknown` if the time ran out. */
  verdict: Verdict;
  /** Whether a repair was found, and proved. An exercise may hold back its `edits` and its `text`. */
  found: boolean;
  /** Where to look, or why there is no hint. */
  message: string;
  /** For each edit, the states to look at. */
  states: string[][];
  edits: Edit[];
  /** The repaired protocol, to be read with the same options. */
  text: string | null;
  warnings: string[];
  seconds: number;
}

export interface HintProgress {
  /** Of the candidates at hand. It is 0 while the protocol itself is verified. */
  edits: number;
  tried: number;
  proofs: number;
}

export interface ExploreOptions extends ReadOptions, Control<{ agents: number; configurations: number }> {
  /** Check this input, */
  input?: Counts | string;
  /** or all inputs with up to so many agents. */
  upTo?: number;
  megabytes?: number;
}

export interface Exploration {
  /** Speaks only of the inputs that were asked for. */
  verdict: Verdict;
  summary: string;
  configurations: number;
  output: boolean | null;
  correctUpTo: number | null;
  seconds: number;
  counterexample?: Counterexample;
}

export interface SimulateOptions extends ReadOptions, Control<{ done: number; total: number; time: number }> {
  input: Counts | string;
  /** Random if left out. */
  seed?: number;
  /** The parallel time at which a run is cut off. 1000 if left out. */
  time?: number;
  runs?: number;
  /** Repeat the runs with the input scaled to each of these population sizes. */
  sizes?: number[];
  /** End a run once its outcome can no longer change, even if rules still fire. */
  untilStable?: boolean;
  /** Keep snapshots of the last run. */
  trace?: boolean;
}

export interface Statistics {
  agents: number;
  input: Counts;
  /** The value of the predicate on `input`. */
  expected: boolean | null;
  runs: number;
  /** Each run counts in one of these six, by its `ending`. */
  settledTrue: number;
  settledFalse: number;
  neverAgree: number;
  goalMet: number;
  goalMissed: number;
  cutOff: number;
  /** What the agents said when the runs ended, cut off or not. All three are 0 for a claim without outputs. */
  endedTrue: number;
  endedFalse: number;
  noConsensus: number;
  silent: number;
  meanTime: number | null;
  /** Half the width of a 95 % confidence interval for `meanTime`, from five runs on. */
  margin: number | null;
  medianTime: number | null;
  maxTime: number | null;
}

export interface Simulation {
  /** This and the next six fields describe the last run. */
  final: Counts;
  time: number;
  interactions: number;
  silent: boolean;
  output: boolean | null;
  /** The parallel time from which the agents agreed on `output`, and any goal held. */
  settled: number | null;
  /** What is certain of the run. */
  ending: "true" | "false" | "noConsensus" | "goalMet" | "goalMissed" | "cutOff";
  /** False if the claim has goals in place of outputs. */
  hasOutputs: boolean;
  seed: number;
  seconds: number;
  statistics: Statistics[];
  csv: string;
  warnings: string[];
  trace?: { time: number; counts: Counts }[];
}

/** The runs that had ended when a simulation was stopped. If none had, `final` and `time` tell where the first one was. */
export interface PartialSimulation extends Omit<Simulation, LastRun>, Partial<Pick<Simulation, LastRun>> {
  /** Why it was stopped, and how far it got. */
  stopped?: string;
}
type LastRun = "interactions" | "silent" | "output" | "settled" | "ending" | "hasOutputs";

export type Bound = "n log n" | "n^2" | "n^2 log n" | "n^3" | "polynomial" | "exponential";
export type SpeedProgress = { aim: Bound } | { agents: number; configurations: number };

export interface SpeedOptions extends ReadOptions, Control<SpeedProgress> {
  /** Work out the time of this input, */
  input?: Counts | string;
  /** or of the slowest input of each size up to this. With neither, a bound is proved. */
  upTo?: number;
  megabytes?: number;
}

export interface SpeedBound {
  /** An upper bound on the expected interactions until a run with n agents is stable. */
  bound: Bound | null;
  summary: string;
  /** The phase that costs most, with its rules and their lines. */
  phase: { description: string; rules: string[]; lines: number[] } | null;
  /** JSON text, which `check` validates. */
  certificate?: string;
  /** Present if there is no bound. */
  reason?: string;
  seconds: number;
  warnings: string[];
}

export interface Expectation {
  agents: number;
  input: Counts;
  /** The value of the predicate on `input`. */
  expected: boolean | null;
  /** Until the configuration is stable. This and `parallelTime` are null past the range of floats. */
  interactions: number | null;
  parallelTime: number | null;
  /** Null if the input is stable itself. */
  log10Interactions: number | null;
  /** The last two are present for a claim with goals. The first three are 0 for one without outputs. */
  probabilities: { true: number; false: number; noConsensus: number; goalMet?: number; goalMissed?: number };
  configurations: number;
  summary: string;
}

/** With `upTo`, the fields of an `Expectation` are those of the largest size that was done. If none was, they are null or absent. */
export interface ExactSpeed extends Partial<Omit<Expectation, "probabilities">> {
  interactions: number | null;
  parallelTime: number | null;
  probabilities: Expectation["probabilities"] | null;
  /** With `upTo`: the slowest input of each size. */
  sizes?: Expectation[];
  summary: string;
  /** Present if time or memory ran out. */
  reason?: string;
  seconds: number;
  warnings: string[];
}

export interface BuildOptions extends Control {
  to?: Format;
  /** Return an upper bound on the size, and no text. */
  sizeOnly?: boolean;
}

export interface SynthesisOptions extends BuildOptions {
  /** `small`, the default, chooses a good construction for each part. `paper` follows the paper's section 5. */
  method?: "small" | "paper";
}

export interface Written {
  text: string;
  states: number;
  transitions: number;
  warnings: string[];
}

/** A zip file, or files with their paths. */
export type Answers = Uint8Array | Blob | { name: string; content: string | Uint8Array | Blob }[];

/** `timeout` is for each answer, and 60 if left out. After `stop`, the rows that are left are `unknown`. */
export interface GradeOptions extends Control<{ done: number; total: number }> {
  /** One row a student, and not one a file. */
  byStudent?: boolean;
}

export interface Grade {
  /** With `byStudent`, as are the next three. */
  student?: string;
  id?: string;
  /** Null if the verdict is `unknown`. */
  points?: number | null;
  /** The text that was graded, if there was one. */
  answer?: { text: string; params: [string, number][] };
  file: string;
  verdict: Verdict | "error";
  states: number | null;
  transitions: number | null;
  seconds: number | null;
  /** The input that fails, such as `x = 3`. */
  counterexample: string;
  message: string;
}

export interface Grades {
  rows: Grade[];
  csv: string;
}

export interface PublishOptions extends Control {
  as: "link" | "embed" | "html" | "scorm";
  /** What students find in their editor, with its parameters. */
  start?: Source;
  params?: Record<string, number>;
  /** The address of a hosted Flockproof, for `link` and `embed`. */
  site?: string | URL;
}

export interface Published {
  /** A name for the file. */
  name: string;
  /** Bytes for `scorm`, and text otherwise. */
  content: string | Uint8Array;
  warnings: string[];
}

export interface Api {
  parse(source: Source, options?: ReadOptions & Control): Promise<Protocol>;
  verify(source: Source, options?: VerifyOptions): Promise<Verification>;
  verifyEach(source: Source, options: EachOptions): Promise<EachResult>;
  infer(
    source: Source,
    options?: ReadOptions & Control<Progress> & { explain?: boolean; effort?: number },
  ): Promise<Verification>;
  hint(source: Source, options?: ReadOptions & Control<HintProgress>): Promise<Hint>;
  /** `valid` is null if z3 failed. */
  check(
    source: Source,
    certificate: Source,
    options?: ReadOptions & FamilyOptions & Control,
  ): Promise<{ valid: boolean | null; message: string; warnings: string[] }>;
  smtLib(source: Source, certificate: Source, options?: ReadOptions & FamilyOptions & Control): Promise<string>;
  explore(source: Source, options: ExploreOptions): Promise<Exploration>;
  simulate(source: Source, options: SimulateOptions): Promise<Simulation>;
  speed(source: Source, options: SpeedOptions & ({ input: Counts | string } | { upTo: number })): Promise<ExactSpeed>;
  speed(source: Source, options?: SpeedOptions): Promise<SpeedBound>;
  synthesize(predicate: string, options?: SynthesisOptions): Promise<Written>;
  combine(
    operator: "and" | "or" | "not",
    first: Source,
    second?: Source,
    options?: BuildOptions & ReadOptions,
  ): Promise<Written>;
  convert(source: Source, options: ReadOptions & Control & { to: Format }): Promise<Written>;
  grade(exercise: Source, answers: Answers, options?: GradeOptions): Promise<Grades>;
  publish(exercise: Source, options: PublishOptions): Promise<Published>;
}

export const parse: Api["parse"];
export const verify: Api["verify"];
export const verifyEach: Api["verifyEach"];
export const infer: Api["infer"];
export const hint: Api["hint"];
export const check: Api["check"];
export const smtLib: Api["smtLib"];
export const explore: Api["explore"];
export const simulate: Api["simulate"];
export const speed: Api["speed"];
export const synthesize: Api["synthesize"];
export const combine: Api["combine"];
export const convert: Api["convert"];
export const grade: Api["grade"];
export const publish: Api["publish"];

/** In a browser, sets the folder that holds the z3 files of `dist/`. By default that is the module's own. */
export function configure(options: { assets: string | URL }): void;

/** The protocol, a formula or an option is not valid. */
export class InputError extends Error {
  diagnostics: Diagnostic[];
}

/** A job ran out of time or memory, or was stopped. `verify` and `infer` give the verdict `unknown` in its place. */
export class StoppedError extends Error {
  seconds: number;
  failedToStart: boolean;
  /** What `explore` or `simulate` had found by then. */
  partial?: Exploration | PartialSimulation;
}
