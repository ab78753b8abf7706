// Styles reach the page through the CSS object model, which a Content-Security-Policy does not count as inline.

/** @type {CSSStyleSheet | undefined} */
let sheet;

/** @param {Element} element */
function apply(element) {
  if (element instanceof HTMLElement || element instanceof SVGElement)
    element.style.cssText = element.dataset.style ?? "";
}

/**
 * Adds the style sheet, and keeps each element's style equal to its `data-style`, which the components write.
 * @param {Document | ShadowRoot} scope
 * @param {HTMLElement} root
 */
export function adoptStyles(scope, root) {
  if (!sheet) {
    sheet = new CSSStyleSheet();
    sheet.replaceSync(STYLES);
  }
  if (!scope.adoptedStyleSheets.includes(sheet)) scope.adoptedStyleSheets = [...scope.adoptedStyleSheets, sheet];
  new MutationObserver((changes) => {
    for (const { type, target, addedNodes } of changes) {
      if (type === "attributes") apply(/** @type {Element} */ (target));
      for (const node of addedNodes) {
        if (!(node instanceof Element)) continue;
        if (node.hasAttribute("data-style")) apply(node);
        node.querySelectorAll("[data-style]").forEach(apply);
      }
    }
  }).observe(root, { subtree: true, childList: true, attributeFilter: ["data-style"] });
}
