// The keyboard keeps its place while parts are replaced.

const STOPS = "a[href], button, input, select, textarea, summary, [tabindex]";

function stops(/** @type {Element} */ within) {
  return /** @type {HTMLElement[]} */ ([...within.querySelectorAll(STOPS)]);
}

// Call the result after the change. The focus goes to the element's successor in its part if it has
// one, and else to the nearest stop that is left.
export function keepFocus(/** @type {HTMLElement} */ root) {
  const focused = /** @type {HTMLElement} */ (document.activeElement);
  if (!root.contains(focused)) return () => {};
  const part = focused.closest("[data-part]") ?? root;
  const [all, inPart] = [stops(root), stops(part).indexOf(focused)];
  return () => {
    if (document.activeElement === focused) return;
    const at = all.indexOf(focused);
    const twin = stops(part).find((one) => one.className === focused.className && one.textContent === focused.textContent);
    for (const next of [focused, twin, stops(part)[inPart], ...all.slice(0, at).reverse(), ...all.slice(at)]) {
      next?.focus({ preventScroll: true });
      if (next && document.activeElement === next) return;
    }
  };
}
