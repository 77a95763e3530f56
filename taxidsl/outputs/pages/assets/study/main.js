// Adds the bars and the curves to a study's page, whose text and tables need no script.

const CURVE = { width: 440, height: 250, left: 62, right: 412, top: 24, bottom: 204 };
const LETTER_WIDTH = 8;
const LINE_HEIGHT = 14;

/** Returns a line through the runs of a sweep. Their labels are the x axis, unless x is itself a result. */
function curveChart({ title, x_title, dots, levels, least_x, least_y }) {
  const [xs, is_measured] = [dots.map((dot) => dot.x), least_x !== null];
  const across = is_measured ? roundAxis([0, least_x, ...xs]) : { low: smallest(xs), high: largest(xs), ticks: [] };
  const up = roundAxis([0, least_y, ...dots.map((dot) => dot.y + dot.margin), ...levels.map(([, y]) => y)]);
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
    levels.map(([label, level]) => [
      svg("line", { class: "level", x1: CURVE.left, x2: CURVE.right, y1: y(level), y2: y(level) }),
      labelIfRoom(label, CURVE.right - (LETTER_WIDTH * label.length) / 2, y(level) - 7),
    ]),
    svg("polyline", { points: dots.filter((dot) => dot.joined).map((dot) => `${x(dot.x)},${y(dot.y)}`).join(" ") }),
    dots.map((dot) => [
      dot.margin > 0 &&
        svg("path", { class: "interval", d: `M${x(dot.x)} ${y(Math.max(dot.y - dot.margin, 0))}V${y(dot.y + dot.margin)}` }),
      svg("circle", { class: dot.label === "baseline" ? "baseline" : "less", cx: x(dot.x), cy: y(dot.y), r: 4 }, svg("title", {}, dot.tip)),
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
