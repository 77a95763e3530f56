/** Returns the layout, with the nodes' numbers in the page's data turned into references. */
function readAirport({ nodes, segments: records, runways, credit }) {
  for (const node of nodes) node.neighbours = [];
  const segments = records.map((record) => {
    const [from, to] = [nodes[record.from], nodes[record.to]];
    from.neighbours.push(to);
    to.neighbours.push(from);
    return { ...record, from, to, length: distance(from, to) };
  });
  const lengthOf = (some) => sum(some.map((each) => each.length));
  const named = grouped(segments, (each) => each.taxiway);
  named.delete(null);
  const taxiways = [...named].map(([name, own]) => ({ name, segments: own, length: lengthOf(own) }));
  return {
    nodes,
    segments,
    runways: runways.map(readRunway),
    taxiways,
    credit,
    extent: [...nodes, ...runways.flatMap((runway) => runway.ends)],
    spacing: {
      nodes: median(segments.map((each) => each.length)) ?? Infinity,
      stands: median(gapsBetween(nodes.filter((node) => node.stand))) ?? Infinity,
    },
  };
}

/** Returns a runway with its centre `line`, and for each end the `threshold` where landings may begin. */
function readRunway(record) {
  const [from, to] = record.ends;
  const length = distance(from, to);
  from.threshold = partWay(from, to, from.displaced / (length || 1));
  to.threshold = partWay(to, from, to.displaced / (length || 1));
  return { ...record, length, line: { from, to }, uses: [], closures: [] };
}

/** Returns what a closure of this name shuts: a taxiway, or else a runway by its name or a direction. */
function pavementNamed({ taxiways, runways }, name) {
  const taxiway = taxiways.find((each) => each.name === name);
  if (taxiway || !name) return { segments: taxiway?.segments ?? [] };
  const runway = runways.find((each) => [each, ...each.ends].some((part) => part.name === name));
  return { runway, segments: runway ? [runway.line] : [] };
}

const sum = (values) => values.reduce((a, b) => a + b, 0);

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

const partWay = (from, to, share) => ({
  x: from.x + share * (to.x - from.x),
  y: from.y + share * (to.y - from.y),
});

const bearing = (from, to) => Math.atan2(to.x - from.x, to.y - from.y);

/** Returns the share of the way along a line at which it is nearest to a point. */
function shareAlong({ from, to }, point) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  return clamp(((point.x - from.x) * dx + (point.y - from.y) * dy) / (dx * dx + dy * dy || 1), 0, 1);
}

const distanceFrom = (line, point) => distance(point, partWay(line.from, line.to, shareAlong(line, point)));

/** Returns the heading that is part of the way from one to another, by the shorter turn. */
const swing = (from, to, share) => from + share * Math.atan2(Math.sin(to - from), Math.cos(to - from));

const endsOf = (segments) => segments.flatMap(({ from, to }) => [from, to]);

function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

/** Returns, for a sample of the points, the distance to the nearest other point. */
function gapsBetween(points) {
  const sample = points.filter((_, i) => i % Math.ceil(points.length / 100) === 0);
  return sample.map((a) => smallest(points.map((b) => distance(a, b) || Infinity)));
}
