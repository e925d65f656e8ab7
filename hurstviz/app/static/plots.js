// Draws plots. plotly.js is loaded once per page, and each plot draws only its latest figure.

import { element } from "../../core/plots/static/dom.js";
import { Tools } from "../../core/plots/static/tools.js";

globalThis.hurstvizPlotly ??= /** @type {Library} */ ({});
export const library = globalThis.hurstvizPlotly;
library.ready ??= new Promise((resolve) => (library.resolve = resolve));

// Uses the plotly.js from the page's script tag, if there is one. `hurstviz serve` adds that tag,
// so that the script loads in parallel with Voilà and is cached.
export function adoptLinkedPlotly() {
  const script = document.getElementById("hurstviz-plotly");
  if (!script || library.installing) return;
  library.installing = true;
  const settle = () => {
    if (globalThis.Plotly) library.resolve(globalThis.Plotly);
    else library.installing = false; // the kernel will send it instead
  };
  if (script.dataset.finished) settle();
  else for (const type of ["load", "error"]) script.addEventListener(type, settle);
}

// Unpacks and runs the gzipped plotly.js that the kernel has sent.
export async function installPlotly(/** @type {BlobPart} */ gzipped) {
  if (library.installing) return;
  library.installing = true;
  const stream = new Blob([gzipped]).stream().pipeThrough(new DecompressionStream("gzip"));
  const source = await new Response(stream).text();
  const module = { exports: /** @type {PlotlyApi} */ ({}) };
  // Given its own `module` and no `define`, the bundle stays clear of a page's RequireJS.
  new Function("module", "exports", "define", source)(module, module.exports, undefined);
  library.resolve("react" in module.exports ? module.exports : globalThis.Plotly);
}

const waiting = /** @type {Set<Plot>} */ (new Set());
let drawing = false;
const DRAG_PAUSE = 120; // slider moves less than this many milliseconds apart count as a drag
const slider = { movedAt: -Infinity, dragging: false, restUntil: 0 };

// plotly blocks the page while it draws. During a drag, each drawing is followed by a rest this
// many times as long, in which the fitted line can follow the hand without delay.
const REST_PER_DRAWING = 3;

const isDragging = () => slider.dragging && performance.now() - slider.movedAt < DRAG_PAUSE;
const nextPaint = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));

// Draws the queued plots in order of priority. Fully visible plots are drawn together and painted
// once. To stay responsive, it yields a frame to the browser before each other plot, after 80 ms
// of drawing, and before every plot while a slider is dragged.
async function drawWaiting() {
  if (drawing) return;
  drawing = true;
  const Plotly = await library.ready;
  let since = performance.now();
  const next = () => [...waiting].sort((a, b) => b.priority - a.priority)[0];
  while (waiting.size) {
    if (isDragging() || next().inView < 0.9 || performance.now() - since > 80) {
      do await nextPaint();
      while (isDragging() && performance.now() < slider.restUntil);
      since = performance.now();
    }
    const plot = next();
    const began = performance.now();
    waiting.delete(plot);
    await plot?.draw(Plotly).catch((error) => plot.fail(error));
    slider.restUntil = performance.now() + REST_PER_DRAWING * (performance.now() - began);
  }
  drawing = false;
}

// Letting go of a slider ends the drag at once, so that the remaining plots need not wait.
addEventListener("pointerup", () => (slider.dragging = false));

// Records that a slider has moved, so that a drag can be told from a single change.
export function noteSliderMoved() {
  slider.dragging = performance.now() - slider.movedAt < DRAG_PAUSE;
  slider.movedAt = performance.now();
}

export class Plot {
  constructor(/** @type {HTMLElement} */ slot, /** @type {Page} */ page) {
    this.slot = slot;
    this.page = page;
    this.canvas = slot.appendChild(element("div", { className: "hv-canvas", role: "img" }));
    this.tools = new Tools(this.canvas, {
      plotly: library.ready,
      redraw: () => this.redraw(),
      saveData: (file) => page.model.send({ type: "data", part: slot.dataset.part, file, page: page.id }),
      zoomed: (zooming, ranges) => {
        for (const linked of this.linkedPlots) linked.tools.show(zooming, ranges);
      },
    });
    this.outdated = false;
    this.inView = 0;
    this.resizes = new ResizeObserver(() => {
      const size = `${this.canvas.clientWidth}×${this.canvas.clientHeight}`;
      if (size !== this.size && !matchMedia("print").matches) this.redraw();
    });
    this.resizes.observe(this.canvas);
    this.visibility = new IntersectionObserver((entries) => {
      this.inView = entries[entries.length - 1].intersectionRatio;
      if (this.inView && this.outdated) this.redraw();
    }, { threshold: [0, 0.01, 0.9] });
    this.visibility.observe(this.canvas);
  }

