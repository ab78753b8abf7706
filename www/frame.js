// embed.html: one element, set up from the address, that reports to the page around the iframe.
import { decodeFragment } from "./share.js";

const ATTRIBUTES = ["panels", "theme", "readonly", "autoverify", "params"];

/** @param {HTMLElement} root */
export async function startFrame(root) {
  const query = new URLSearchParams(location.search);
  /** A sandboxed frame cannot know its parent's origin, and the messages hold nothing that the parent may not see. */
  const post = (/** @type {object} */ message) =>
    parent.postMessage({ source: "flockproof", version: 1, id: query.get("id"), ...message }, "*");
  new ResizeObserver(() =>
    post({ type: "height", height: Math.ceil(document.documentElement.getBoundingClientRect().height) }),
  ).observe(document.documentElement);
  addEventListener("hashchange", () => location.reload());

  const { shared, problem } = await decodeFragment(location.hash);
  if (!shared) {
    root.role = "alert";
    root.textContent =
      problem ?? "This address holds no protocol. The workbench's button “Copy embed code” makes one that does.";
    return;
  }
  const element = document.createElement("flock-proof");
  if (shared.params.length > 0) element.setAttribute("params", shared.params.map((param) => param.join("=")).join(" "));
  for (const name of ATTRIBUTES.filter((name) => query.has(name))) element.setAttribute(name, `${query.get(name)}`);
  element.append(shared.text);
  if (shared.exercise !== undefined) {
    const task = element.appendChild(Object.assign(document.createElement("div"), { textContent: shared.exercise }));
    task.dataset.exercise = "";
  }
  element.addEventListener("verdict", (event) =>
    post({ type: "verdict", result: /** @type {CustomEvent} */ (event).detail }),
  );
  root.replaceChildren(element);
}
