// Keeps the URL in the address bar in step with the dashboard's settings. Python sends a step id
// with each update, and a new id makes a new entry in the browser's history.

export class Address {
  // Gives the address bar to the first dashboard on a Voilà page. Any other gets undefined, as does
  // a dashboard in JupyterLab, which uses the address bar itself.
  static claim(/** @type {Page} */ page) {
    if (document.body.dataset.voila === undefined || globalThis.hurstvizAddress) return undefined;
    globalThis.hurstvizAddress = new Address(page);
    return globalThis.hurstvizAddress;
  }

  constructor(/** @type {Page} */ page) {
    this.page = page;
    // On Back or Forward, drop unsent changes and ask Python for the state of that entry.
    this.return = () => {
      this.forget();
      page.unsent = {};
      page.post({ type: "return", step: history.state?.step ?? "", query: location.search });
    };
    addEventListener("popstate", this.return);
  }

  // Returns the page's full URL with this query string.
  for(/** @type {string} */ query) {
    return location.origin + location.pathname + (query ? `?${query}` : "");
  }

  // Puts the query in the address bar: as a new history entry if the user has caused a new step,
  // and otherwise in place of the current entry.
  show(/** @type {string} */ query, /** @type {string} */ step) {
    const currentStep = history.state?.step;
    if (currentStep && currentStep !== step && this.page.sent) {
      this.pending?.();
      this.forget();
      history.pushState({ step }, "", this.for(query));
      return;
    }
    this.forget();
    this.pending = () => history.replaceState({ step }, "", this.for(query));
    if (currentStep === step) this.timer = setTimeout(this.pending, 200); // browsers limit how often the URL may change
    else this.pending();
  }

  // Cancels a delayed update of the address bar.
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
