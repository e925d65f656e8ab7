// Updates the fitted line, its label of H and the cutoff marker while a cutoff slider is dragged.
// Python has computed each position in advance. This code only moves SVG elements that plotly has
// already drawn, which takes no measurable time. Python's answer then redraws the plots in full.

// Converts a value on an axis to pixels from the left or the top of the plotting area.
function pixel(/** @type {Axis} */ axis, /** @type {number} */ value, /** @type {number} */ size, downwards = false) {
  const [first, last] = axis.range;
  const share = ((axis.type === "log" ? Math.log10(value) : value) - first) / (last - first);
  return size * (downwards ? 1 - share : share);
}

// Returns a function that converts a data point to SVG coordinates, "x,y".
// The plot must have fixed margins and axis ranges.
function toSvgCoordinates(/** @type {HTMLElement} */ canvas, /** @type {FixedLayout} */ { margin, xaxis, yaxis }) {
  const width = canvas.clientWidth - margin.l - margin.r;
  const height = canvas.clientHeight - margin.t - margin.b;
  return (/** @type {number} */ x, /** @type {number} */ y) => `${pixel(xaxis, x, width)},${pixel(yaxis, y, height, true)}`;
}

// Returns the name of each plot to update for this cutoff, with the function that updates it.
/** @returns {[part: string, move: Move][]} */
export function movesFor(/** @type {Follows} */ { line, marker, stops }, /** @type {string} */ cutoff) {
  const stop = stops[cutoff];
  if (!stop) return [];
  /** @type {Move} */
  const moveLine = (canvas, layout) => {
    const place = toSvgCoordinates(canvas, layout);
    const ends = stop.x.map((x, at) => place(x, stop.y[at]));
    canvas.querySelector(`.trace${line[1]} .js-line`)?.setAttribute("d", `M${ends.join("L")}`);
    const label = [...canvas.querySelectorAll(".annotation-text tspan")].at(-1);
    if (label?.textContent) label.textContent = label.textContent.replace(/H = \S+/, `H = ${stop.text}`);
  };
  /** @type {Move} */
  const moveMarker = (canvas, layout) => {
    const place = toSvgCoordinates(canvas, layout)(Number(cutoff), stop.h);
    canvas.querySelector(`.trace${marker[1]} .point`)?.setAttribute("transform", `translate(${place})`);
  };
  return [[line[0], moveLine], [marker[0], moveMarker]];
}
