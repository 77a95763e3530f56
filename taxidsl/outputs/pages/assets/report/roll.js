// Landings and take-offs. The plan has only their times, so these are sketches, and are drawn fainter.

const AIRBORNE_SECONDS = 15;
const ROLL_OPACITY = 0.85;

/** A run along a runway from its end number `end`, for `seconds`, to or from the route's `node`. */
class Roll {
  constructor(runway, end, seconds, node) {
    const [from, to] = [runway.ends[end], runway.ends[1 - end]];
    Object.assign(this, { runway, from, to, seconds, node });
    this.along = shareAlong({ from, to }, node) * runway.length;
  }

  /** Returns the aircraft `metres` past the node, `elapsed` seconds before or after it is at the node. */
  place(metres, elapsed, doing) {
    const { runway, from, to, seconds, node } = this;
    if (!seconds || elapsed >= seconds + AIRBORNE_SECONDS) return null;
    const [here, abeam] = [this.along + metres, this.along].map((along) =>
      partWay(from, to, along / (runway.length || 1)),
    );
    const aside = Math.max(1 - Math.abs(metres) / 150, 0); // the node may lie off the centreline
    return {
      x: here.x + aside * (node.x - abeam.x),
      y: here.y + aside * (node.y - abeam.y),
      heading: bearing(from, to),
      opacity: ROLL_OPACITY * Math.min(1 - (elapsed - seconds) / AIRBORNE_SECONDS, 1),
      doing,
    };
  }
}

/** A landing passes the threshold as it takes the runway, and brakes evenly to 10 m/s at its exit. */
class Landing extends Roll {
  at(before) {
    const mean = Math.max(this.along - this.from.displaced, 0) / this.seconds;
    const last = Math.min(mean, 10);
    const braking = (2 * (mean - last)) / this.seconds;
    const rolled = Math.min(before, this.seconds);
    const metres = last * before + braking * rolled * (before - rolled / 2);
    return this.place(-metres, before, "landing");
  }
}

/** A take-off gathers speed evenly, over 2,200 m or all of the runway that is left. */
class TakeOff extends Roll {
  at(after) {
    const run = Math.min(this.runway.length - this.along, 2200);
    return this.place(run * (after / this.seconds) ** 2, after, "taking off");
  }
}
