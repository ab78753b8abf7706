// Lights up the same states and rules in the proof, the pictures and the source.
// An element's data-link lists what it is about: s3 for a state, r7 for a rule, l12 for a line, m2 for a lemma.

/** @param {Element | null | undefined} element */
const tokensOf = (element) => element?.getAttribute("data-link")?.split(" ") ?? [];

/**
 * Returns the function to call when the pointer is over a line of the source.
 * @param {HTMLElement} root
 * @param {(lines: number[]) => void} lightLines
 */
export function linkElements(root, lightLines) {
  /** @type {Element | number | null | undefined} */
  let current;

  /** @param {Element | number | null | undefined} source */
  function point(source) {
    if (source === current) return;
    current = source;
    const tokens = typeof source === "number" ? [`l${source}`] : tokensOf(source);
    // One line can hold many rules, so lines only count when the source is pointed at.
    const wanted = new Set(tokens.filter((token) => typeof source === "number" || token[0] !== "l"));
    const isNote = source instanceof Element && source.matches(".note");
    for (const element of root.querySelectorAll("[data-link]")) {
      const isRelated = tokensOf(element).some((token) => wanted.has(token)) && !(isNote && element.matches(".note"));
      element.toggleAttribute("data-lit", element === source || isRelated);
    }
    lightLines(
      typeof source === "number"
        ? []
        : [...new Set(tokens.flatMap((token) => (token[0] === "l" ? [Number(token.slice(1))] : [])))],
    );
  }

  for (const kind of ["mouseover", "focusin"]) {
    root.addEventListener(kind, ({ target }) => {
      if (target instanceof Element && !target.closest(".cm-content")) point(target.closest("[data-link]"));
    });
  }
  root.addEventListener("mouseleave", () => point(undefined));
  return point;
}
