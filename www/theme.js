// The choice of light or dark, which the workbench remembers.
import { attempt } from "./drafts.js";

const THEME = "flockproof.theme";

/** @param {HTMLElement} root */
export function restoreTheme(root) {
  root.dataset.theme = attempt(() => localStorage.getItem(THEME)) ?? "";
}

/** @param {HTMLElement} root */
export function toggleTheme(root) {
  const isDark = root.dataset.theme
    ? root.dataset.theme === "dark"
    : matchMedia("(prefers-color-scheme: dark)").matches;
  root.dataset.theme = isDark ? "light" : "dark";
  attempt(() => localStorage.setItem(THEME, `${root.dataset.theme}`));
}
