// Adds the bars and the curves to a study's page, whose text and tables need no script.

const CURVE = { width: 440, height: 250, left: 62, right: 412, top: 24, bottom: 204 };
const LETTER_WIDTH = 7;
const LINE_HEIGHT = 14;

/** Returns a line through the runs of a sweep. Their labels are the x axis, unless x is itself a result. */
function curveChart({ title, x_title, dots, is_measured }) {
  const xs = dots.map((dot) => dot.x);
  const across = is_measured ? roundAxis(xs) : { low: smallest(xs), high: largest(xs), ticks: [] };
  const up = roundAxis(dots.map((dot) => dot.y));
  const centred = (x, y, text) => svg("text", { x, y, "text-anchor": "middle" }, text);
  const placed = [];

  function labelIfRoom(text, wanted, y) {
    const half = (LETTER_WIDTH * text.length) / 2;
    const x = clamp(wanted, half, CURVE.width - half);
    const overlaps = (other) => Math.abs(x - other.x) <= half + other.half && Math.abs(y - other.y) <= LINE_HEIGHT;
    if (placed.some(overlaps)) return null;
    placed.push({ x, y, half });
    return centred(x, y, text);
  }

  return chart({ title, plot: CURVE, across, up }, (x, y) => [
    centred((CURVE.left + CURVE.right) / 2, CURVE.height - 8, x_title),
    svg("polyline", { points: dots.map((dot) => `${x(dot.x)},${y(dot.y)}`).join(" ") }),
    dots.map((dot) => [
      svg("circle", { class: "less", cx: x(dot.x), cy: y(dot.y), r: 4 }, svg("title", {}, dot.tip)),
      labelIfRoom(dot.label, x(dot.x), is_measured ? y(dot.y) - 9 : CURVE.bottom + 15),
    ]),
  ]).element;
}

const { curves, scales } = JSON.parse(byId("data").textContent);
curves.forEach((curve, index) => byId(`curve-${index}`).append(curveChart(curve)));
scales.forEach(({ values, least, is_cost }, index) => {
  const cells = document.querySelectorAll(`[data-scale="${index}"]`);
  bars(values, least, is_cost).forEach((bar, row) => cells[row].append(bar));
});
