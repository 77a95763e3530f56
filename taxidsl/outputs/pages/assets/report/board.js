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

  let [centre, reach, blocks] = [0, 0, new Map()];
  const focusedUse = () => [...blocks].find(([, block]) => block === document.activeElement)?.[0];
  track.addEventListener("keydown", (event) => {
    const [use, step] = [focusedUse(), { ArrowLeft: -1, ArrowRight: 1 }[event.key]];
    const next = use && step && use.runway.uses[use.runway.uses.indexOf(use) + step];
    if (!next) return;
    state.set({ time: (next.since + next.until) / 2, playing: false });
    blocks.get(next).focus({ preventScroll: true });
  });

  function build() {
    const focused = focusedUse();
    blocks = new Map();
    [centre, reach] = [state.time, view.clientWidth / 2 / PIXELS_A_SECOND + BOARD_MARGIN];
    const span = { centre, first: centre - reach, last: centre + reach };
    const ticks = timeTicks(span.first, span.last, (2 * reach) / 100).map((time) =>
      html("span", { style: { left: `${(time - centre) * PIXELS_A_SECOND}px` } }, shortClock(time)),
    );
    fill(
      track,
      runways.map((runway) => boardRow(runway, span, state, blocks)),
      html("div", { class: "times", "aria-hidden": true }, ticks),
    );
    blocks.get(focused)?.focus({ preventScroll: true });
    slide();
  }
  function slide() {
    if (Math.abs(state.time - centre) > BOARD_MARGIN) return build();
    track.style.transform = `translateX(${Math.round((centre - state.time) * PIXELS_A_SECOND)}px)`;
    // There are hundreds of blocks, so Tab stops at one on each runway, and the arrows go on from there.
    for (const uses of grouped(blocks.keys(), (use) => use.runway).values()) {
      const stop = nearest(uses, ({ since, until }) => Math.abs((since + until) / 2 - state.time), Infinity);
      for (const use of uses) blocks.get(use).tabIndex = use === stop ? 0 : -1;
    }
  }
  new ResizeObserver(build).observe(view);
  state.watch(["flight"], build);
  state.watch(["time"], slide);
}

/** Returns one runway's row, and adds the button of each of its uses to `blocks`. */
function boardRow({ name, uses, closures }, { centre, first, last }, state, blocks) {
  const shows = (since, until) => since < last && until > first;
  const style = (since, until) => ({
    left: `${(Math.max(since, first) - centre) * PIXELS_A_SECOND}px`,
    width: `${(Math.min(until, last) - Math.max(since, first)) * PIXELS_A_SECOND}px`,
  });
  const closed = ({ start, end }) =>
    html("div", { class: "closed", style: style(start, end), title: `Closed, ${clock(start)} to ${clock(end)}` });
  const block = (use) => {
    const { look, clashes, flight, since, until } = use;
    const element = button(
      {
        class: [look, clashes && "clashes", flight === state.flight && "chosen"].filter(Boolean).join(" "),
        style: style(since, until),
        title: describeUse(use),
        "aria-label": describeUse(use),
        onclick: () => state.set({ flight, time: (since + until) / 2, tab: "Flights" }),
      },
      look !== "crossing" && flight.id,
    );
    blocks.set(use, element);
    return element;
  };
  return html(
    "div",
    { class: "lane", role: "group", "aria-label": `Runway ${name}` },
    closures.filter(({ start, end }) => shows(start, end)).map(closed),
    uses.filter(({ since, until }) => shows(since, until)).map(block),
  );
}
