// The page of a handed-out exercise: one HTML file, or the inside of a SCORM package.
import { elementFor } from "./element-source.js";
import { connectToPlatform } from "./scorm.js";

/** @param {HTMLElement} root */
export async function startHandout(root) {
  const element = elementFor(JSON.parse(root.dataset.document ?? ""));
  const notice = root.dataset.flockproof === "scorm" && (await connectToPlatform(element));
  root.replaceChildren(element);
  if (notice) element.notify(notice);
}
