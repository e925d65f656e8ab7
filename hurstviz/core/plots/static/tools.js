// The toolbar in the corner of a plot. It has a menu to save the plot,
// and a zoom button if the plot has a time axis.

import { download, element } from "./dom.js";
import { image } from "./images.js";

function icon(/** @type {string} */ path) {
  const node = element("span", { ariaHidden: "true" });
  node.innerHTML = `<svg viewBox="0 0 16 16"><path d="${path}"/></svg>`;
  return node;
}

// The notice shown while zooming into a line that was downsampled for display.
const THINNED = {
  text: "highs and lows only", showarrow: false, xref: "paper", yref: "paper", x: 0, y: 1, xanchor: "left",
};

export class Tools {
  constructor(/** @type {HTMLElement} */ canvas, /** @type {ToolHost} */ host) {
    this.canvas = canvas;
    this.host = host;
    this.zooming = false;
    this.ranges = /** @type {Ranges} */ ({});
    this.zoom = element("button", { type: "button", onclick: () => this.toggle() },
      icon("M7 2a5 5 0 1 0 0 10A5 5 0 0 0 7 2M11 11l4 4M5 7h4M7 5v4"), element("b", {}, "Drag to zoom · Reset"));
    this.opener = element("summary", {}, icon("M8 2v8M4.5 7 8 10.5 11.5 7M2.5 14h11"));
    const formats = [["svg", "SVG"], ["png", "PNG for print"], ["csv", "Data as CSV"]].map(([format, text]) =>
      element("button", { type: "button", onclick: () => this.save(format) }, text));
    this.dataButton = formats[2];
    const menu = element("details", {}, this.opener, element("div", {}, ...formats));
    this.menu = menu;
    menu.addEventListener("keydown", ({ key }) => key === "Escape" && this.close());
    // Safari does not focus a clicked button, so close the menu only if another element gets the focus.
    menu.addEventListener("focusout", ({ relatedTarget: next }) => {
      if (next instanceof Node && !menu.contains(next)) menu.open = false;
    });
    canvas.addEventListener("pointerdown", () => (menu.open = false));
    // Unless zooming, hide touches from Plotly, which would treat a scroll as a drag. Taps still arrive as clicks.
    canvas.addEventListener("touchstart", (event) => this.zooming || event.stopPropagation(), {
      capture: true, passive: true,
    });
    canvas.after(element("div", { className: "hv-tools" }, this.zoom, menu));
  }

  update(/** @type {Titled} */ plot) {
    const span = plot.figure.layout.meta?.time;
    if (span !== this.plot?.figure.layout.meta?.time) [this.zooming, this.ranges] = [false, {}];
    this.plot = plot;
    this.zoom.hidden = !span;
    this.dataButton.hidden = plot.withoutData ?? false;
    this.zoom.ariaPressed = String(this.zooming);
    this.zoom.ariaLabel = this.zoom.title = `Zoom: ${plot.label}`;
    this.opener.ariaLabel = this.opener.title = `Save: ${plot.label}`;
  }

  toggle() {
    this.show(!this.zooming, {});
    this.host.zoomed?.(this.zooming, {});
  }

  show(/** @type {boolean} */ zooming, /** @type {Ranges} */ ranges) {
    [this.zooming, this.ranges] = [zooming, ranges];
    this.zoom.ariaPressed = String(zooming);
    this.host.redraw();
  }

  listen(/** @type {Drawn} */ drawn) {
    drawn.on("plotly_relayout", (change) => {
      const ranges = { ...this.ranges };
      for (const axis of /** @type {const} */ (["xaxis", "yaxis"])) {
        const ends = [0, 1].map((end) => change[`${axis}.range[${end}]`]);
        if (ends[0] !== undefined && ends[1] !== undefined) ranges[axis] = ends;
      }
      if (!this.zooming) return;
      this.show(true, ranges);
      this.host.zoomed?.(true, { xaxis: ranges.xaxis });
    });
  }

  // Returns a copy of the figure with the current zoom applied to its axes.
  figure() {
    const figure = structuredClone(/** @type {Titled} */ (this.plot).figure);
    const { data, layout } = figure;
    if (!this.zooming) return figure;
    layout.dragmode = "zoom";
    for (const axis of /** @type {const} */ (["xaxis", "yaxis"])) {
      const range = this.ranges[axis];
      layout[axis] = { ...layout[axis], fixedrange: false, ...(range && { range: [...range] }) };
    }
    if (data.some((trace) => trace.meta === "thinned")) layout.annotations = [...(layout.annotations ?? []), THINNED];
    return figure;
  }

  // Called after each drawing. Sets a viewBox so that the plot can shrink to fit a printed page,
  // since plots are not redrawn for printing.
  drawn(/** @type {number} */ width, /** @type {number} */ height) {
    for (const svg of this.canvas.querySelectorAll(".main-svg")) svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    this.canvas.style.setProperty("--shape", `${width} / ${height}`);
  }

  close() {
    this.menu.open = false;
    this.opener.focus();
  }

  async save(/** @type {string} */ format) {
    this.close();
    if (!this.plot) return;
    const file = `${this.plot.file}.${format}`;
    if (format === "csv") this.host.saveData(file);
    else download(file, await image(await this.host.plotly, { ...this.plot, figure: this.figure() }, format));
  }
}
