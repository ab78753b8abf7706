// The public functions, over any two lanes: one whose worker has z3, and one whose worker has not.
import { InputError, StoppedError } from "./errors.js";
import { paramEntries } from "./params.js";
import { rangeList, verifyValues } from "./ranges.js";
import * as results from "./results.js";
import * as speeds from "./speeds.js";

/** @import { Jobs, Request } from "./engine-types.js" */
/** @import { Lane } from "./lane.js" */
/** @import { Api, Control, ReadOptions, Source, VerifyOptions } from "./types.js" */

/** @param {Record<string, unknown>} fields */
const defined = (fields) => Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));

/** @param {string | Record<string, number> | undefined} input */
function inputText(input) {
  if (typeof input !== "object") return input;
  return Object.entries(input)
    .map(([name, count]) => `"${name.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"=${count}`)
    .join(",");
}

/** @param {number | undefined} timeout */
function checkTimeout(timeout) {
  if (timeout !== undefined && !(timeout > 0))
    throw InputError.about("timeout", "Expected a positive number of seconds.");
}

/** @param {number | undefined} effort */
function checkEffort(effort) {
  if (effort !== undefined && !(Number.isInteger(effort) && effort >= 1 && effort <= 1_000_000))
    throw InputError.about("effort", "Expected a whole number from 1 to 1000000.");
}

/**
 * The fields that say which values of the parameters a claim is about.
 * @param {import("./types.js").FamilyOptions & { ws3?: boolean, engine?: string }} options
 */
function family({ allParams, ranges, ws3, engine }) {
  if (allParams && (ws3 || engine === "paper"))
    throw InputError.about("allParams", "The paper's method is for one value of each parameter, and not for all.");
  return { allParams, ranges: rangeList(ranges) };
}

/**
 * `true` asks for snapshots of the last run, and sums or fields for a table of all runs.
 * @param {import("./types.js").SimulateOptions} options
 */
function tracing({ trace, every }) {
  if (typeof trace === "string" || Array.isArray(trace)) return { series: [trace].flat(), every };
  if (every !== undefined) throw InputError.about("every", "It needs a trace of sums or fields, such as trace: [].");
  return { trace };
}

/**
 * The error, if it says that a job which had begun was stopped. Any other is thrown again.
 * @param {unknown} error
 */
function stopOf(error) {
  if (error instanceof StoppedError && !error.failedToStart) return error;
  throw error;
}

/**
 * @param {Source | Source[]} sources
 * @returns {Source[]}
 */
const listOf = (sources) => (Array.isArray(sources) ? sources : [sources]);

/** Loaded on first use, since it brings libraries that no other function needs. */
const course = () => import("./course/api.js");

/**
 * @typedef {object} Runtime
 * @property {Lane} prover
 * @property {Lane} plain
 * @property {() => Lane} anotherProver
 * @property {number} cores how many provers may run at a time
 * @property {(bytes: Uint8Array) => Promise<string>} decode
 * @property {() => Promise<import("./course/publish.js").Assets>} assets
 */

/**
 * @param {Runtime} runtime
 * @returns {Api}
 */
