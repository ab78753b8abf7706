// The try at a verdict that a job gets while z3 has yet to start.

/**
 * The engine's job that may answer this one without z3, if there is any.
 * @param {import("./worker.js").Order} order
 * @param {boolean} isPatient whether z3 is still being downloaded, so that a longer look costs no time
 * @returns {import("./worker.js").Order<"early"> | undefined}
 */
export function earlyOrder({ job, request }, isPatient) {
  if (job !== "verify" && job !== "infer") return undefined;
  return { job: "early", request: { ...request, question: job, isPatient } };
}
