// Preserves the keyboard focus while the page's content is replaced.

const FOCUSABLE = "a[href], button, input, select, textarea, summary, [tabindex]";

function focusableIn(/** @type {Element} */ within) {
  return /** @type {HTMLElement[]} */ ([...within.querySelectorAll(FOCUSABLE)]);
}

// Notes which element has the focus, and returns a function that restores it after an update.
// If the element is gone, the focus goes to its replacement in the same part of the page, or else
// to the nearest focusable element that is left.
export function keepFocus(/** @type {HTMLElement} */ root) {
  const focused = /** @type {HTMLElement} */ (document.activeElement);
  if (!root.contains(focused)) return () => {};
  const part = focused.closest("[data-part]") ?? root;
  const [all, inPart] = [focusableIn(root), focusableIn(part).indexOf(focused)];
  return () => {
    if (document.activeElement === focused) return;
    const at = all.indexOf(focused);
    const replacement = focusableIn(part).find((node) => node.className === focused.className && node.textContent === focused.textContent);
    for (const next of [focused, replacement, focusableIn(part)[inPart], ...all.slice(0, at).reverse(), ...all.slice(at)]) {
      next?.focus({ preventScroll: true });
      if (!next || document.activeElement !== next) continue;
      // The user did not ask about a mere neighbour, so its tooltip must not cover the new content.
      if (next !== focused && next !== replacement) root.dispatchEvent(new Event("hv-refocused"));
      return;
    }
  };
}
