// While a cutoff slider is dragged, its fitted line, its H and its marker follow at once.
// Python has worked out every stop in advance. This only moves what plotly has already drawn,
// which takes no measurable time, and Python's answer then redraws the plots in full.

// Where a value lies, in pixels from the left or the top of the plot's area.
function pixel(/** @type {Axis} */ axis, /** @type {number} */ value, /** @type {number} */ size, downwards = false) {
  const [first, last] = axis.range;
  const share = ((axis.type === "log" ? Math.log10(value) : value) - first) / (last - first);
  return size * (downwards ? 1 - share : share);
}

// A function from a point of the data to its place in this plot, whose margins and ranges are fixed.
function placing(/** @type {HTMLElement} */ canvas, /** @type {FixedLayout} */ { margin, xaxis, yaxis }) {
  const width = canvas.clientWidth - margin.l - margin.r;
  const height = canvas.clientHeight - margin.t - margin.b;
  return (/** @type {number} */ x, /** @type {number} */ y) => `${pixel(xaxis, x, width)},${pixel(yaxis, y, height, true)}`;
}

/** @returns {[part: string, move: Move][]} */
export function movesFor(/** @type {Follows} */ { line, marker, stops }, /** @type {string} */ cutoff) {
  const stop = stops[cutoff];
  if (!stop) return [];
  /** @type {Move} */
  const moveLine = (canvas, layout) => {
    const place = placing(canvas, layout);
    const ends = stop.x.map((x, at) => place(x, stop.y[at]));
    canvas.querySelector(`.trace${line[1]} .js-line`)?.setAttribute("d", `M${ends.join("L")}`);
    const label = [...canvas.querySelectorAll(".annotation-text tspan")].at(-1);
    if (label?.textContent) label.textContent = label.textContent.replace(/H = \S+/, `H = ${stop.text}`);
  };
  /** @type {Move} */
  const moveMarker = (canvas, layout) => {
    const place = placing(canvas, layout)(Number(cutoff), stop.h);
    canvas.querySelector(`.trace${marker[1]} .point`)?.setAttribute("transform", `translate(${place})`);
  };
  return [[line[0], moveLine], [marker[0], moveMarker]];
}
