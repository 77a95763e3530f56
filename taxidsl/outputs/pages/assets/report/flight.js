/** One planned flight. Between its `points` it moves in a straight line at a steady pace. */
class Flight {
  #points = null;

  /** The flight's landing, take-off and crossings, which `fileRunwayUses` adds. */
  runwayUses = [];

  constructor(record, { nodes, runways }) {
    Object.assign(this, record);
    this.nodes = nodes;
    const waits = this.kind !== "arrival" && this.visits.length > 0 && (this.due ?? Infinity) <= this.start - 1;
    /** When it begins to wait for its start. That is the start itself if it does not wait. */
    this.ready = waits ? this.due : this.start;
    if (record.planned) this.planned = new Flight(record.planned, { nodes, runways });
    if (!record.roll) return;
    const [runway, end, seconds] = record.roll;
    const [first, last] = [this.visits[0], this.visits.at(-1)].map(([index]) => nodes[index]);
    if (this.kind === "arrival") this.landing = new Landing(runways[runway], end, seconds, first);
    else this.takeOff = new TakeOff(runways[runway], end, seconds, last);
  }

  /** Returns the points of its track. They are built on first use, so that a long plan opens at once. */
  get points() {
    return (this.#points ??= this.#trace());
  }

  #trace() {
    const points = [];
    const add = (offset, { x, y }, node = null) => {
      const last = points.at(-1);
      // A faulty plan can run backwards in time; the drawing must not.
      const time = Math.max(this.start + offset, last?.time ?? -Infinity);
      points.push({ time, x, y, node, along: last ? last.along + distance(last, { x, y }) : 0 });
    };
    let from = null;
    for (const [index, arrive, leave = arrive, via = []] of this.visits) {
      const to = this.nodes[index];
      for (const [time, share] of from ? via : []) add(time, partWay(from, to, share));
      add(arrive, to, to);
      if (leave > arrive) add(leave, to, to);
      from = to;
    }
    return points;
  }

  isOut(time) {
    return this.visits.length > 0 && this.start <= time && time <= this.end;
  }

  /** Says whether the flight is ready to leave, and has not left yet. */
  isWaiting(time) {
    return this.ready <= time && time < this.start;
  }

  /** Returns the moment nearest to `time` at which the flight can be seen, waiting or on its way. */
  nearestMoment(time) {
    return clamp(time, this.ready - (this.landing?.seconds ?? 0), this.end + (this.takeOff?.seconds ?? 0));
  }

  /** Returns where the flight is when its `time`, or its distance `along` the route, has this value. */
  #where(key, value) {
    const { points } = this;
    let [low, high] = [0, points.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (points[middle][key] <= value) low = middle;
      else high = middle;
    }
    const [a, b] = [points[low], points[high]];
    const share = clamp((value - a[key]) / (b[key] - a[key] || 1), 0, 1);
    const mix = (name) => a[name] + share * (b[name] - a[name]);
    return {
      x: mix("x"),
      y: mix("y"),
      along: mix("along"),
      speed: (b.along - a.along) / (b.time - a.time || 1),
    };
  }

  /** Returns its place, speed and heading. The heading follows a chord, so that it swings through a corner. */
  at(time) {
    const here = this.#where("time", time);
    const lane = "pushing" in this ? distance(...this.visits.slice(0, 2).map(([index]) => this.nodes[index])) : 0;
    const chord = (along) =>
      bearing(this.#where("along", Math.max(along - 14, lane)), this.#where("along", along + 14));
    if (here.along >= lane) return { ...here, heading: chord(here.along) };
    // Tail first, swinging onto the lane at the end, and then standing there.
    const pushed = this.#where("along", Math.min(here.along / (this.pushing || 1e-3), lane));
    const noseIn = bearing(this.#where("along", lane), this.points[0]);
    const swung = clamp(1 - (lane - pushed.along) / Math.min(0.6 * lane, 40), 0, 1);
    const heading = this.visits.length > 2 ? swing(noseIn, chord(lane), swung) : noseIn;
    const doing = pushed.along < lane - 0.01 ? "pushing back" : "starting its engines";
    return { ...pushed, speed: here.speed, heading, doing, isPushed: true };
  }

  /** Returns what `at` does, but also for its wait, approach and rolls, and nothing when it is out of sight. */
  seenAt(time) {
    if (this.isOut(time)) return this.at(time);
    if (this.isWaiting(time)) {
      const doing = `ready, and waiting for ${duration(time - this.ready)} of ${duration(this.start - this.ready)}`;
      return { ...this.at(this.start), speed: null, isPushed: false, isWaiting: true, doing };
    }
    return time < this.start ? this.landing?.at(this.start - time) : this.takeOff?.at(time - this.end);
  }

  /** Returns the stretches of its track that have a steady pace. */
  get pieces() {
    return linksOf(this.points)
      .map(({ from, to }) => ({ from, to, seconds: to.time - from.time }))
      .filter(({ seconds }) => seconds > 0)
      .map((piece) => ({ ...piece, speed: (piece.to.along - piece.from.along) / piece.seconds }));
  }

  get holds() {
    return this.pieces.filter(({ speed }) => speed === 0);
  }

  get length() {
    return this.points.at(-1)?.along ?? 0;
  }
}

/** Returns how many flights are under way after each start or end, in order of time. */
function trafficCounts(flights) {
  const changes = flights.flatMap(({ start, end }) => [
    [start, 1],
    [end, -1],
  ]);
  let count = 0;
  return changes
    .sort((a, b) => a[0] - b[0] || b[1] - a[1])
    .map(([time, step]) => ({ time, count: (count += step) }));
}

/** Returns the most flights under way at once, and the middle of the first time that there are so many. */
function busiest(counts) {
  const count = largest(counts.map((each) => each.count), 0);
  const i = counts.findIndex((each) => each.count === count);
  return { count, time: i < 0 ? 0 : (counts[i].time + counts[i + 1].time) / 2 };
}