export function createApi(runtime) {
  const { prover, plain, decode } = runtime;

  /**
   * @param {Source} source
   * @param {string} [within] what it is, if not the protocol
   */
  async function text(source, within) {
    if (typeof source === "string") return source;
    if (source instanceof Uint8Array) {
      return decode(source).catch((error) => {
        const isElsewhere = within && error instanceof InputError;
        throw isElsewhere ? new InputError(error.diagnostics.map((diagnostic) => ({ ...diagnostic, within }))) : error;
      });
    }
    if (typeof source === "object" && source !== null) return JSON.stringify(source, null, 1);
    throw InputError.about("source", "Expected text, the bytes of a file, or a Peregrine object.");
  }

  /**
   * @template {keyof Jobs} Job
   * @param {Lane} lane
   * @param {Job} job
   * @param {Source} source
   * @param {ReadOptions & Control<Jobs[Job]["progress"]>} options
   * @param {Partial<Request>} [fields]
   */
  async function run(lane, job, source, options, fields = {}) {
    const { params, predicate, precondition, exercise, timeout } = options;
    checkTimeout(timeout);
    const read = defined({
      params: paramEntries(params),
      predicate,
      precondition: Array.isArray(precondition) ? precondition.join("\n;") || undefined : precondition,
      exercise: exercise === undefined ? undefined : await text(exercise, "exercise"),
    });
    return lane.run(job, { source: await text(source), read, ...defined(fields) }, options);
  }

  /**
   * @param {"verify" | "infer"} job
   * @param {Source} source
   * @param {VerifyOptions} options
   */
  async function prove(job, source, options) {
    checkEffort(options.effort);
    if (Object.keys(options.ranges ?? {}).length > 0 && !options.allParams)
      throw InputError.about("ranges", "Add allParams for one proof within the ranges, or call verifyEach.");
    /** @type {Jobs["verify"]["progress"] | undefined} */
    let last;
    const onProgress = (/** @type {Jobs["verify"]["progress"]} */ report) => {
      last = report;
      options.onProgress?.(report.progress);
    };
    const { ws3, engine, explain, effort, verbose } = options;
    const fields = { ws3, engine, explain, effort, verbose, ...family(options) };
    try {
      const { result, seconds } = await run(prover, job, source, { ...options, onProgress }, fields);
      return results.verification(result, seconds);
    } catch (error) {
      if (error instanceof StoppedError) return results.stopped(error, last);
      throw error;
    }
  }

  /**
   * Runs a job without z3. If that is stopped, the error gets what the last report had to show.
   * @template {keyof Jobs} Job
   * @template Progress
   * @param {Job} job
   * @param {Source} source
   * @param {ReadOptions & Control<Progress>} options
   * @param {Partial<Request>} fields
   * @param {object} reports
   * @param {(report: Jobs[Job]["progress"]) => Progress} reports.shown
   * @param {(error: StoppedError, last: Jobs[Job]["progress"] | undefined) => StoppedError["partial"]} reports.partial
   */
  function runKeeping(job, source, options, fields, { shown, partial }) {
    /** @type {Jobs[Job]["progress"] | undefined} */
    let last;
    const onProgress = (/** @type {Jobs[Job]["progress"]} */ report) => {
      last = report;
      options.onProgress?.(shown(report));
    };
    return run(plain, job, source, { ...options, onProgress }, fields).catch((error) => {
      if (error instanceof StoppedError && !error.failedToStart) error.partial = partial(error, last);
      throw error;
    });
  }

  /**
   * @param {Source} source
   * @param {import("./types.js").SpeedOptions} options
   */
  async function speed(source, options = {}) {
    const { input, upTo, until } = options;
    if (input !== undefined && upTo !== undefined) throw InputError.about("options", "Choose one of input and upTo.");
    if (input !== undefined || upTo !== undefined) return expectedTimes(source, options);
    // A protocol without inputs needs none, and any other gets the error that asks for one.
    return until === undefined ? speedBound(source, options) : expectedTimes(source, { ...options, input: "" });
  }

  /**
   * @param {Source} source
   * @param {import("./types.js").SpeedOptions} options
   */
  async function speedBound(source, options) {
    const onProgress = (/** @type {Jobs["bound"]["progress"]} */ aim) => options.onProgress?.({ aim });
    const started = performance.now();
    /** @param {Awaited<ReturnType<typeof run<"bound">>>} first */
    async function withZ3(first) {
      if (!first.result.wantsZ3) return first;
      const timeout = options.timeout && Math.max(0.001, options.timeout - (performance.now() - started) / 1000);
      const { result, seconds } = await run(prover, "boundWithZ3", source, { ...options, timeout, onProgress });
      return { result, seconds: first.seconds + seconds };
    }
    return run(plain, "bound", source, { ...options, onProgress })
      .then(withZ3)
      .then(
        ({ result, seconds }) => speeds.bound(result, seconds),
        (error) => speeds.bound({ summary: stopOf(error).message }, error.seconds),
      );
  }

  /**
   * @param {Source} source
   * @param {import("./types.js").SpeedOptions} options
   */
  async function expectedTimes(source, options) {
    const { input, upTo, megabytes, until } = options;
    /** @type {Jobs["expect"]["result"] | undefined} */
    let last;
    const onProgress = (/** @type {Jobs["expect"]["progress"]} */ [progress, found]) => {
      last = found;
      options.onProgress?.(progress);
    };
    const fields = { input: inputText(input), upTo, megabytes, until };
    return run(plain, "expect", source, { ...options, onProgress }, fields).then(
      ({ result, seconds }) => speeds.exact(result, upTo !== undefined, seconds),
      (error) => speeds.exact({ ...last, stopped: stopOf(error).message }, upTo !== undefined, error.seconds),
    );
  }

  return {
    speed: /** @type {Api["speed"]} */ (speed),
    parse: async (source, options = {}) => results.protocol((await run(plain, "parse", source, options)).result),
    verify: (source, options = {}) => prove("verify", source, options),
    async verifyEach(source, options) {
      const { jobs = runtime.cores, effort, ranges, timeout } = options;
      checkEffort(effort);
      checkTimeout(timeout);
      if (!(Number.isInteger(jobs) && jobs >= 1)) throw InputError.about("jobs", "Expected a whole number from 1.");
      const decoded = await text(source);
      const read = { ...options, stop: undefined, timeout: undefined, onProgress: undefined };
      const { result } = await run(plain, "values", decoded, read, { ranges: rangeList(ranges) });

      const others = Array.from({ length: Math.min(jobs, result.length) - 1 }, runtime.anotherProver);
      const verifiers = [prover, ...others].map((lane) => createApi({ ...runtime, prover: lane }).verify);
      return verifyValues(
        verifiers,
        decoded,
        result.map((values) => Object.fromEntries(values)),
        options,
      ).finally(() => {
        for (const lane of others) lane.close();
      });
    },
    infer: (source, options = {}) => prove("infer", source, options),
    async hint(source, options = {}) {
      try {
        const { result, seconds } = await run(prover, "hint", source, options);
        return results.hint(result, seconds);
      } catch (error) {
        return results.stoppedHint(stopOf(error));
      }
    },
    async check(source, certificate, options = {}) {
      const { result } = await run(prover, "check", source, options, {
        certificate: await text(certificate, "certificate"),
        ...family(options),
      });
      return result;
    },
    async smtLib(source, certificate, options = {}) {
      const fields = { certificate: await text(certificate, "certificate"), ...family(options) };
      return (await run(plain, "smtLib", source, options, fields)).result;
    },
    async explore(source, options) {
      const fields = { input: inputText(options.input), upTo: options.upTo, megabytes: options.megabytes };
      const { result, seconds } = await runKeeping("explore", source, options, fields, {
        shown: (report) => report,
        partial: (error, last) => results.stoppedExploration(error, last, options.input === undefined),
      });
      return results.exploration(result, seconds);
    },
    async simulate(source, options = {}) {
      const { input, seed = Math.floor(Math.random() * 2 ** 32), time, runs, sizes, until, untilStable } = options;
      const fields = { input: inputText(input), seed, time, runs, sizes, until, untilStable, ...tracing(options) };
      const { result, seconds } = await runKeeping("simulate", source, options, fields, {
        shown: (report) => report.progress,
        partial: (error, last) => results.stoppedSimulation(error, last, seed),
      });
      return results.simulation(result, seed, seconds);
    },
    async synthesize(predicate, options = {}) {
      const fields = { format: options.to, sizeOnly: options.sizeOnly, method: options.method };
      return results.written((await run(plain, "synthesize", predicate, options, fields)).result);
    },
    async combine(operator, first, second, options = {}) {
      const fields = {
        operator,
        other: second === undefined ? undefined : await text(second, "second protocol"),
        format: options.to,
        sizeOnly: options.sizeOnly,
      };
      return results.written((await run(plain, "combine", first, options, fields)).result);
    },
    async grade(exercise, answers, options = {}) {
      checkTimeout(options.timeout);
      /** @type {Api["verify"]} */
      const verify = (source, each = {}) => prove("verify", source, each);
      const exercises = await Promise.all(listOf(exercise).map((source) => text(source, "exercise")));
      return (await course()).grade(runtime, verify, exercises, answers, options);
    },
    async publish(exercise, options) {
      const starts = listOf(options.start ?? []);
      const exercises = listOf(exercise);
      if (starts.length > exercises.length) throw InputError.about("start", "Expected at most one for each exercise.");
      const params = paramEntries(options.params);
      /** @type {(source: Source, at: number) => Promise<import("./share.js").Document & { exercise: string }>} */
      const document = async (source, at) => ({
        text: await text(starts[at] ?? "", "start"),
        params,
        exercise: await text(source, "exercise"),
      });
      return (await course()).publish(runtime, await Promise.all(exercises.map(document)), options);
    },
    async convert(source, options) {
      return results.written((await run(plain, "convert", source, options, { format: options.to })).result);
    },
  };
}
