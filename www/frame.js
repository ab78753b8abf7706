// embed.html: an element for each task, set up from the address, that reports to the page around the iframe.
import { decodeFragment } from "../pkg/share.js";
import { elementsFor } from "./sheet.js";

const ATTRIBUTES = ["panels", "theme", "readonly", "autoverify", "params", "id", "nodraft", "tab", "step"];

/** @param {HTMLElement} root */
export async function startFrame(root) {
  document.body.style.margin = "0";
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
      problem ??
      "This address holds no protocol. “Copy embed code”, in the workbench's menu Share, makes one that does.";
    return;
  }
  const { elements, showIn } = elementsFor(shared);
  for (const [at, element] of elements.entries()) {
    for (const name of ATTRIBUTES.filter((name) => query.has(name))) element.setAttribute(name, `${query.get(name)}`);
    if (element.id && at > 0) element.id += `/${at + 1}`;
    const task = elements.length > 1 ? { task: at } : {};
    element.addEventListener("verdict", (event) =>
      post({ type: "verdict", result: /** @type {CustomEvent} */ (event).detail, ...task }),
    );
  }
  showIn(root);
}
