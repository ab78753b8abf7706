// Lights up the same states and rules in the proof, the pictures and the source.
// An element's data-link lists what it is about: s3 for a state, r7 for a rule, l12 for a line, m2 for a lemma.

/** @param {Element | null | undefined} element */
const tokensOf = (element) => element?.getAttribute("data-link")?.split(" ") ?? [];

/** @typedef {{ line: number, states: number[] }} InText A line of the source, and the states that a name in it stands for. */

/** @param {Element | InText | null | undefined} source */
function subjectOf(source) {
  if (!source || source instanceof Element) return tokensOf(source);
  return source.states.length > 0 ? source.states.map((state) => `s${state}`) : [`l${source.line}`];
}

/**
 * Returns the function to call when the pointer is over the source.
 * @param {HTMLElement} root
 * @param {(lines: number[], states: number[]) => void} markText
 */
export function linkElements(root, markText) {
  /** @type {Element | InText | null | undefined} */
  let current;

  function light() {
    const isInText = !(current instanceof Element);
    const tokens = subjectOf(current);
    // One line can hold many rules, so lines only count when the source is pointed at.
    const wanted = new Set(tokens.filter((token) => isInText || token[0] !== "l"));
    const isNote = current instanceof Element && current.matches(".note");
    for (const element of root.querySelectorAll("[data-link]")) {
      const isRelated = tokensOf(element).some((token) => wanted.has(token)) && !(isNote && element.matches(".note"));
      element.toggleAttribute("data-lit", element === current || isRelated);
    }
    const numbers = (/** @type {string} */ kind) =>
      tokens.filter((token) => token[0] === kind).map((token) => Number(token.slice(1)));
    markText(isInText ? [] : numbers("l"), numbers("s"));
  }

  /** @param {typeof current} source */
  function point(source) {
    const isSame =
      source instanceof Element || current instanceof Element
        ? source === current
        : `${subjectOf(source)}` === `${subjectOf(current)}`;
    current = source;
    if (!isSame) light();
  }

  // Agents change their states while they are pointed at.
  new MutationObserver(() => current && light()).observe(root, { subtree: true, attributeFilter: ["data-link"] });
  for (const kind of ["mouseover", "focusin"]) {
    root.addEventListener(kind, ({ target }) => {
      if (target instanceof Element && !target.closest(".cm-content")) point(target.closest("[data-link]"));
    });
  }
  root.addEventListener("mouseleave", () => point(undefined));
  return point;
}
