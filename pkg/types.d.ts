// The types of the public functions. A result is the engine's own type, which is generated from Rust, with names in the
// place of positions.
import type * as Engine from "./engine-types.js";

export type {
  Bound,
  Check as CheckResult,
  Diagnostic,
  Format,
  HintEdit as Edit,
  Progress,
  Repairing as HintProgress,
  Sides as Step,
  TechniqueRun,
  Verdict,
} from "./engine-types.js";

/** A protocol as text in any format, as the bytes of a file, or as a Peregrine object. */
export type Source = string | Uint8Array | object;
/** A count for each state or input symbol. */
export type Counts = Record<string, number>;

export interface ReadOptions {
  /** A decimal, such as a rate, is read to 15 significant digits. */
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

/** The least and the greatest value for some parameters. `null` leaves an end to the declaration. */
export type Ranges = Record<string, [number | null, number | null]>;

export interface FamilyOptions {
  /** The claim is for all values of the parameters, except those in `params`. An exercise may ask for that itself. */
  allParams?: boolean;
  /** With `allParams`, narrows the values. */
  ranges?: Ranges;
}

export interface VerifyOptions extends ReadOptions, FamilyOptions, Control<Engine.Progress> {
  ws3?: boolean;
  engine?: Engine.Engine;
  /** Spend up to a second or so on the explanation of a small proof: which facts each step needs, case by case. */
  explain?: boolean;
  /** How many times the usual amount of work the search may do: a whole number, 1 by default. */
  effort?: number;
  /** List each technique with its time, its solver calls and why it stopped. */
  verbose?: boolean;
}

export interface Protocol
  extends Omit<
    Engine.ParsedProtocol,
    | "trueStates"
    | "inputs"
    | "leaders"
    | "transitions"
    | "probabilities"
    | "rates"
    | "decimalParams"
    | "hasGoals"
    | "diagnostics"
  > {
  /** The parameters that are no whole numbers. `parse` always sets it. */
  decimalParams?: Engine.DecimalParam[];
  trueStates: string[];
  /** Whether the claim has a goal or an `always` formula. `parse` always sets it. */
  hasGoals?: boolean;
  /** The state of each input symbol. */
  inputs: Record<string, string>;
  leaders: string[];
  /** Each has its `probability`, or its `rate`, if the text states any. */
  transitions: (Engine.Sides & { name: string | null; probability?: number; rate?: number })[];
  warnings: string[];
}

export interface Counterexample extends Pick<Engine.Failing, "fault" | "smallest"> {
  input: Counts;
  runs: Engine.Sides[][];
  /** Where each run ends. */
  ends: Counts[];
  /** Steps that lead from the end of the run back to it, if the fault is endless motion. */
  cycle: Engine.Sides[];
}

/** These fields are left out where they do not apply. `claim` and `expandedClaim` are absent if the time ran out. */
type Sometimes = "claim" | "expandedClaim" | "certificate" | "predicate" | "nextEffort" | "techniques";
type Reshaped =
  | "lemmas"
  | "nextStep"
  | "diagnostics"
  | "explanation"
  | "proof"
  | "stages"
  | "counterexample"
  | "isPredicateProved"
  | "allValues";
type Optional<T> = { [Field in keyof T]?: NonNullable<T[Field]> };

export interface Verification
  extends Omit<Engine.Verification, Sometimes | Reshaped>,
    Optional<Pick<Engine.Verification, Sometimes>> {
  seconds: number;
  counterexample?: Counterexample;
  /** Present if the file has `lemma` lines. */
  lemmas?: StatedLemma[];
  /** With `unknown`: the configuration that could not be ruled out, if there is one. */
  nextStep?: NextStep;
  /** Present if the verdict is `unknown`. */
  reason?: string;
  /** Present if the verdict is `unknown` because no worker could be started. */
  failedToStart?: boolean;
  /** Present if the verdict is about all values of the parameters. */
  allParams?: boolean;
  /** With `allParams`: the values that the counterexample is for, or for which the text is an error. */
  params?: Record<string, number>;
  /** With `allParams`, unless it is `verified`: the values that were verified one by one. */
  verifiedParams?: Record<string, number>[];
  /** With `allParams` and `unknown`: the line that stood in the way, if one did. */
  line?: number;
  /** Whether `predicate` is proved. It can be while a goal of the file is not. */
  proved?: boolean;
  /** Those about the text, and then those about the verdict. */
  warnings: string[];
  /** With `verified`: the claim, numbered lemmas and a conclusion, as plain text and as a LaTeX document. */
  proof?: Pick<Engine.Proof, "text" | "latex">;
  /** The same as passages, or what stands in the way of a proof. */
  explanation: { topic?: Engine.Topic; title: string; notes: Pick<Engine.Note, "text" | "lines">[] }[];
}

/** A step from a configuration in which a formula holds to one in which it does not. No run need take it. */
export interface BreakingStep {
  before: Counts;
  rule: Omit<Engine.Step, "id">;
  after: Counts;
}

export interface StatedLemma extends Omit<Engine.StatedLemma, "counterexample" | "step"> {
  /** With `false`: a run that breaks the lemma. */
  counterexample?: Counterexample;
  /** With `unproved`: why induction fails. */
  step?: BreakingStep;
}

export interface NextStep extends Pick<Engine.NextStep, "isReached" | "question"> {
  input: Counts;
  configuration: Counts;
  /** A formula that would rule it out and held on all that was explored, but is not inductive. */
  candidate?: Omit<Engine.Candidate, "step"> & { step: BreakingStep };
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
  | { verdict: "error"; error: string; diagnostics: Engine.Diagnostic[] }
);

export interface EachResult {
  /** Speaks only of the values that were asked for. */
  verdict: Engine.Verdict;
  summary: string;
  /** The first values that are refuted. */
  smallestFailing: Record<string, number> | null;
  /** In ascending order, by the first parameter and then by the next. */
  results: Instance[];
}

/** The verdict is `unknown` if the time ran out. */
export interface Hint extends Omit<Engine.Hint, "diagnostics"> {
  seconds: number;
}

export interface ExploreOptions extends ReadOptions, Control<Engine.Exploring> {
  /** Check this input, */
  input?: Counts | string;
  /** or all inputs with up to so many agents. */
  upTo?: number;
  megabytes?: number;
}

export interface Exploration extends Omit<Engine.Exploration, "counterexample" | "graph"> {
  seconds: number;
  counterexample?: Counterexample;
}

export interface SimulateOptions extends ReadOptions, Control<Omit<Engine.Simulating, "trace">> {
  /** A protocol without inputs needs none. */
  input?: Counts | string;
  /** Random if left out. */
  seed?: number;
  /** The parallel time at which a run is cut off. 1000 if left out. */
  time?: number;
  runs?: number;
  /** Repeat the runs with the input scaled to each of these population sizes. */
  sizes?: number[];
  /** End a run once its outcome can no longer change, even if rules still fire. */
  untilStable?: boolean;
  /** End each run when this formula over the states first holds, and report the time until then. */
  until?: string;
  /**
   * `true` keeps snapshots of the last run in `trace`. Sums and fields, such as `["total(level)", "role"]`, are followed
   * along all runs in `traceCsv`. The empty list stands for all fields, or else all states.
   */
  trace?: boolean | string | string[];
  /** The time between two rows of `traceCsv`. If left out, it is chosen so that no run has more than 500. */
  every?: number;
}

export interface Statistics extends Omit<Engine.Summary, "input">, Engine.Endings {
  input: Counts;
}

/** `final`, `ending` and the fields of an outcome describe the last run. */
export interface Simulation extends Engine.Outcome {
  final: Counts;
  /** What is certain of the run. */
  ending: Engine.Ending;
  /** False if the claim has goals in place of outputs. */
  hasOutputs: boolean;
  /** `simulate` always sets this and the next two. */
  hasGoals?: boolean;
  /** What `settled` and the mean times are the time until. */
  measure?: Engine.Measure;
  /** If so, all times are in the units of the model. */
  hasRates?: boolean;
  seed: number;
  seconds: number;
  statistics: Statistics[];
  csv: string;
  warnings: string[];
  trace?: { time: number; counts: Counts }[];
  /** Has the columns agents, run, time, name and value. */
  traceCsv?: string;
}

/** The runs that had ended when a simulation was stopped. If none had, `final` and `time` tell where the first one was. */
export interface PartialSimulation extends Omit<Simulation, LastRun>, Partial<Pick<Simulation, LastRun>> {
  /** Why it was stopped, and how far it got. */
  stopped?: string;
}
export type LastRun = "interactions" | "silent" | "output" | "settled" | "ending" | "hasOutputs";

export type SpeedProgress = { aim: Engine.Bound } | Engine.Exploring;

export interface SpeedOptions extends ReadOptions, Control<SpeedProgress> {
  /** Work out the time of this input, */
  input?: Counts | string;
  /** or of the slowest input of each size up to this. With neither, a bound is proved. */
  upTo?: number;
  /** Count the time until this formula over the states first holds, and work out the chance that it ever does. */
  until?: string;
  megabytes?: number;
}

export interface SpeedBound extends Omit<Engine.SpeedBound, "certificate" | "diagnostics" | "wantsZ3"> {
  /** JSON text, which `check` validates. */
  certificate?: string;
  /** Present if there is no bound. */
  reason?: string;
  seconds: number;
  warnings: string[];
}

export interface Expectation extends Omit<Engine.Expectation, "input" | "hasTinyProbability"> {
  input: Counts;
  summary: string;
}

/** With `upTo`, the fields of an `Expectation` are those of the largest size that was done. If none was, they are null or absent. */
export interface ExactSpeed extends Partial<Omit<Expectation, "probabilities">> {
  interactions: number | null;
  parallelTime: number | null;
  /** Null with `until`, which has `probability` in its place. */
  probabilities: Expectation["probabilities"] | null;
  /** If so, `parallelTime` is in the units of the model, and `interactions` is null. `speed` always sets it. */
  hasRates?: boolean;
  /** With `upTo`: the slowest input of each size. */
  sizes?: Expectation[];
  summary: string;
  /** Present if time or memory ran out. */
  reason?: string;
  seconds: number;
  warnings: string[];
}

export interface BuildOptions extends Control {
  to?: Engine.Format;
  /** Return an upper bound on the size, and no text. */
  sizeOnly?: boolean;
}

export interface SynthesisOptions extends BuildOptions {
  /** `small`, the default, chooses a good construction for each part. `paper` follows the paper's section 5. */
  method?: Engine.Method;
}

export interface Written {
  text: string;
  states: number;
  transitions: number;
  warnings: string[];
}

/** A zip file, or files with their paths. */
export type Answers = Uint8Array | Blob | { name: string; content: string | Uint8Array | Blob }[];

/** How an export names its students: as a platform does, or with a folder or a file for each, which `inner` takes one folder further in. */
export type Layout =
  "moodle" | "canvas" | "ilias" | "blackboard" | "brightspace" | "gradescope" | "folders" | "files" | "inner";

/** `timeout` is for each answer, and 60 if left out. After `stop`, the rows that are left are `unknown`. */
export interface GradeOptions extends Control<{ done: number; total: number }> {
  /** One row a student, and not one a file. Several exercises, `layout` and `worksheet` each imply it. */
  byStudent?: boolean;
  /** Found from the export's names if left out. */
  layout?: Layout;
  /** Moodle's grading worksheet or Canvas's gradebook, as CSV, to be filled in. */
  worksheet?: string | Uint8Array;
  /** The title or the number of the assignment, where Canvas's gradebook has several. */
  column?: string;
}

/** A row. For a sheet, the verdict is the worst of its tasks, or `unknown` if one is. */
export interface Grade {
  /** With `byStudent`, as are the next five. */
  student?: string;
  id?: string;
  /** Null if the verdict is `unknown`. */
  points?: number | null;
  /** The text that was graded, if there was one. */
  answer?: { text: string; params: [string, number][] };
  /** Whether anything that was handed in may be an answer. */
  answered?: boolean;
  /** One for each exercise. */
  tasks?: Mark[];
  file: string;
  verdict: Engine.Verdict | "error";
  states: number | null;
  transitions: number | null;
  seconds: number | null;
  /** The input that fails, such as `x = 3`. */
  counterexample: string;
  message: string;
}

/** One student's result in one task. */
export interface Mark extends Omit<Grade, "student" | "id" | "tasks"> {
  points: number | null;
  answered: boolean;
  /** In a sheet: whether the answer names its task, or was matched by its inputs and its verdict. */
  foundBy?: "name" | "verdict";
}

/** The four counts add up to the class. */
export interface TaskOverview {
  title: string;
  points: number;
  solved: number;
  wrong: number;
  unknown: number;
  missing: number;
  /** The wrong answers by the input on which they fail, the commonest first. */
  mistakes: { counterexample: string; students: string[] }[];
}

export interface Worksheet {
  platform: "moodle" | "canvas";
  /** The worksheet, filled in. */
  csv: string;
  /** How many grades were written. */
  filled: number;
  onlyInWorksheet: string[];
  onlyInExport: string[];
  summary: string;
  warnings: string[];
}

export interface Grades {
  rows: Grade[];
  csv: string;
  /** With `byStudent`, as are the next three. */
  layout?: Layout;
  /** Such as "Moodle, 42 students, 3 without an answer". */
  summary?: string;
  tasks?: TaskOverview[];
  warnings?: string[];
  worksheet?: Worksheet;
}

/** What an option must settle before the work can be done. */
export interface Question {
  option: "layout" | "column";
  text: string;
  choices: { value: string; label: string }[];
}

export interface PublishOptions extends Control {
  as: "link" | "embed" | "html" | "scorm";
  /** What students find in their editor, with its parameters: for a sheet, one for each exercise. A skeleton if empty. */
  start?: Source | Source[];
  params?: Record<string, number>;
  /** The address of a hosted Flockproof, for `link` and `embed`. */
  site?: string | URL;
  /** Of the page or the package. That of the exercise if left out. */
  title?: string;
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
    options?: ReadOptions & Control<Engine.Progress> & Pick<VerifyOptions, "explain" | "effort" | "verbose">,
  ): Promise<Verification>;
  hint(source: Source, options?: ReadOptions & Control<Engine.Repairing>): Promise<Hint>;
  /** `valid` is null if z3 failed. */
  check(
    source: Source,
    certificate: Source,
    options?: ReadOptions & FamilyOptions & Control,
  ): Promise<Engine.CertificateCheck>;
  smtLib(source: Source, certificate: Source, options?: ReadOptions & FamilyOptions & Control): Promise<string>;
  explore(source: Source, options: ExploreOptions): Promise<Exploration>;
  simulate(source: Source, options?: SimulateOptions): Promise<Simulation>;
  speed(
    source: Source,
    options: SpeedOptions & ({ input: Counts | string } | { upTo: number } | { until: string }),
  ): Promise<ExactSpeed>;
  speed(source: Source, options?: SpeedOptions): Promise<SpeedBound>;
  synthesize(predicate: string, options?: SynthesisOptions): Promise<Written>;
  combine(
    operator: Engine.Operator,
    first: Source,
    second?: Source,
    options?: BuildOptions & ReadOptions,
  ): Promise<Written>;
  convert(source: Source, options: ReadOptions & Control & { to: Engine.Format }): Promise<Written>;
  grade(exercise: Source | Source[], answers: Answers, options?: GradeOptions): Promise<Grades>;
  publish(exercise: Source | Source[], options: PublishOptions): Promise<Published>;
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
  diagnostics: Engine.Diagnostic[];
  /** Present if the input can be read in several ways. */
  question?: Question;
}

/** A job ran out of time or memory, or was stopped. `verify` and `infer` give the verdict `unknown` in its place. */
export class StoppedError extends Error {
  seconds: number;
  failedToStart: boolean;
  /** What `explore` or `simulate` had found by then. */
  partial?: Exploration | PartialSimulation;
}
