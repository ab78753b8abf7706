// Talks to a course platform through SCORM 1.2: completion, score, and the answer, which is kept as a share link's fragment.
import { decodeFragment, encodeFragment } from "../pkg/share.js";
import { attempt } from "./drafts.js";

const COMMIT_AFTER_MS = 1000;
const MOST_PARENTS = 20;

/**
 * @typedef {Record<"LMSInitialize" | "LMSCommit" | "LMSFinish" | "LMSGetValue", (argument: string) => string>
 *   & { LMSSetValue: (name: string, value: string) => string }} Platform
 */

/**
 * The platform puts its `API` into a window above this one, or above its opener. Other origins throw.
 * @returns {Platform | undefined}
 */
function findPlatform() {
  for (const first of [window, attempt(() => window.top?.opener)]) {
    for (let at = first, left = MOST_PARENTS; at && left > 0; at = at.parent, left--) {
      const found = attempt(() => at.API?.LMSInitialize && at.API);
      if (found) return found;
    }
  }
  return undefined;
}

/**
 * Sets up an element that is not yet in the page. Returns what to tell the student.
 * @param {import("./element.js").FlockProof} element
 */
export async function connectToPlatform(element) {
  const platform = findPlatform();
  if (!platform || String(platform.LMSInitialize("")) !== "true") {
    return "No course platform is listening, so nothing is reported. Use Save to keep your answer.";
  }
  const get = (/** @type {string} */ name) => String(platform.LMSGetValue(`cmi.${name}`) ?? "");
  /** @type {(name: string, value: string) => boolean} */
  const set = (name, value) => String(platform.LMSSetValue(`cmi.${name}`, value)) === "true";
  const warn = (/** @type {string} */ why) => element.notify(`${why} Use Save, and hand in the file.`);
  const commit = () => String(platform.LMSCommit("")) === "true" || warn("The platform has not stored your answer.");

  // Students may share a computer, and so its drafts.
  element.id = `student-${encodeURIComponent(get("core.student_id"))}`;
  const { shared, problem } = await decodeFragment(get("suspend_data"));
  if (shared) element.answer = shared;
  let hasPassed = ["passed", "completed"].includes(get("core.lesson_status"));
  if (!hasPassed) set("core.lesson_status", "incomplete");
  set("core.exit", "suspend");

  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let timer;
  /** Compressing takes a moment, and answers must reach the platform in their order. */
  let queue = Promise.resolve();
  /** @param {() => void} then */
  function keepAnswer(then) {
    const { answer } = element;
    queue = queue.then(async () => {
      const fragment = await encodeFragment(answer);
      if (!set("suspend_data", fragment) || get("suspend_data") !== fragment)
        warn("Your answer is too long for the platform to keep.");
      clearTimeout(timer);
      then();
    });
  }
  // Once the exercise is passed, the platform keeps an answer that passes, so that grading again agrees with the score.
  element.addEventListener("edit", () => {
    if (!hasPassed) keepAnswer(() => (timer = setTimeout(commit, COMMIT_AFTER_MS)));
  });
  element.addEventListener("verdict", (event) => {
    const isRight = /** @type {CustomEvent} */ (event).detail.verdict === "verified";
    if (hasPassed && !isRight) return;
    hasPassed = isRight;
    keepAnswer(() => {
      for (const [name, value] of Object.entries({ min: 0, max: 100, raw: isRight ? 100 : 0 }))
        set(`core.score.${name}`, `${value}`);
      set("core.lesson_status", isRight ? "passed" : "incomplete");
      commit();
    });
  });
  addEventListener(
    "pagehide",
    () => {
      platform.LMSCommit("");
      platform.LMSFinish("");
    },
    { once: true },
  );
  return problem && "The answer that the platform kept could not be read.";
}
