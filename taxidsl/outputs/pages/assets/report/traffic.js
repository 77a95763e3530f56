// The part of the map that changes with time: aircraft, closures, the marks of notices, and the names that
// make way for them.

const AIRCRAFT = new Path2D(
  "M0 -.54 .045 -.48 .065 -.38 .065 -.14 .5 .12 .5 .21 .065 .08 .05 .35 .2 .46 .2 .53 0 .48" +
    " -.2 .53 -.2 .46 -.05 .35 -.065 .08 -.5 .21 -.5 .12 -.065 -.14 -.065 -.38 -.045 -.48Z",
);

/** A tug, drawn at the nose of `AIRCRAFT`. */
const TUG = new Path2D("M-.07 -.78h.14v.2h-.14Z");

const spanOf = (flight) => flight.wingspan ?? 36;

function drawMarks(pen, notices, chosen) {
  const { view } = pen;
  const boxes = notices.flatMap((notice) =>
    notice.points
      .filter((point) => pen.sees(point))
      .map((point) => {
        const colour = INK[notice.level] ?? INK.marking;
        pen.circle(point, 7, { fill: `${colour}55`, stroke: colour });
        return { x: view.x(point), y: view.y(point), width: 18, height: 18, notice };
      }),
  );
  for (const point of chosen?.points ?? []) pen.circle(point, 13, { stroke: "#ffffff" });
  return boxes;
}

/** Returns the size of an aircraft's symbol. From afar it is larger than life, or it could not be seen. */
function symbolSize(flight, { scale }) {
  const span = spanOf(flight);
  return Math.max(span * scale, clamp(9 + span / 5, 14, 23) * clamp(scale / 0.11, 0.7, 1));
}

/** Draws a flown flight faintly where its plan had it. */
function drawAsPlanned(pen, flight, time) {
  if (!flight?.planned?.isOut(time)) return;
  const here = flight.planned.at(time);
  pen.symbol(AIRCRAFT, here, here.heading, symbolSize(flight, pen.view), "#ffffff", { opacity: 0.45 });
}

function drawAircraft(pen, flights, { time, flight: chosen }) {
  const { view } = pen;
  const symbols = [];
  for (const flight of flights) {
    const seen = flight.seenAt(time);
    if (!seen || !pen.sees(seen)) continue;
    const here = drawnUp(flight, seen);
    const size = symbolSize(flight, view);
    if (flight === chosen) pen.circle(here, 0.65 * size + 4, { fill: "#0d151dcc", stroke: "#ffffff" });
    if (here.speed === 0) pen.circle(here, 0.65 * size, { stroke: INK.warning });
    if (here.isWaiting) pen.circle(here, 0.65 * size, { stroke: INK.waiting });
    const look = { opacity: here.opacity, stretch: stretchOf(flight) };
    if (here.isPushed || flight.kind === "tow" || flight.tug) pen.symbol(TUG, here, here.heading, size, INK.threshold, look);
    pen.symbol(AIRCRAFT, here, here.heading, size, INK[here.isWaiting ? "waiting" : flight.kind], look);
    const side = flight === chosen ? 1.3 * size + 8 : size;
    symbols.push({ x: view.x(here), y: view.y(here), width: side, height: side, flight });
  }
  return symbols.sort((a, b) => (b.flight === chosen) - (a.flight === chosen));
}

/** Returns the box of a call sign, if it has room. It keeps its side, and displaces a name only if it must. */
function placeCallSign({ x, y, width, flight }, taken, named) {
  flight.label ??= { ...sign(SIGNS.flight, flight.id), ink: flight.late ? INK.error : INK[flight.kind] };
  const free = [flight.side ?? AROUND[0], ...AROUND]
    .map((side) => ({
      ...beside(flight.label, x, y, side, (width / 2 + 3) / Math.max(...side.map(Math.abs))),
      side,
      flight,
    }))
    .filter((box) => taken.isFree(box));
  const box = free.find((each) => named.isFree(each)) ?? free[0];
  flight.side = box?.side;
  return box ? [taken.take(box)] : [];
}

/** Draws all that changes with time, and returns the boxes that a pointer can hit. */
function drawTraffic(pen, { airport, plan, notices }, names, state) {
  const { time } = state;
  pen.clear();
  drawTakenRunways(pen, airport.runways, time);
  const parked = drawParked(pen, plan?.parked ?? [], time);
  pen.lines(state.notice?.segments ?? [], "#ffffff", 1.5);
  for (const { start, end, segments } of plan?.closures ?? []) {
    if (start <= time && time < end)
      pen.lines(segments, INK.error, clamp(10 * pen.view.scale, 3, 8), { dash: [4, 4], cap: "butt" });
  }
  const current = notices.filter((notice) => notice.time === null || Math.abs(notice.time - time) < 60);
  drawAsPlanned(pen, state.flight, time);
  const symbols = drawAircraft(pen, plan?.flights ?? [], state);

  const [taken, named] = [new Space(), new Space()];
  for (const box of symbols) taken.take(box);
  const uncovered = names.filter((box) => taken.isFree(box));
  for (const box of uncovered) (box.label.stays ? taken : named).take(box);
  const callSigns = symbols.flatMap((symbol) => placeCallSign(symbol, taken, named));
  for (const box of uncovered) if (box.label.stays || taken.isFree(box)) drawSign(pen.context, box);
  for (const box of callSigns) drawSign(pen.context, box);
  return [...symbols, ...callSigns, ...parked, ...drawMarks(pen, current, state.notice)];
}
