// Draws the plots of an HTML report. Each .hv-plot element holds its figure as JSON.

import { download, element } from "./dom.js";
import { Tools } from "./tools.js";

for (const slot of document.querySelectorAll(".hv-plot")) {
  const plot = /** @type {Titled & { csv: string }} */ (JSON.parse(slot.textContent));
  const canvas = slot.appendChild(element("div", { className: "hv-canvas", role: "img", ariaLabel: plot.label }));
  let listening = false;
  const redraw = async () => {
    const { clientWidth: width, clientHeight: height } = canvas;
    const { data, layout } = tools.figure();
    const config = { displayModeBar: false, showTips: false, doubleClick: false };
    const drawn = await globalThis.Plotly.react(canvas, data, { ...layout, width, height }, config);
    if (!listening) tools.listen(drawn);
    listening = true;
    tools.drawn(width, height);
  };
  const tools = new Tools(canvas, { plotly: globalThis.Plotly, redraw, saveData: (file) => download(file, plot.csv) });
  tools.update(plot);
  new ResizeObserver(() => matchMedia("print").matches || redraw()).observe(canvas);
}
