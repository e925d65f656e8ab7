// Exports a figure as a self-contained SVG or PNG image: dark on white, with a title and a legend.

const WIDTH = 800;
const HEIGHT = 460;
const SCALE = 4; // 3,200 pixels across, which prints at 400 dots per inch
const LARGEST_CANVAS = 16000;

// Wraps text into lines of about `most` characters, since Plotly does not wrap, and escapes what
// Plotly would read as tags, entities or $…$ formulas.
function lines(/** @type {string} */ text, /** @type {number} */ most) {
  const wrapped = text.match(new RegExp(`\\S.{0,${most}}(?=\\s|$)|\\S{1,${most}}`, "gu")) ?? [];
  return wrapped.map((line) => line.replace(/[&<>$]/g, (sign) => `&#${sign.charCodeAt(0)};`));
}

// Returns a copy of the figure styled for export, with its label and caption as the title.
function titled(/** @type {Titled} */ { figure, label, caption = "" }) {
  const { data, layout } = structuredClone(figure);
  const heading = [
    ...lines(label, 70).map((line) => `<b>${line}</b>`),
    ...lines(caption, 95).map((line) => `<span style="font-size:13px">${line}</span>`),
  ];
  const room = 20 + 22 * heading.length;
  const lacksLegend = data.length > 1 && !layout.showlegend;
  const legend = { orientation: "h", x: 0, y: 0, yref: "container", yanchor: "bottom" };
  return {
    data,
    layout: {
      ...layout,
      ...(label.includes("H =") && { annotations: [] }), // the title already gives H
      ...(lacksLegend && { showlegend: true, legend }),
      title: { text: heading.join("<br>"), x: 0.02, y: 1, yanchor: "top", pad: { t: 28 }, font: { size: 16 } },
      margin: { l: (layout.margin?.l ?? 70) + 10, r: 28, t: (layout.margin?.t ?? 30) + room, b: lacksLegend ? 96 : 54 },
      font: { ...layout.font, color: "#1c2733" },
      paper_bgcolor: "#fff",
      plot_bgcolor: "#fff",
      height: Math.max(HEIGHT, layout.height ?? 0) + room,
    },
  };
}

// Returns the content of the image file: text for "svg", and bytes for "png".
export async function image(/** @type {PlotlyApi} */ Plotly, /** @type {Titled} */ plot, /** @type {string} */ format) {
  const figure = titled(plot);
  const { height } = figure.layout;
  const scale = format === "png" ? Math.min(SCALE, LARGEST_CANVAS / height) : 1;
  const content = await Plotly.toImage(figure, { format, width: WIDTH, height, scale, imageDataOnly: true });
  // A name may hold control characters, which XML forbids.
  return format === "svg" ? content.replace(/[\p{Cc}\uFFFE\uFFFF]/gu, " ") : Uint8Array.from(atob(content), (byte) => byte.charCodeAt(0));
}
