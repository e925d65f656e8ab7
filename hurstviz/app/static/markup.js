// A part made of HTML. Each <div data-slot="name"> in it gives way to the part of that name.

export class Markup {
  constructor(/** @type {HTMLElement} */ slot, /** @type {Page} */ page) {
    this.slot = slot;
    this.page = page;
    this.html = "";
    // Asking how far a box is scrolled lays the page out, so that waits until one has been.
    this.everScrolled = false;
    this.noteScroll = () => (this.everScrolled = true);
    slot.addEventListener("scroll", this.noteScroll, true);
  }

  update(/** @type {MarkupPart} */ { html }) {
    if (html === this.html) return;
    this.html = html;
    const folds = () => [...this.slot.querySelectorAll("details")].filter((one) => one.className);
    const open = new Map(folds().map((one) => [one.className, one.open]));
    const boxes = () => (this.everScrolled ? [this.slot, ...this.slot.querySelectorAll(".hv-result")] : []);
    const scrolled = new Map(boxes().map((box, at) => [at, { left: box.scrollLeft, top: box.scrollTop }]));
    this.slot.innerHTML = html;
    // What may have to scroll must be within the keyboard's reach.
    if (this.slot.querySelector(":scope > :is(table, pre)")) this.slot.tabIndex = 0;
    else this.slot.removeAttribute("tabindex");
    for (const fold of folds()) {
      // One that Python must fill is a setting, and Python says whether it is open.
      const { unfolds } = fold.dataset;
      if (!unfolds || this.page.awaits(unfolds)) fold.open = open.get(fold.className) ?? fold.open;
      let known = fold.open;
      fold.ontoggle = () => {
        if (unfolds && known !== fold.open) this.page.send(unfolds, fold.open ? "1" : "0");
        known = fold.open;
      };
    }
    for (const place of this.slot.querySelectorAll("[data-slot]")) {
      const slot = this.page.slot(place.getAttribute("data-slot") ?? "");
      slot.className = place.className;
      slot.role = place.role;
      place.replaceWith(slot);
    }
    for (const [at, box] of boxes().entries()) {
      const was = scrolled.get(at);
      if (was?.left || was?.top) box.scrollTo(was);
    }
  }

  remove() {
    this.slot.removeEventListener("scroll", this.noteScroll, true);
  }
}
