// Zooming, moving and enlarging pictures.
import Panzoom from "@panzoom/panzoom";

const PAN_BY = 60;
/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/**
 * Only a zoomed picture has one, so a picture that fits leaves touch and wheel to the page.
 * @type {WeakMap<Element, import("@panzoom/panzoom").PanzoomObject>}
 */
const zooms = new WeakMap();

/** @param {Element} figure */
const canvasOf = (figure) => /** @type {HTMLElement} */ (figure.querySelector(".canvas"));

/** @param {Element} figure */
async function zoomOf(figure) {
  const zoom = zooms.get(figure) ?? Panzoom(canvasOf(figure), { canvas: true, minScale: 0.5, maxScale: 12, step: 0.4 });
  if (!zooms.has(figure)) {
    zooms.set(figure, zoom);
    // The library sets its starting position in a timer, which would undo a zoom made before it.
    await new Promise((resolve) => setTimeout(resolve));
  }
  return zoom;
}

/** @param {Element} figure */
function fit(figure) {
  const zoom = zooms.get(figure);
  zoom?.destroy();
  zoom?.resetStyle();
  zooms.delete(figure);
  Object.assign(canvasOf(figure).style, { transform: "", transition: "" });
}

/**
 * Where a frame or a phone refuses the full screen, the figure fills the window.
 * @param {Element} figure
 * @param {boolean} isFull
 */
function setFull(figure, isFull) {
  figure.toggleAttribute("data-full", isFull);
  fit(figure);
  if (isFull) figure.requestFullscreen?.().catch(() => {});
  else if (document.fullscreenElement) document.exitFullscreen().catch(() => {});
}

/**
 * @param {string} action `in`, `out`, `fit` or `full`
 * @param {Element} figure
 */
export async function view(action, figure) {
  if (action === "fit") fit(figure);
  else if (action === "full") setFull(figure, !figure.hasAttribute("data-full"));
  else (await zoomOf(figure))[action === "in" ? "zoomIn" : "zoomOut"]({ animate: false });
}

/**
 * Ctrl and the wheel zoom, as a pinch on a touchpad does. Arrow keys move a zoomed picture, and Escape ends the full screen.
 * @param {HTMLElement} root
 */
export function watchFigures(root) {
  const figureOf = (/** @type {Event} */ { target }) => (target instanceof Element ? target.closest("figure") : null);
  const onWheel = async (/** @type {WheelEvent} */ event) => {
    const figure = figureOf(event);
    if (!figure?.querySelector(".zoomable") || !(event.ctrlKey || figure.hasAttribute("data-full"))) return;
    event.preventDefault();
    (await zoomOf(figure)).zoomWithWheel(event);
  };
  root.addEventListener("wheel", onWheel, { passive: false });
  root.addEventListener("keydown", (event) => {
    const figure = figureOf(event);
    const [zoom, direction] = [figure && zooms.get(figure), ARROWS[event.key]];
    if (event.key === "Escape" && figure?.hasAttribute("data-full")) setFull(figure, false);
    if (!zoom || !direction) return;
    event.preventDefault();
    const distance = PAN_BY / zoom.getScale();
    zoom.pan(distance * direction[0], distance * direction[1], { relative: true });
  });
  root.addEventListener("fullscreenchange", (event) => {
    const figure = figureOf(event);
    if (figure && !document.fullscreenElement) setFull(figure, false);
  });
}
