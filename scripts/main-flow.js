// The main flow, in a form that any browser's driver can run: verify, edit, cancel a long run, verify again.

/**
 * Runs inside the workbench, so it must not refer to anything outside itself. Resolves to the statuses that it saw.
 * @returns {Promise<string[]>}
 */
export async function mainFlow() {
  /** @type {string[]} */
  const seen = [];
  const text = (/** @type {string} */ selector) => document.querySelector(selector)?.textContent ?? "";
  /** @type {(selector: string, start: string) => Promise<void>} */
  const until = async (selector, start) => {
    for (const deadline = Date.now() + 90_000; !text(selector).startsWith(start); ) {
      if (Date.now() > deadline)
        throw new Error(`Waited for "${start}", and saw: ${text(".verdict") || text("body").slice(0, 300)}`);
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
    seen.push(start);
  };
  const press = (/** @type {string} */ name) =>
    [...document.querySelectorAll("button")].find((it) => it.textContent === name)?.click();
  /** @type {(selector: string, value: string, event: string) => void} */
  const set = (selector, value, event) => {
    const control = /** @type {HTMLInputElement} */ (document.querySelector(selector));
    control.value = value;
    control.dispatchEvent(new Event(event, { bubbles: true }));
  };
  const choose = async (/** @type {string} */ name) => {
    press("Examples");
    await new Promise((resolve) => setTimeout(resolve, 20));
    /** @type {HTMLElement} */ (document.querySelector(`[data-example="${name}"]`)).click();
  };

  await until("[role=status]", "Verified");
  await choose("no-tie-break");
  await until("[role=status]", "Refuted");
  await choose("tower");
  await until(".source h2", "Flock");
  set(".param input", "40000", "input");
  press("Verify");
  await until(".progress", "Proving");
  press("Cancel");
  await until("[role=status]", "Cancelled");
  set(".param input", "9", "input");
  press("Verify");
  await until("[role=status]", "Verified. For every input, the protocol computes sick >= c, where c = 9");
  return seen;
}
