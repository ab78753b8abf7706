// Runs `verifyEach` for the page, and reports all cells of its grid as they fill.
import { createApi } from "../pkg/api.js";

const REPORT_EVERY_MS = 100;

/**
 * Returns the function that cancels it.
 * @param {import("../pkg/browser-runtime.js").Runtime} runtime
 * @param {{ source: string, read: { params: [string, number][], exercise?: string } }} request
 * @param {{ name: string, min: number | null, max: number | null }[]} list
 * @param {import("./page.js").Listener} listener
 */
export function verifyRanges(runtime, { source, read }, list, listener) {
  const controller = new AbortController();
  const { signal } = controller;
  /** @type {{ params: [string, number][], verdict?: string, summary?: string }[]} */
  let cells = [];
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let timer;
  /** @type {import("./page.js").Listener} */
  function tell(kind, value) {
    clearTimeout(timer);
    timer = undefined;
    if (!signal.aborted) listener(kind, value);
  }

  const params = Object.fromEntries(read.params.filter(([name]) => list.every((range) => range.name !== name)));
  createApi(runtime)
    .verifyEach(source, {
      params,
      exercise: read.exercise ?? undefined,
      ranges: Object.fromEntries(list.map(({ name, min, max }) => [name, [min, max]])),
      signal,
      onResult(result, at) {
        Object.assign(cells[at], {
          verdict: result.verdict,
          summary: "error" in result ? result.error : result.summary,
        });
      },
      onProgress({ done, values }) {
        if (done === 0) cells = values.map((each) => ({ params: Object.entries(each) }));
        timer ??= setTimeout(() => tell("progress", { cells, summary: "" }), REPORT_EVERY_MS);
      },
    })
    .then(
      ({ summary }) => tell("result", { cells, summary }),
      (error) => tell("error", error.diagnostics?.[0].message ?? error.message),
    );
  return () => controller.abort();
}
