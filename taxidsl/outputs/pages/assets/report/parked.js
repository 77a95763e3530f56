// Aircraft on their stands.

/** Returns a parked aircraft, nose in. Its `flight` is the one that takes it away, or else that brought it. */
function readStay([index, since, until, ...ids], nodes, flightsById) {
  const [inbound, outbound] = ids.map((id) => flightsById.get(id));
  const [lane] = inbound ? inbound.visits.at(-2) : outbound.visits[1];
  const stand = nodes[index];
  const heading = bearing(nodes[lane], stand);
  // A flight cannot wait on its stand before its aircraft is there.
  if (inbound && outbound) outbound.ready = clamp(since, outbound.ready, outbound.start);
  const setback = (inbound ? inbound.setbacks?.[1] : outbound.setbacks?.[0]) ?? 0;
  const middle = partWay(stand, nodes[lane], setback / (distance(stand, nodes[lane]) || 1));
  const flight = outbound ?? inbound;
  return { stand, middle, since, until: until ?? Infinity, inbound, outbound, flight, heading };
}

/** Returns where to draw a flight that is `here`. On a stand's segment it draws up short of the stand's point. */
function drawnUp(flight, here) {
  if (!flight.setbacks || here.along === undefined) return here;
  const ends = [
    [flight.visits.slice(0, 2), here.along, flight.setbacks[0]],
    [flight.visits.slice(-2).reverse(), flight.length - here.along, flight.setbacks[1]],
  ];
  for (const [visits, fromStand, setback] of ends) {
    const [stand, lane] = visits.map(([index]) => flight.nodes[index]);
    const metres = distance(stand, lane);
    if (!setback || fromStand >= metres) continue;
    const { x, y } = partWay(stand, lane, (fromStand + setback * (1 - fromStand / metres)) / metres);
    return { ...here, x, y };
  }
  return here;
}

/** Returns how much longer than `AIRCRAFT` a flight's type is for its span. */
const stretchOf = (flight) => (flight.fuselage ? flight.fuselage / 1.07 / spanOf(flight) : 1);

/** Draws parked aircraft to scale, and returns the boxes of those large enough to point at. */
function drawParked(pen, stays, time) {
  const { view } = pen;
  const boxes = [];
  for (const stay of stays) {
    if (time <= stay.since || time >= stay.until || stay.outbound?.isWaiting(time) || !pen.sees(stay.stand)) continue;
    const size = spanOf(stay.flight) * view.scale;
    if (size < 4) continue;
    const look = { outlined: size > 20, stretch: stretchOf(stay.flight) };
    pen.symbol(AIRCRAFT, stay.middle, stay.heading, size, INK.parked, look);
    const box = { x: view.x(stay.middle), y: view.y(stay.middle), width: 0.6 * size, height: 0.6 * size };
    if (size > 10) boxes.push({ ...box, flight: stay.flight, stay });
  }
  return boxes;
}

const describeStay = ({ stand, flight, inbound, outbound }) => [
  `${flight.aircraft} on stand ${stand.name}`,
  inbound ? `came as ${inbound.id} at ${clock(inbound.end)}` : "no listed flight brings it",
  outbound ? `leaves as ${outbound.id} at ${clock(outbound.start)}` : "no listed flight takes it away",
];
