// Every chart of every page: one pair of axes, and bars for the cells of a table.

/**
 * Returns a chart's element, and the function `x` that places a value across it.
 *
 * `across` and `up` are axes: { low, high, ticks }, where a tick is [value, label].
 * `marks(x, y)` returns the shapes to draw between them.
 */
function chart({ title, plot, across, up }, marks) {
  const { width, height, left, right, top, bottom } = plot;
  const share = (value, { low, high }) => (high > low ? (value - low) / (high - low) : 0.5);
  const x = (value) => left + (right - left) * share(value, across);
  const y = (value) => bottom - (bottom - top) * share(value, up);
  const element = svg(
    "svg",
    { class: "chart", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": title },
    up.ticks.map(([value, label]) => [
      svg("line", { class: "grid", x1: left, x2: right, y1: y(value), y2: y(value) }),
      svg("text", { x: left - 5, y: y(value) + 3.5, "text-anchor": "end" }, label),
    ]),
    across.ticks
      .filter(([value]) => x(value) < width - 20)
      .map(([value, label]) => svg("text", { x: x(value), y: bottom + 15, "text-anchor": "middle" }, label)),
    marks(x, y),
  );
  return { element, x };
}

/** Returns an axis of round numbers around the values. Differences too small to print stay too small to see. */
function roundAxis(values) {
  const [least, most] = [smallest(values), largest(values)];
  const size = Math.max(Math.abs(least), Math.abs(most));
  const span = size < 1e-6 ? 1 : Math.max(most - least, 0.002 * size);
  const step = roundDown(span / 2);
  const first = Math.floor(least / step);
  const last = Math.max(Math.ceil(most / step), first + 2);
  const digits = Math.max(0, -Math.floor(Math.log10(step) + 1e-6));
  const label = new Intl.NumberFormat("en", { minimumFractionDigits: digits }).format;
  const ticks = Array.from({ length: last - first + 1 }, (_, i) => step * (first + i));
  return { low: ticks[0], high: ticks.at(-1), ticks: ticks.map((tick) => [tick, label(tick)]) };
}

/** Returns a bar for each value, to either side of zero. All have one scale, which spans `least` or more. */
function bars(values, least, isCost) {
  const low = smallest([0, ...values]);
  const span = Math.max(largest(values, 0) - low, least) || 1;
  const percent = (length) => `${((100 * length) / span).toFixed(1)}%`;
  return values.map((value) => {
    const side = value < 0 === isCost ? "less" : "more";
    const extent = { x: percent(Math.min(value, 0) - low), width: percent(Math.abs(value)), height: "100%" };
    return svg(
      "svg",
      { "aria-hidden": "true" },
      svg("rect", { class: side, ...extent }),
      svg("line", { x1: percent(-low), x2: percent(-low), y2: "100%" }),
    );
  });
}
