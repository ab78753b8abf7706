// The prover's lane in a browser. While z3 is still on its way, a worker without it looks at the small inputs.
import { InputError } from "./errors.js";
import { Lane } from "./lane.js";

/** A z3 that is stored arrives within this time, and then no second worker is started. */
const HEAD_START_MS = 300;

export class PatientLane extends Lane {
  #early;
  #isWaiting;
  #earlyJobs = 0;

  /**
   * @param {ConstructorParameters<typeof Lane>} lane
   * @param {Lane} early a lane without z3
   * @param {() => boolean} isWaiting whether z3 has yet to arrive
   */
  constructor(lane, early, isWaiting) {
    super(...lane);
    this.#early = early;
    this.#isWaiting = isWaiting;
  }

  /** @type {Lane["run"]} */
  run(job, request, control = {}) {
    // `ws3` asks for checks that only z3 can make.
    if (job !== "verify" || Reflect.get(request, "ws3") || !this.#isWaiting()) return super.run(job, request, control);
    const [main, early] = [new AbortController(), new AbortController()];
    const abort = () => main.abort(control.signal?.reason);
    if (control.signal?.aborted) abort();
    control.signal?.addEventListener("abort", abort);
    const onProgress = (/** @type {unknown} */ report) => {
      early.abort();
      control.onProgress?.(report);
    };
    return new Promise((resolve, reject) => {
      super.run(job, request, { ...control, signal: main.signal, onProgress }).then(resolve, reject);
      setTimeout(() => {
        if (early.signal.aborted || !this.#isWaiting()) return;
        this.#refute(request, { signal: early.signal, onProgress: control.onProgress }).then(
          (done) => done && resolve(done),
          (error) => error instanceof InputError && reject(error),
        );
      }, HEAD_START_MS);
    }).finally(() => {
      control.signal?.removeEventListener("abort", abort);
      early.abort();
      main.abort();
    });
  }

  /**
   * Gives a refutation, or reports how far the inputs are correct.
   * @param {object} request
   * @param {import("./lane.js").Control} control
   */
  async #refute(request, { signal, onProgress }) {
    this.#earlyJobs++;
    const done = await this.#early.run("verify", request, { signal }).finally(() => {
      if (--this.#earlyJobs === 0) this.#early.close();
    });
    const { told, states, transitions } = done.result.verification;
    if (told.verdict === "refuted") return done;
    const progress = { phase: "smallInputs", refinements: 0, solverCalls: 0, correctUpTo: told.correctUpTo };
    onProgress?.([progress, states, transitions]);
    return undefined;
  }
}
