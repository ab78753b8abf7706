// Fits an element into the page around it: its dark switch, and its slides.
import { attempt } from "./drafts.js";

/** Where site generators and CSS frameworks note the reader's choice. */
const SWITCHES = ["data-md-color-scheme", "data-theme", "data-bs-theme", "data-mode", "data-color-mode"];
/** @type {Record<string, string>} */
const SETTINGS = { dark: "dark", slate: "dark", light: "light", default: "light" };
const LEAST_SLIDE_HEIGHT = 220;

export const parsed = new Promise((resolve) =>
  document.readyState === "loading" ? addEventListener("DOMContentLoaded", resolve) : resolve(undefined),
);

/**
 * Light text means a dark page. Plain black says nothing, since a page without styles has that too.
 * @param {Element} element
 */
function themeByText(element) {
  const { color } = getComputedStyle(element);
  if (color === "rgb(0, 0, 0)") return "";
  const [first, second, third] = (color.match(/(?<=[( ])[\d.]+/g) ?? []).map(Number);
  const grey = 0.3 * first + 0.6 * second + 0.1 * third;
  /** @type {Record<string, number>} */
  const lightness = { rgb: grey / 255, rgba: grey / 255, color: grey, lab: first / 100, lch: first / 100 };
  return (lightness[color.split("(")[0]] ?? first) > 0.6 ? "dark" : "light";
}

/** @param {Element} element */
const topsOf = ({ ownerDocument }) => [ownerDocument.body, ownerDocument.documentElement];

/**
 * `dark`, `light`, or nothing for the system's choice.
 * @param {Element} element
 */
function themeAround(element) {
  for (const top of topsOf(element)) {
    const setting = SWITCHES.map((name) => `${top.getAttribute(name)}`).find((value) => Object.hasOwn(SETTINGS, value));
    if (setting) return SETTINGS[setting];
    if (top.classList.contains("dark")) return "dark";
  }
  return themeByText(element);
}

/**
 * Keeps the theme of `root` right. Returns the function that sets it anew.
 * @param {HTMLElement} element
 * @param {HTMLElement} root
 * @param {AbortSignal} signal ends the watch
 */
export function watchTheme(element, root, signal) {
  // A frame can see the page around it only on the same origin.
  const anchor = (isInFrame(element) && attempt(() => frameElement)) || element;
  const repaint = () => {
    root.dataset.theme = element.getAttribute("theme") || themeAround(anchor);
  };
  const observer = new MutationObserver(repaint);
  for (const top of topsOf(anchor)) observer.observe(top, { attributes: true });
  signal.addEventListener("abort", () => observer.disconnect());
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", repaint, { signal });
  addEventListener("transitionend", ({ propertyName }) => propertyName === "color" && repaint(), { signal });
  repaint();
  return repaint;
}

/** @param {Element} element */
export const isInFrame = (element) => element.parentElement?.dataset.flockproof === "frame";

/** @param {Element} element */
export const isOnSlide = (element) => element.closest(".reveal .slides") !== null;

/**
 * On a slide of reveal.js, the element takes the height that is left, and scrolls within that.
 * @param {HTMLElement} element
 * @param {HTMLElement} root
 * @param {AbortSignal} signal
 */
export function fitSlide(element, root, signal) {
  const [slides, slide] = [element.closest(".reveal .slides"), element.closest("section")];
  if (!(slides instanceof HTMLElement) || !slide) return;
  element.toggleAttribute("data-prevent-swipe", true);
  root.classList.add("on-slide");
  function fit() {
    if (element.offsetHeight === 0 || !(slides instanceof HTMLElement) || !slide) return;
    const others = slide.offsetHeight - element.offsetHeight;
    root.style.maxHeight = `${Math.max(LEAST_SLIDE_HEIGHT, slides.offsetHeight - others)}px`;
    // The slide show centres its slides when the window changes.
    dispatchEvent(new Event("resize"));
  }
  const observer = new ResizeObserver(() => requestAnimationFrame(fit));
  observer.observe(element);
  observer.observe(slide);
  signal.addEventListener("abort", () => observer.disconnect());
}
