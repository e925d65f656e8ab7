// The address bar follows the page. A new step, as Python counts them, is a new entry of the history.

export class Address {
  // Of several dashboards on a page only the first has it. In JupyterLab it belongs to the lab.
  static claim(/** @type {Page} */ page) {
    if (document.body.dataset.voila === undefined || globalThis.hurstvizAddress) return undefined;
    globalThis.hurstvizAddress = new Address(page);
    return globalThis.hurstvizAddress;
  }

  constructor(/** @type {Page} */ page) {
    this.page = page;
    this.return = () => {
      this.forget();
      page.unsent = {};
      page.post({ type: "return", step: history.state?.step ?? "", query: location.search });
    };
    addEventListener("popstate", this.return);
  }

  for(/** @type {string} */ query) {
    return location.origin + location.pathname + (query ? `?${query}` : "");
  }

  show(/** @type {string} */ query, /** @type {string} */ step) {
    const known = history.state?.step;
    if (known && known !== step && this.page.sent) {
      this.pending?.();
      this.forget();
      history.pushState({ step }, "", this.for(query));
      return;
    }
    this.forget();
    this.pending = () => history.replaceState({ step }, "", this.for(query));
    if (known === step) this.timer = setTimeout(this.pending, 200); // browsers limit how often it may change
    else this.pending();
  }

  forget() {
    clearTimeout(this.timer);
    this.pending = undefined;
  }

  remove() {
    this.forget();
    removeEventListener("popstate", this.return);
    globalThis.hurstvizAddress = undefined;
  }
}
