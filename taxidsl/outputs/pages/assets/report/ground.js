// The part of the map that stands still: pavement, stands, and the chosen layer or route.

const INK = {
  pavement: "#2b3a49",
  centreLine: "#4f6479",
  runway: "#45566a",
  strip: "#15212b",
  threshold: "#f4f7fa",
  backtrack: "#b79c3a",
  marking: "#a9b8c7",
  stand: "#8ea3b7",
  outline: "#0d151d",
  area: "#b48cf2",
  verge: "#43366b",
  pad: "#6fe3e1",
  warning: "#ffb347",
  error: "#ff6b6b",
  ...Object.fromEntries(
    ["departure", "arrival", "tow", "crossing", "parked", "waiting"].map((kind) => [
      kind,
      getComputedStyle(document.documentElement).getPropertyValue(`--${kind}`),
    ]),
  ),
};

const pavementWidth = (view) => Math.max(2.2, 20 * view.scale);

const linksOf = (points) => points.slice(1).map((to, i) => ({ from: points[i], to }));

/** Draws in metres on a canvas. */
class Pen {
  constructor(canvas, view) {
    this.context = canvas.getContext("2d");
    this.view = view;
  }

  clear() {
    const { context, view } = this;
    const [width, height] = [view.width, view.height].map((size) => Math.round(size * devicePixelRatio));
    if (context.canvas.width !== width || context.canvas.height !== height)
      Object.assign(context.canvas, { width, height });
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, view.width + 1, view.height + 1);
  }

  /** Says whether the box around two points comes near the screen. */
  sees(from, to = from) {
    const { view } = this;
    const margin = 30 + 40 * view.scale;
    const crosses = (a, b, size) => Math.max(a, b) > -margin && Math.min(a, b) < size + margin;
    return crosses(view.x(from), view.x(to), view.width) && crosses(view.y(from), view.y(to), view.height);
  }

  /** Draws a line for each link. Dashes run on from one to the next, however short the links are. */
  lines(links, colour, width, { dash = [], cap = "round" } = {}) {
    const { context, view } = this;
    Object.assign(context, { strokeStyle: colour, lineWidth: width, lineCap: cap });
    context.setLineDash(dash);
    let travelled = 0;
    for (const { from, to } of links) {
      context.lineDashOffset = travelled;
      if (dash.length) travelled += distance(from, to) * view.scale;
      if (!this.sees(from, to)) continue;
      context.beginPath();
      context.moveTo(view.x(from), view.y(from));
      context.lineTo(view.x(to), view.y(to));
      context.stroke();
    }
    context.setLineDash([]);
  }

  circle(point, radius, { fill, stroke, width = 2 }) {
    const { context, view } = this;
    if (!this.sees(point)) return;
    context.beginPath();
    context.arc(view.x(point), view.y(point), radius, 0, 2 * Math.PI);
    if (fill) Object.assign(context, { fillStyle: fill }).fill();
    if (stroke) Object.assign(context, { strokeStyle: stroke, lineWidth: width }).stroke();
  }

  /** Draws a shape that is one unit across and points up, `size` pixels large and turned to `heading`. */
  symbol(shape, point, heading, size, colour, { opacity = 1, outlined = true, stretch = 1 } = {}) {
    const { context, view } = this;
    context.save();
    context.translate(view.x(point), view.y(point));
    context.rotate(heading);
    context.scale(size, size * stretch);
    Object.assign(context, {
      globalAlpha: opacity,
      fillStyle: colour,
      strokeStyle: INK.outline,
      lineWidth: 2.5 / size,
      lineJoin: "round",
    });
    if (outlined) context.stroke(shape);
    context.fill(shape);
    context.restore();
  }
}

const ARROW = new Path2D("M0 -.5 .45 .5 0 .22 -.45 .5Z");

function drawPavement(pen, airport) {
  const { segments, runways } = airport;
  const { scale } = pen.view;
  const lines = runways.map(({ line }) => line);
  const [taxiways, backtracks] = [false, true].map((added) => segments.filter((each) => "runway" in each === added));
  drawStrips(pen, runways);
  drawAreas(pen, airport);
  pen.lines(taxiways, scale > 0.3 ? INK.pavement : "#364859", pavementWidth(pen.view));
  pen.lines(lines, INK.runway, runwayWidth(pen.view), { cap: "butt" });
  const dash = [Math.max(7, 30 * scale), Math.max(6, 20 * scale)];
  pen.lines(lines, INK.marking, Math.max(0.8, scale), { dash, cap: "butt" });
  if (scale > 0.3) pen.lines(taxiways, INK.centreLine, 1, { cap: "butt" });
  pen.lines(backtracks, INK.backtrack, Math.max(2, 2 * scale));
  drawDisplacedThresholds(pen, runways);
}

function drawFixtures(pen, { nodes, segments, spacing }) {
  const { context, view } = pen;
  for (const { from, to, length, one_way } of segments) {
    if (!one_way || Math.min(length, 200) * view.scale < 30 || !pen.sees(from, to)) continue;
    const heading = bearing(from, to);
    pen.symbol(ARROW, partWay(from, to, 0.62), heading, clamp(18 * view.scale, 7, 11), INK.stand);
  }
  const side = clamp(12 * view.scale, 2.2, 9);
  for (const node of nodes) {
    if (node.stand) {
      context.fillStyle = INK.stand;
      context.fillRect(view.x(node) - side / 2, view.y(node) - side / 2, side, side);
    } else if (view.scale * spacing.nodes > 30 || !node.neighbours.length) {
      pen.circle(node, 2, { fill: SIGNS.node.ink });
    }
  }
}

function drawRoute(pen, flight) {
  const width = clamp(7 * pen.view.scale, 3, 7);
  if (flight.other_route) {
    const route = flight.other_route.map((index) => flight.nodes[index]);
    pen.lines(linksOf(route), "#ffffff", 1.5, { dash: [5, 5], cap: "butt" });
  }
  pen.lines(linksOf(flight.points), INK[flight.kind], width);
  for (const end of flight.points.length ? [flight.points[0], flight.points.at(-1)] : []) {
    pen.circle(end, width / 2 + 3, { fill: INK.outline, stroke: INK[flight.kind] });
  }
  for (const { from } of flight.holds)
    pen.circle(from, width / 2 + 4, { fill: INK.outline, stroke: INK.warning, width: 3 });
}

function drawGround(pen, airport, { layer, flight }) {
  pen.clear();
  drawPavement(pen, airport);
  for (const { colour, segments } of layer?.bands ?? [])
    pen.lines(segments, colour, Math.max(3, 16 * pen.view.scale));
  drawFixtures(pen, airport);
  drawPads(pen, airport);
  if (flight) drawRoute(pen, flight);
}
