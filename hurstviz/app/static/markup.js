// A part of the page that consists of HTML. Each <div data-slot="name"> in it is a placeholder,
// which is replaced by the part of that name.

export class Markup {
  constructor(/** @type {HTMLElement} */ slot, /** @type {Page} */ page) {
    this.slot = slot;
    this.page = page;
    this.html = "";
    // Reading a scroll position forces a layout, so none is read until the user has scrolled a box.
    this.everScrolled = false;
    this.noteScroll = () => (this.everScrolled = true);
    slot.addEventListener("scroll", this.noteScroll, true);
  }

  // Replaces the HTML, keeping scroll positions and which collapsible sections are open.
  update(/** @type {MarkupPart} */ { html }) {
    if (html === this.html) return;
    this.html = html;
    const folds = () => [...this.slot.querySelectorAll("details")].filter((fold) => fold.className);
    const open = new Map(folds().map((fold) => [fold.className, fold.open]));
    const boxes = () => (this.everScrolled ? [this.slot, ...this.slot.querySelectorAll(".hv-result")] : []);
    const scrolled = new Map(boxes().map((box, at) => [at, { left: box.scrollLeft, top: box.scrollTop }]));
    this.slot.innerHTML = html;
    // Tables and code may need scrolling, so they must be focusable by keyboard.
    if (this.slot.querySelector(":scope > :is(table, pre)")) this.slot.tabIndex = 0;
    else this.slot.removeAttribute("tabindex");
    for (const fold of folds()) {
      // A card that Python fills on demand is tied to a setting, so Python says whether it is open.
      const { unfolds } = fold.dataset;
      if (!unfolds || this.page.awaits(unfolds)) fold.open = open.get(fold.className) ?? fold.open;
      let wasOpen = fold.open;
      fold.ontoggle = () => {
        if (unfolds && wasOpen !== fold.open) this.page.send(unfolds, fold.open ? "1" : "0");
        wasOpen = fold.open;
      };
    }
    for (const place of this.slot.querySelectorAll("[data-slot]")) {
      const slot = this.page.slot(place.getAttribute("data-slot") ?? "");
      slot.className = place.className;
      slot.role = place.role;
      place.replaceWith(slot);
    }
    for (const [at, box] of boxes().entries()) {
      const position = scrolled.get(at);
      if (position?.left || position?.top) box.scrollTo(position);
    }
  }

  remove() {
    this.slot.removeEventListener("scroll", this.noteScroll, true);
  }
}
