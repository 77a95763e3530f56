// A file's own rules: their areas and pads on the map, and the table that lists them.

function readOwnRules({ areas, pads, rules }, airport) {
  const numbered = (numbers, items) => numbers.map((i) => items[i]);
  return {
    areas: areas.map((area) => ({
      ...area,
      segments: numbered(area.segments, airport.segments),
      nodes: numbered(area.nodes, airport.nodes),
    })),
    pads: pads.map(({ node, rules }) => Object.assign(airport.nodes[node], { stops: rules })),
    ownRules: rules,
  };
}

const outlineOf = ({ corners }) => linksOf([...corners, ...corners.slice(0, 1)]);

/** Draws the areas under the pavement, so that a taxiway in an area has a coloured verge. */
function drawAreas(pen, { areas }) {
  const { context, view } = pen;
  const width = pavementWidth(view) + Math.max(9, 24 * view.scale);
  for (const area of areas) {
    context.beginPath();
    for (const corner of area.corners) context.lineTo(view.x(corner), view.y(corner));
    Object.assign(context, { fillStyle: `${INK.area}1f` }).fill();
    pen.lines(outlineOf(area), INK.area, 1.2, { dash: [6, 4], cap: "butt" });
    pen.lines(area.segments, INK.verge, width);
    for (const node of area.nodes) pen.circle(node, width / 2, { fill: INK.verge });
  }
}

function drawPads(pen, { pads }) {
  for (const pad of pads) pen.circle(pad, clamp(26 * pen.view.scale, 6, 60), { stroke: INK.pad });
}

/** Returns the places where an area's name may stand, the topmost first. */
function nameSpots(area) {
  const middles = [...outlineOf(area), ...area.segments].map(({ from, to }) => partWay(from, to, 0.5));
  return [...middles, ...area.corners, ...area.nodes].sort((a, b) => b.y - a.y);
}

function areasAt({ areas }, point, segment) {
  const crossings = (area) =>
    outlineOf(area).filter(
      ({ from, to }) =>
        from.y > point.y !== to.y > point.y && point.x < partWay(from, to, (point.y - from.y) / (to.y - from.y)).x,
    );
  const found = areas.filter((area) => area.segments.includes(segment) || crossings(area).length % 2);
  return found.map(({ name }) => `Area ${name}`);
}

function ownRulesSection({ ownRules }, state) {
  const card = ({ name, text, frame }) =>
    html(
      "div",
      { class: "notice note" },
      frame.length ? link(name, () => state.set({ framed: frame })) : html("b", {}, name),
      html("div", {}, text),
    );
  return ownRules.length > 0 && [heading("The file's own rules"), pagedList(ownRules, card, 12).element];
}
