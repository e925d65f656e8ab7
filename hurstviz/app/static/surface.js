// The browser side of the widget: a page of named parts (HTML, controls and plots), which messages
// from Python update.
// A click in an element with data-send="name" and data-value="text" acts as a control would.

import { download, element } from "../../core/plots/static/dom.js";
import { Address } from "./address.js";
import { Controls } from "./controls.js";
import { keepFocus } from "./focus.js";
import { Markup } from "./markup.js";
import { adoptLinkedPlotly, installPlotly, library, noteSliderMoved, Plot } from "./plots.js";
import { explainTerms } from "./tips.js";

const CHUNK_SIZE = 2 ** 20; // an upload goes in pieces, well below any websocket's message limit
const PING_EVERY = 2500;
const PINGS_UNTIL_LOST = 4;
const IDLE_AFTER = 10 * 60 * 1000; // pings stop then, so that a host can reclaim an idle kernel
const FADE_AFTER = 180; // a quick answer arrives before the old results fade
const NARROW = 860; // as in surface.css

export class Page {
  constructor(/** @type {Model} */ model, /** @type {HTMLElement} */ el) {
    this.model = model;
    this.id = Math.random().toString(36).slice(2);
    this.slots = /** @type {Map<string, HTMLElement>} */ (new Map());
    this.shown = /** @type {Map<string, Shown>} */ (new Map());
    this.unsent = /** @type {Record<string, string>} */ ({});
    this.sentAt = /** @type {Map<string, number>} */ (new Map());
    this.sent = this.answered = this.unansweredPings = 0;
    this.hasWholePage = false;
    this.active = Date.now();
    this.el = el;
    this.address = model.get("addressed") ? Address.claim(this) : undefined;

    const reload = element("button", { type: "button", onclick: () => location.reload() }, "Reload");
    this.lost = element("div", { className: "hv-lost", role: "alert", hidden: true },
      "The Python process behind this page has stopped or is not answering. ", reload);
    this.root = el.appendChild(element("div", { className: "hv" }, this.lost, this.slot("root")));
    this.slot("root").textContent = "Loading…";
    this.hideOrphanedTip = explainTerms(this.root);
    this.resizes = new ResizeObserver(() => this.fit());
    this.resizes.observe(this.root);
    // JupyterLab would take the arrow keys and letters for its own commands.
    this.root.dataset.lmSuppressShortcuts = "true";
    this.root.addEventListener("keydown", (event) => event.stopPropagation());
    this.root.addEventListener("click", ({ target }) => {
      if (target instanceof HTMLLabelElement) return; // the browser repeats the click on its control
      const sender = target instanceof Element && target.closest("[data-send]");
      if (sender) this.send(sender.getAttribute("data-send") ?? "", sender.getAttribute("data-value") ?? "");
    });
    for (const type of ["pointermove", "keydown"]) {
      this.root.addEventListener(type, () => (this.active = Date.now()));
    }

    this.receive = this.receive.bind(this);
    model.on("msg:custom", this.receive);
    this.pings = setInterval(() => this.ping(), PING_EVERY);
    this.theme = new MutationObserver(() => this.shown.forEach((part) => void part.redraw?.()));
    this.theme.observe(document.body, { attributeFilter: ["data-jp-theme-light"] });
    adoptLinkedPlotly();
    this.greet();
  }

  // Adapts the layout to the widget's width, collapsing the sidebar if it is narrow. In a hidden tab
  // the widget has no width, so this waits until it has one.
  fit() {
    const side = /** @type {HTMLDetailsElement | null} */ (this.root.querySelector(".hv-side"));
    const width = this.root.clientWidth;
    if (!width) return;
    const alone = !this.el.parentElement?.closest(".jupyter-widgets");
    if (this.address && alone) document.body.classList.add("hv-whole-page");
    if (!side || this.narrow === width <= NARROW || matchMedia("print").matches) return;
    this.narrow = width <= NARROW;
    side.open = !this.narrow;
  }

  // Asks Python for the whole page, and for plotly.js if needed. The first call also sends the
  // URL's query, if this page has the address bar.
  greet() {
    // Many widgets on a page need one copy of plotly.js, but the first to ask may never get it.
    const plotly = !library.installing && Date.now() - (library.askedAt ?? 0) >= PING_EVERY;
    if (plotly) library.askedAt = Date.now();
    const query = this.address && !this.greeted ? location.search : null;
    this.greeted = true;
    this.model.send({ type: "hello", page: this.id, plotly, query });
  }

  // Checks that the kernel still answers, and shows a warning after several missed pings.
  ping() {
    if (document.hidden || Date.now() - this.active > IDLE_AFTER) return;
    if (this.unansweredPings >= PINGS_UNTIL_LOST) this.showLost();
    const answering = this.unansweredPings === 0;
    this.unansweredPings += 1;
    try {
      if (answering && this.heard && !library.installing) this.greet();
      else this.model.send({ type: "ping" });
    } catch {
      this.showLost(); // sending fails at once when the kernel is known to be dead
    }
  }

  showLost() {
    if (!this.lost.hidden) return;
    // The widgets of a notebook share one kernel, so only the first to notice says so.
    const notebook = this.root.closest(".jp-Notebook") ?? document;
    this.lost.classList.toggle("hv-echo", !!notebook.querySelector(".hv-lost:not([hidden], .hv-echo)"));
    this.lost.hidden = false;
    if (this.address) this.lost.scrollIntoView({ block: "nearest" });
  }

