// Runs within the static first screen, before anything else has loaded.
import { listDrafts } from "./drafts.js";
import { restoreTheme } from "./theme.js";

const root = document.currentScript?.parentElement;
if (root) {
  restoreTheme(root);
  // A link or a draft is about to open, so the example would be the wrong protocol.
  root.classList.toggle("awaits-other", /^#v\d/i.test(location.hash) || listDrafts().length > 0);
}
