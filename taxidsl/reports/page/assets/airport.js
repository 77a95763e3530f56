/** The layout, with the nodes' numbers in the page's data turned into references. */
function readAirport({ nodes, segments: records, runways }) {
  for (const node of nodes) node.neighbours = [];
  const segments = records.map((record) => {
    const [from, to] = [nodes[record.from], nodes[record.to]];
    from.neighbours.push(to);
    to.neighbours.push(from);
    return { ...record, from, to, length: distance(from, to) };
  });
  const taxiways = [
    ...grouped(
      segments.filter((each) => each.taxiway !== null),
      (each) => each.taxiway,
    ),
  ].map(([name, own]) => ({ name, segments: own, length: sum(own.map((each) => each.length)) }));
  return {
    nodes,
    segments,
    runways: runways.map((runway) => ({ ...runway, length: distance(...runway.ends) })),
    taxiways,
    extent: [...nodes, ...runways.flatMap((runway) => runway.ends)],
    spacing: {
      nodes: median(segments.map((each) => each.length)) ?? Infinity,
      stands: median(gapsBetween(nodes.filter((node) => node.stand))) ?? Infinity,
    },
  };
}

const sum = (values) => values.reduce((a, b) => a + b, 0);

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

const partWay = (from, to, share) => ({
  x: from.x + share * (to.x - from.x),
  y: from.y + share * (to.y - from.y),
});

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

/** For a sample of the points, the distance to the nearest point elsewhere. */
function gapsBetween(points) {
  const sample = points.filter((_, i) => i % Math.ceil(points.length / 100) === 0);
  return sample.map((a) => smallest(points.map((b) => distance(a, b) || Infinity)));
}
