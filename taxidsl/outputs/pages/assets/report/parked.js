// Aircraft on their stands.

/** Returns a parked aircraft, nose in. Its `flight` is the one that takes it away, or else that brought it. */
function readStay([index, since, until, ...ids], nodes, flightsById) {
  const [inbound, outbound] = ids.map((id) => flightsById.get(id));
  const [lane] = inbound ? inbound.visits.at(-2) : outbound.visits[1];
  const stand = nodes[index];
  const heading = bearing(nodes[lane], stand);
  // A flight cannot wait on its stand before its aircraft is there.
  if (inbound && outbound) outbound.ready = clamp(since, outbound.ready, outbound.start);
  return { stand, since, until: until ?? Infinity, inbound, outbound, flight: outbound ?? inbound, heading };
}

/** Draws parked aircraft to scale, and returns the boxes of those large enough to point at. */
function drawParked(pen, stays, time) {
  const { view } = pen;
  const boxes = [];
  for (const stay of stays) {
    if (time <= stay.since || time >= stay.until || stay.outbound?.isWaiting(time) || !pen.sees(stay.stand)) continue;
    const size = spanOf(stay.flight) * view.scale;
    if (size < 4) continue;
    pen.symbol(AIRCRAFT, stay.stand, stay.heading, size, INK.parked, { outlined: size > 20 });
    const box = { x: view.x(stay.stand), y: view.y(stay.stand), width: 0.6 * size, height: 0.6 * size };
    if (size > 10) boxes.push({ ...box, flight: stay.flight, stay });
  }
  return boxes;
}

const describeStay = ({ stand, flight, inbound, outbound }) => [
  `${flight.aircraft} on stand ${stand.name}`,
  inbound ? `came as ${inbound.id} at ${clock(inbound.end)}` : "no listed flight brings it",
  outbound ? `leaves as ${outbound.id} at ${clock(outbound.start)}` : "no listed flight takes it away",
];
