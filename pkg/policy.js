// Finds out whether the page's Content-Security-Policy is why something failed, and what it lacks.

/** The browser reports a violation a little after the failure. */
const REPORT_WAIT_MS = 50;
/** @type {Record<string, string>} */
const KEYWORDS = { "wasm-eval": "script-src 'wasm-unsafe-eval'", blob: "worker-src blob:" };

/** @type {SecurityPolicyViolationEvent[]} */
const violations = [];
globalThis.addEventListener?.("securitypolicyviolation", (event) => {
  if (event.disposition === "enforce" && event.blockedURI) violations.push(event);
});

/**
 * A sentence that names the missing directive, with a space in front, or nothing.
 * @param {string} blocked an address, `wasm-eval` or `blob`
 */
export async function policyAdvice(blocked) {
  await new Promise((resolve) => setTimeout(resolve, REPORT_WAIT_MS));
  const violation = violations.findLast(({ blockedURI }) => blocked.startsWith(blockedURI));
  if (!violation) return "";
  const need = KEYWORDS[blocked] ?? `${violation.effectiveDirective.replace("-elem", "")} ${new URL(blocked).origin}`;
  return ` This page's Content-Security-Policy needs "${need}".`;
}
