// Tooltips. An element's data-tip text is shown on hover, on a tap, and on keyboard focus.

import { element } from "../../core/plots/static/dom.js";

// Enables tooltips within `root`. Returns a function to call after each update, which hides the
// tooltip if its element has been removed.
export function explainTerms(/** @type {HTMLElement} */ root) {
  const tip = root.appendChild(element("div", { className: "hv-tip", role: "tooltip", hidden: true }));
  let /** @type {Element | null | undefined} */ explained;
  const show = (/** @type {Element | null | undefined} */ term, /** @type {Element | null | undefined} */ anchor = term) => {
    explained = term;
    tip.textContent = term?.getAttribute("data-tip") ?? "";
    tip.hidden = !tip.textContent;
    if (!anchor || tip.hidden) return;
    const [frame, place] = [root.getBoundingClientRect(), anchor.getBoundingClientRect()];
    tip.style.left = "0";
    const { offsetWidth: width, offsetHeight: height } = tip;
    const fitsBelow = place.bottom + height + 8 < Math.min(innerHeight, frame.bottom);
    tip.style.left = `${Math.max(4, Math.min(place.left - frame.left, frame.width - width - 4))}px`;
    tip.style.top = `${(fitsBelow ? place.bottom + 4 : place.top - height - 4) - frame.top}px`;
  };
  const termAt = (/** @type {Event} */ { target }) => /** @type {Element} */ (target).closest("[data-tip]");

  root.addEventListener("pointerover", (event) => {
    if (event.pointerType === "mouse" && event.target !== tip && !event.buttons) show(termAt(event));
  });
  root.addEventListener("click", (event) => {
    const term = termAt(event);
    if (term?.closest("label")) event.preventDefault(); // asking for help must not toggle the control
    if (!term?.closest("button")) show(term);
  });
  root.addEventListener("focusin", (event) => {
    const target = /** @type {Element} */ (event.target);
    const control = target.closest(".hv-control");
    if (target.matches(":focus-visible")) show(termAt(event) ?? control?.querySelector("[data-tip]"), control ?? target);
  });
  root.addEventListener("keydown", ({ key }) => key === "Escape" && show(null));
  for (const type of ["focusout", "input", "mouseleave", "hv-refocused"]) root.addEventListener(type, () => show(null));
  return () => explained && !explained.isConnected && show(null);
}
