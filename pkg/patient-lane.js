// The prover's lane in a browser. While z3 is still on its way, a worker without it tries for a verdict.
import { earlyOrder } from "./early.js";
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
    const order = earlyOrder({ job, request }, true);
    if (!order || !this.#isWaiting()) return super.run(job, request, control);
    const [main, early] = [new AbortController(), new AbortController()];
    const abort = () => main.abort(control.signal?.reason);
    if (control.signal?.aborted) abort();
    control.signal?.addEventListener("abort", abort);
    /** @type {typeof control.onProgress} */
    const onProgress = (report) => {
      early.abort();
      control.onProgress?.(report);
    };
    return new Promise((resolve, reject) => {
      super.run(job, request, { ...control, signal: main.signal, onProgress }).then(resolve, reject);
      setTimeout(() => {
        if (early.signal.aborted || !this.#isWaiting()) return;
        this.#look(order, early.signal).then(
          ({ result, seconds }) => {
            if (result.answer) resolve({ result: result.answer, seconds });
            else if (result.report.states > 0) control.onProgress?.(result.report);
          },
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
   * @param {import("./worker.js").Order<"early">} order
   * @param {AbortSignal} signal
   */
  #look({ job, request }, signal) {
    this.#earlyJobs++;
    return this.#early.run(job, request, { signal }).finally(() => {
      if (--this.#earlyJobs === 0) this.#early.close();
    });
  }
}
