/** What the reader has chosen. The map and the panels talk to each other only through this. */
class State {
  time = 0;
  playing = false;
  flight = null;
  layer = null;
  notice = null;
  tab = null;
  /** The points that the map was last asked to bring into view. */
  framed = [];
  #watchers = [];

  set(changes) {
    Object.assign(this, changes);
    for (const { keys, react } of this.#watchers) if (keys.some((key) => key in changes)) react();
  }

  /** Calls `react` now, and whenever one of `keys` is set. */
  watch(keys, react) {
    this.#watchers.push({ keys, react });
    react();
  }

  /** Opens a flight, at `time` or else at a moment when it is on the map, and brings `framed` into view. */
  showFlight(flight, time = flight.seenAt(this.time) ? this.time : flight.start, framed = flight.points) {
    this.set({ flight, time, tab: "Flights", framed });
  }
}
