// The runway timeline: a row for each runway in use, which slides past the present moment.

const PIXELS_A_SECOND = 0.9;
/** The rows are built this many seconds beyond what shows, and only slide until that is used up. */
const BOARD_MARGIN = 600;

function startBoard({ airport, plan }, state) {
  const runways = airport.runways.filter(({ uses, closures }) => uses.length || closures.length);
  if (!runways.length) return;
  const track = html("div", { class: "track" });
  const onclick = (event) => {
    if (event.target.closest("button")) return;
    const { left, width } = view.getBoundingClientRect();
    const time = state.time + (event.clientX - left - width / 2) / PIXELS_A_SECOND;
    state.set({ time: clamp(time, plan.start, plan.end) });
  };
  const view = html("div", { class: "view", onclick }, track);
  const names = runways.map(({ name, ends }) =>
    button({ title: `Runway ${name}`, onclick: () => state.set({ framed: ends }) }, name),
  );
  fill(byId("board"), html("div", { class: "names" }, names), view).hidden = false;

  let [centre, reach] = [0, 0];
  function build() {
    [centre, reach] = [state.time, view.clientWidth / 2 / PIXELS_A_SECOND + BOARD_MARGIN];
    const span = { centre, first: centre - reach, last: centre + reach };
    const ticks = timeTicks(span.first, span.last, (2 * reach) / 100).map((time) =>
      html("span", { style: { left: `${(time - centre) * PIXELS_A_SECOND}px` } }, shortClock(time)),
    );
    fill(
      track,
      runways.map((runway) => boardRow(runway, span, state)),
      html("div", { class: "times", "aria-hidden": true }, ticks),
    );
    slide();
  }
  function slide() {
    if (Math.abs(state.time - centre) > BOARD_MARGIN) build();
    else track.style.transform = `translateX(${Math.round((centre - state.time) * PIXELS_A_SECOND)}px)`;
  }
  new ResizeObserver(build).observe(view);
  state.watch(["flight"], build);
  state.watch(["time"], slide);
}

function boardRow({ name, uses, closures }, { centre, first, last }, state) {
  const shows = (since, until) => since < last && until > first;
  const style = (since, until) => ({
    left: `${(Math.max(since, first) - centre) * PIXELS_A_SECOND}px`,
    width: `${(Math.min(until, last) - Math.max(since, first)) * PIXELS_A_SECOND}px`,
  });
  const closed = ({ start, end }) =>
    html("div", { class: "closed", style: style(start, end), title: `Closed, ${clock(start)} to ${clock(end)}` });
  const block = (use) => {
    const { look, clashes, flight, since, until } = use;
    return button(
      {
        tabindex: -1, // there are hundreds, and each flight's panel has the same links
        class: [look, clashes && "clashes", flight === state.flight && "chosen"].filter(Boolean).join(" "),
        style: style(since, until),
        title: describeUse(use),
        "aria-label": describeUse(use),
        onclick: () => state.set({ flight, time: (since + until) / 2, tab: "Flights" }),
      },
      look !== "crossing" && flight.id,
    );
  };
  return html(
    "div",
    { class: "lane", role: "group", "aria-label": `Runway ${name}` },
    closures.filter(({ start, end }) => shows(start, end)).map(closed),
    uses.filter(({ since, until }) => shows(since, until)).map(block),
  );
}