  // The other plots over the same stretch of time, which zoom together with this one.
  /** @returns {Plot[]} */
  get linkedPlots() {
    const span = (/** @type {Plot} */ plot) => plot.part?.figure.layout.meta?.time;
    const plots = [...this.page.shown.values()].filter((part) => part instanceof Plot);
    return plots.filter((plot) => plot !== this && span(plot) === span(this));
  }

  // Queued plots with a higher priority are drawn first. During a drag all visible plots have the
  // same, so that they take turns. Otherwise the most urgent one would be the only one to change.
  get priority() {
    if (isDragging()) return this.inView > 0 ? 1 : 0;
    return this.inView < 0.9 ? this.inView : this.part?.urgent ? 2 : 1;
  }

  // Previews a control's new value at once, by calling `move` on the drawn plot. The preview is
  // repeated after each redraw until Python has answered, so that a late answer cannot undo it.
  follow(/** @type {string} */ control, /** @type {Move} */ move) {
    this.following = { control, move };
    this.applyPreview();
  }

  applyPreview() {
    if (this.following && this.layout) this.following.move(this.canvas, /** @type {FixedLayout} */ (this.layout));
  }

  update(/** @type {PlotPart} */ part) {
    if (this.following && !this.page.awaits(this.following.control)) this.following = undefined;
    this.part = part;
    this.canvas.ariaLabel = part.label;
    this.tools.update(part);
    const { height } = part.figure.layout;
    this.slot.style.setProperty("--height", height ? `${height}px` : "");
    this.redraw();
  }

  // Queues the plot for drawing. An off-screen plot waits until updates pause, so that visible
  // plots stay responsive during a drag.
  redraw() {
    this.outdated = true;
    this.canvas.dataset.drawn = "false";
    clearTimeout(this.pause);
    const enqueue = () => waiting.add(this) && drawWaiting();
    if (this.inView) enqueue();
    else this.pause = setTimeout(enqueue, 400);
  }

  async draw(/** @type {PlotlyApi} */ Plotly) {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (!width || !height || !this.part) return;
    this.size = `${width}×${height}`;
    this.outdated = false;
    const { data, layout } = this.tools.figure();
    const font = { ...layout.font, color: getComputedStyle(this.canvas).color };
    const config = { displayModeBar: false, showTips: false, doubleClick: false };
    // A trace without a uid would inherit that of the trace drawn in its place before. It could thus
    // take the uid by which a slider finds the fitted line.
    const traces = data.map((trace, position) => ({ uid: `at${position}`, ...trace }));
    const drawn = await Plotly.react(this.canvas, traces, { ...layout, font, width, height }, config);
    this.layout = layout;
    this.applyPreview();
    if (!this.listening) this.listen(drawn);
    this.tools.drawn(width, height);
    this.canvas.dataset.drawn = String(!this.outdated);
  }

  // Sends range selections and clicks on the plot to Python.
  listen(/** @type {Drawn} */ drawn) {
    this.listening = true;
    this.tools.listen(drawn);
    drawn.on("plotly_selected", (event) => {
      if (!event?.range || !this.part?.select) return;
      this.page.send(this.part.select, event.range.x.join("|"));
      this.redraw(); // clears the selection box, which would otherwise fire again at the next redraw
    });
    drawn.on("plotly_click", ({ points }) => {
      if (this.part?.click) this.page.send(this.part.click, String(points[0].x));
    });
  }

  fail(/** @type {Error} */ error) {
    console.error(error);
    this.canvas.textContent = `This plot could not be drawn: ${error.message}`;
  }

  remove() {
    clearTimeout(this.pause);
    this.slot.style.removeProperty("--height");
    this.resizes.disconnect();
    this.visibility.disconnect();
    waiting.delete(this);
    library.ready.then((Plotly) => Plotly.purge(this.canvas));
  }
}