  // Returns the element that holds the part of this name, creating it if necessary.
  slot(/** @type {string} */ name) {
    const slot = this.slots.get(name) ?? element("div");
    slot.dataset.part = name;
    this.slots.set(name, slot);
    return slot;
  }

  receive(/** @type {Incoming} */ message, /** @type {DataView<ArrayBuffer>[]} */ buffers) {
    this.heard = true;
    this.unansweredPings = 0;
    this.lost.hidden = true;
    if (message.type === "plotly") installPlotly(buffers[0]);
    if (message.type === "parts") {
      // Updates that come before the whole page are fragments, perhaps of another series than the URL's.
      this.hasWholePage ||= message.whole_page_for === this.id;
      if (this.hasWholePage) this.patch(JSON.parse(new TextDecoder().decode(buffers[0])), message);
    }
    if (message.type === "file" && message.page === this.id) download(message.name, buffers[0]);
  }

  // Applies an update from Python: adds or replaces the given parts, and removes those that are
  // null.
  patch(/** @type {Patch} */ parts, /** @type {Header} */ { page, answers = 0, state, query, step }) {
    const restoreFocus = keepFocus(this.root);
    if (page === this.id) this.answered = Math.max(this.answered, answers);
    // When the user switches views, scroll back to the top.
    if ("views" in parts && this.shown.has("views") && this.root.getBoundingClientRect().top < 0) this.root.scrollIntoView();
    for (const [name, part] of Object.entries(parts)) {
      const Kind = part && ("figure" in part ? Plot : "controls" in part ? Controls : Markup);
      if (this.shown.get(name)?.constructor !== Kind) {
        this.shown.get(name)?.remove();
        this.shown.delete(name);
        const slot = this.slot(name);
        slot.replaceChildren();
        if (Kind) this.shown.set(name, new Kind(slot, this));
      }
      const shown = this.shown.get(name);
      if (part && shown) shown.latest = part;
      if (part) shown?.update(part);
    }
    // Controls that were used are shown again even if unchanged: Python may have refused the entry.
    for (const [part, shown] of this.shown) {
      if (part in parts || !shown.latest || !("controls" in shown.latest)) continue;
      if (shown.latest.controls.some(({ name }) => this.sentAt.has(name))) shown.update(shown.latest);
    }
    this.state = state;
    if (this.narrow === undefined) this.fit();
    restoreFocus();
    this.hideOrphanedTip();
    // Update the URL only for the latest message: an older answer would undo a press of Back.
    if (step && this.answered >= this.sent) this.address?.show(query ?? "", step);
    if (this.answered >= this.sent) this.flush();
    this.showState();
  }

  // Marks the page as outdated while it waits for Python, and fades its results after a moment.
  showState() {
    const waiting = this.answered < this.sent || Object.keys(this.unsent).length > 0;
    const state = waiting ? "outdated" : this.state;
    if (state === this.root.dataset.state) return;
    this.root.dataset.state = state;
    // A delayed CSS transition would do the same, but repaint every plot at each step of a slider.
    clearTimeout(this.fading);
    this.root.classList.remove("hv-faded");
    if (state === "outdated") this.fading = setTimeout(() => this.root.classList.add("hv-faded"), FADE_AFTER);
  }

  // Returns whether Python has yet to answer the latest change of this control.
  awaits(/** @type {string} */ name) {
    return name in this.unsent || (this.sentAt.get(name) ?? 0) > this.answered;
  }

  // Previews a slider's new value in its plots, before Python answers.
  follow(/** @type {string} */ control, /** @type {[part: string, move: Move][]} */ moves) {
    noteSliderMoved();
    for (const [part, move] of moves) this.shown.get(part)?.follow?.(control, move);
  }

  // Sends a control's value to Python. While an answer is awaited (for up to 250 ms), only the
  // latest value is kept, so that dragging a slider does not build up a queue of messages.
  send(/** @type {string} */ name, /** @type {string} */ value) {
    this.unsent[name] = value;
    if (this.answered >= this.sent || !this.flushTimer) this.flush();
    this.showState();
  }

  // Sends all unsent control values to Python in one message.
  flush() {
    clearTimeout(this.flushTimer);
    this.flushTimer = undefined;
    const values = this.unsent;
    if (!Object.keys(values).length) return;
    this.unsent = {};
    this.post({ type: "set", values });
    for (const name in values) this.sentAt.set(name, this.sent);
    this.flushTimer = setTimeout(() => this.flush(), 250);
  }

  // Sends a numbered message. Python's answer repeats the number.
  post(/** @type {Outgoing} */ message, /** @type {ArrayBuffer[]} */ buffers = []) {
    this.active = Date.now();
    this.sent += 1;
    this.model.send({ ...message, page: this.id, number: this.sent }, undefined, buffers);
    this.showState();
  }

  async upload(/** @type {File} */ file) {
    const bytes = await file.arrayBuffer();
    for (let at = 0; at < file.size || at === 0; at += CHUNK_SIZE) {
      this.post({ type: "upload", name: file.name, size: file.size, at }, [bytes.slice(at, at + CHUNK_SIZE)]);
    }
  }

  remove() {
    clearInterval(this.pings);
    this.theme.disconnect();
    this.resizes.disconnect();
    this.address?.remove();
    this.model.off("msg:custom", this.receive);
    for (const part of this.shown.values()) part.remove();
  }
}

export default {
  render(/** @type {{ model: Model, el: HTMLElement }} */ { model, el }) {
    const page = new Page(model, el);
    return () => page.remove();
  },
};
