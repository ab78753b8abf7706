// What a link or an element points at: tabs, and a step of the counterexample.

/**
 * Whatever is not understood is left out, so that the protocol still opens.
 * @param {(name: string) => string | null} read gives a parameter or an attribute
 */
export function readView(read) {
  const step = Number.parseInt(read("step") ?? "", 10);
  return { tabs: read("tab")?.match(/[a-z]+/g) ?? [], step: step > 0 ? Math.min(step, 2 ** 31) : 0 };
}

/**
 * @param {string | URL} address
 * @param {string} view a query such as `tab=simulate&step=2`
 */
export function withView(address, view) {
  const url = new URL(address);
  const others = url.search
    .slice(1)
    .split("&")
    .filter((part) => !/^(tab|step)=/.test(part));
  url.search = [...others, view].filter(Boolean).join("&");
  return url;
}
