// The two small charts over time: a flight's speed, and the seconds that each window took.

const PLOT = { width: 364, height: 128, left: 44, right: 356, top: 14, bottom: 108 };

/** Returns a chart over time with a cursor. `levels` holds [share of the height, label]. A click sets the time. */
function timeChart({ title, start, end, levels, state }, marks) {
  const { width, left, right, top, bottom } = PLOT;
  const ticks = timeTicks(start, end, 6).map((time) => [time, shortClock(time)]);
  const axes = { across: { low: start, high: end, ticks }, up: { low: 0, high: 1, ticks: levels } };
  const cursor = svg("line", { class: "cursor", y1: top, y2: bottom });
  const { element, x } = chart({ title, plot: PLOT, ...axes }, (x, y) => [marks(x, y), cursor]);
  element.addEventListener("click", (event) => {
    const box = element.getBoundingClientRect();
    const share = (((event.clientX - box.left) * width) / box.width - left) / (right - left);
    state.set({ time: start + clamp(share, 0, 1) * (end - start) });
  });
  function showTime(time) {
    const at = Math.round(2 * x(time)) / 2;
    cursor.setAttribute("transform", `translate(${start <= time && time <= end ? at : -10})`);
  }
  return { element, showTime };
}

function speedChart(flight, state) {
  const { pieces, start, end } = flight;
  const knots = roundAxis([0, 1, ...pieces.map(({ speed }) => speed / KNOT)]);
  const levels = knots.ticks.map(([value, label]) => [value / knots.high, `${label} kt`]);
  return timeChart({ title: "Speed over time", start, end, levels, state }, (x, y) => {
    const outline = pieces
      .map(({ to, speed }) => `V${y(speed / KNOT / knots.high)}H${x(to.time)}`)
      .join("");
    const held = ({ from, to }) => {
      const width = Math.max(x(to.time) - x(from.time), 1);
      return svg("rect", { class: "held", x: x(from.time), y: y(1), width, height: y(0) - y(1) });
    };
    return [
      flight.holds.map(held),
      svg("path", { class: "area", d: `M${x(start)} ${y(0)}${outline}V${y(0)}` }),
    ];
  });
}

/** Returns the slowest window of each column. It is logarithmic, as most take a thousandth of the deadline. */
function windowChart({ windows, deadline }, state) {
  const starts = windows.map((each) => each.start);
  const [start, end] = [smallest(starts) - deadline, largest(starts) + deadline];
  const seconds = windows.map((each) => each.seconds);
  const high = Math.floor(Math.log10(largest(seconds, Math.max(deadline, 0.1)))) + 1;
  const low = high - 5;
  const share = (seconds) => clamp((Math.log10(Math.max(seconds, 1e-9)) - low) / (high - low), 0.02, 1);
  const label = (power) => (power < 0 ? `${10 ** (power + 3)} ms` : `${10 ** power} s`);
  const levels = [0, 1, 2, 3, 4, 5].map((i) => [i / 5, label(low + i)]);
  return timeChart({ title: "Seconds taken by each window", start, end, levels, state }, (x, y) => {
    const columns = [...grouped(windows, (each) => Math.round(x(each.start)))].map(([at, own]) => ({
      at,
      seconds: largest(own.map((each) => each.seconds)),
    }));
    const stems = (late) =>
      columns
        .filter(({ seconds }) => seconds > deadline === late)
        .map(({ at, seconds }) => `M${at} ${y(0)}V${y(share(seconds))}`)
        .join("");
    const limit = y(share(deadline));
    return [
      svg("path", { class: "stems", d: stems(false) }),
      svg("path", { class: "stems over", d: stems(true) }),
      svg("line", { class: "limit", x1: PLOT.left, x2: PLOT.right, y1: limit, y2: limit }),
      svg("text", { class: "deadline", x: PLOT.right, y: limit - 4 }, `deadline ${deadline} s`),
    ];
  });
}
