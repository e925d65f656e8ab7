// Shows a report. The page is the dashboard's own. In place of Python, it talks to a recording of
// the answers that Python gave in advance.

import { installPlotly } from "./plots.js";
import { Page } from "./surface.js";

const bytesIn = (/** @type {Element | null} */ script) =>
  Uint8Array.from(atob(script?.textContent ?? ""), (character) => character.charCodeAt(0));

/** @returns {Promise<Sheet>} */
function unpacked(/** @type {Element} */ script) {
  return new Response(new Blob([bytesIn(script)]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

// Returns the parts of a sheet with its controls at these values.
function partsAt(/** @type {Sheet} */ sheet, /** @type {Record<string, string>} */ values) {
  const parts = { ...sheet.parts };
  for (const [control, value] of Object.entries(values)) {
    const position = sheet.positions[control]?.[value];
    if (!position) continue;
    Object.assign(parts, position.parts);
    const [name, part] = [position.control, /** @type {ControlsPart} */ (parts[position.control])];
    parts[name] = { controls: part.controls.map((spec) => /** @type {Spec} */ ({ ...spec, value })) };
    // All sliders share the table and the plot of every estimate. Each changes only its own row.
    const [before, after] = position.row ?? ["", ""];
    if (before) parts.table = { html: /** @type {MarkupPart} */ (parts.table).html.replace(before, () => after) };
    for (const [plot, { label, traces, count, layout }] of Object.entries(position.plots ?? {})) {
      const start = /** @type {PlotPart} */ (parts[plot]);
      const data = Array.from({ length: count }, (_, at) => traces[at] ?? start.figure.data[at]);
      parts[plot] = { ...start, label, figure: { data, layout: { ...start.figure.layout, ...layout } }, csv: undefined };
    }
  }
  return parts;
}

class Recording {
  constructor() {
    this.scripts = document.querySelectorAll(".hv-sheet");
    this.sheet = unpacked(this.scripts[0]);
    this.values = /** @type {Record<string, string>} */ ({});
    this.parts = /** @type {Record<string, Part>} */ ({});
    this.answered = Promise.resolve();
    this.listener = /** @type {Listener} */ (() => {});
  }

  get() {
    return false;
  }

  on(/** @type {string} */ _, /** @type {Listener} */ listener) {
    this.listener = listener;
  }

  off() {}

  // Unpacking takes time, so each message waits for the answer to the one before.
  send(/** @type {Sent} */ message) {
    this.answered = this.answered.then(() => this.answer(message));
  }

  async answer(/** @type {Sent} */ message) {
    const { page = "", number } = message;
    const reply = (/** @type {Incoming} */ header, content = "") =>
      this.listener(header, [new DataView(new TextEncoder().encode(content).buffer)]);
    if (message.type === "ping") return reply({ type: "pong" });
    if (message.type === "data") {
      return reply({ type: "file", name: message.file, page }, /** @type {PlotPart} */ (this.parts[message.part ?? ""]).csv);
    }
    if (message.type === "set") {
      const { sheet, ...values } = message.values;
      if (sheet) this.sheet = unpacked(this.scripts[Number(sheet)]);
      this.values = sheet ? {} : { ...this.values, ...values };
    }
    const [earlier, parts] = [this.parts, partsAt(await this.sheet, this.values)];
    const changed = Object.keys({ ...earlier, ...parts }).filter((name) => earlier[name] !== parts[name]);
    // CSV files are recorded only for the cutoffs at which the report starts.
    const offered = (/** @type {Part | undefined} */ part) => (part && "figure" in part ? { ...part, withoutData: !part.csv } : part);
    const patch = Object.fromEntries(changed.map((name) => [name, offered(parts[name]) ?? null]));
    this.parts = parts;
    reply({ type: "parts", state: "done", page, answers: number, whole_page_for: page }, JSON.stringify(patch));
  }
}

installPlotly(bytesIn(document.getElementById("plotly")));
new Page(new Recording(), /** @type {HTMLElement} */ (document.getElementById("report")));
