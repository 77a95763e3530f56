// The panel that finds a flight, and the one that describes it.

const taxiTime = (flight) => flight.end - flight.start;

const extraFuel = ({ emissions, alone }) => emissions.fuel_kg - alone.fuel_kg || 0;

const ORDERS = {
  "start time": (flight) => flight.start,
  delay: (flight) => -flight.delay,
  "extra fuel": (flight) => -extraFuel(flight),
  "taxiing time": (flight) => -taxiTime(flight),
  "holding time": (flight) => -flight.held,
  lateness: (flight) => -flight.late,
};

function flightRow(flight, state) {
  const extra = extraFuel(flight);
  const facts = [
    duration(taxiTime(flight)),
    flight.delay >= 1 && `delay ${duration(flight.delay)}`,
    flight.held > 0 && `holds ${duration(flight.held)}`,
    extra >= 0.05 && `+${number(extra, 1)} kg`,
  ];
  const dot = html("i", { class: `dot ${flight.kind}` });
  const late = flight.late > 0 && html("span", { class: "error" }, `${duration(flight.late)} late · `);
  return button(
    { class: "row", onclick: () => state.showFlight(flight) },
    html("span", {}, dot, html("b", {}, flight.id), " ", quiet(flight.aircraft)),
    html("span", {}, late, clock(flight.start)),
    quiet(`${flight.origin} → ${flight.destination}`),
    quiet(facts.filter(Boolean).join(" · ")),
  );
}

function flightFinder(flights, state) {
  const [results, count] = [html("div"), html("span", { class: "quiet", role: "status" })];
  const search = html("input", {
    id: "search",
    type: "search",
    autocomplete: "off",
    "aria-label": "Find a flight",
    placeholder: "Flight, aircraft type, stand or runway",
    oninput: update,
    onkeydown: (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault(); // or the key would go on to press the button that takes the focus
      results.querySelector(".row")?.click();
    },
  });
  const order = html("select", { onchange: update }, wrapped("option", Object.keys(ORDERS)));

  function update() {
    const query = search.value.trim().toLowerCase();
    const words = query.split(/\s+/);
    const matches = ({ id, kind, aircraft, origin, destination, runways, runwayUses, tug }) => {
      const uses = runwayUses.map(({ title, runway }) => `${title} ${runway.name}`);
      const text = [id, kind, aircraft, origin, destination, ...runways, ...uses, tug].join(" ").toLowerCase();
      return words.every((word) => text.includes(word));
    };
    const [rank, isExact] = [ORDERS[order.value], (flight) => flight.id.toLowerCase() === query];
    const found = flights.filter(matches).sort((a, b) => isExact(b) - isExact(a) || rank(a) - rank(b));
    count.textContent = counted(found.length, "flight");
    fill(results, pagedList(found, (flight) => flightRow(flight, state), 60).element);
  }

  update();
  const sorting = html("div", { class: "sorting" }, count, html("label", { class: "quiet" }, "Sort by ", order));
  return html("div", {}, search, sorting, results);
}

function flightTimes(flight, state) {
  const arrives = flight.kind === "arrival";
  const rows = [
    [arrives ? "Due at its exit" : "Ready", flight.due],
    [arrives ? "Reaches its exit" : "Leaves the stand", flight.start, flight.planned?.start],
    [flight.kind === "departure" ? "Reaches the runway" : "Reaches the stand", flight.end, flight.planned?.end],
    ["Slot", flight.slot],
    ["CTOT", flight.ctot],
  ];
  const known = rows.filter(([, time]) => time !== null);
  const cell = (time) => (time === undefined ? "" : link(clock(time), () => state.set({ time })));
  if (!flight.planned) return table(null, known.map(([name, time]) => [name, cell(time)]));
  return [
    table(["", "Flown", "Planned"], known.map(([name, time, planned]) => [name, cell(time), cell(planned)])),
    remark("The faint aircraft on the map is where the plan had it."),
  ];
}

function flightRunways({ runwayUses }, state) {
  return table(
    ["Use", "From", "For"],
    runwayUses.map(({ title, runway, since, until }) => [
      `${title}, ${runway.name}`,
      link(clock(since), () => state.set({ time: since, framed: runway.ends })),
      duration(until - since),
    ]),
  );
}

function flightDetails(flight, speeds, report, state) {
  const { holds, alone } = flight;
  const figures = (each) => each && { ...each.emissions, taxi_time_s: taxiTime(each) };
  const own = report.notices.filter((notice) => notice.flights.includes(flight.id));
  const card = (notice) => noticeCard(notice, report, state, flight);
  const holdRow = ({ from, seconds }) => [
    from.node ? `at ${from.node.name}` : "between two nodes",
    link(clock(from.time), () => state.set({ time: from.time + Math.min(seconds / 2, 0.4), framed: [from] })),
    duration(seconds),
  ];
  return [
    link("← All flights", () => state.set({ flight: null })),
    html("h2", { class: "flight" }, flight.id),
    remark(`${flight.aircraft} ${flight.kind}, ${flight.origin} → ${flight.destination}${flight.via ? ` via ${flight.via}` : ""}`),
    pagedList(own, card, 3).element,
    tiles(
      [duration(taxiTime(flight)), `to taxi ${number(flight.length / 1000, 2)} km`],
      [duration(flight.delay), "delay"],
      [excess(flight.emissions.fuel_kg, alone.fuel_kg), "fuel over unimpeded"],
    ),
    flight.clearance && html("p", { class: "clearance" }, `“${flight.id}, ${flight.clearance}.”`),
    flight.remarks.map(remark),
    heading("Speed"),
    speeds.element,
    remark("The mean speed between nodes, with the time for turning and breaking away."),
    holds.length ? table(["Holds", "From", "For"], holds.map(holdRow)) : remark("No holds on the way."),
    flight.clearance && [
      heading("Giving way"),
      flight.delays.length ? flight.delays.map(card) : remark("It gives way to nobody."),
    ],
    flight.duties.length > 0 && [heading("By the file's own rules"), flight.duties.map(card)],
    flight.runwayUses.length > 0 && [heading("Runways"), flightRunways(flight, state)],
    heading("Emissions"),
    comparison(figures(flight), alone, { flown: report.plan.flown, planned: figures(flight.planned) }),
    heading("Times"),
    flightTimes(flight, state),
  ];
}

function flightsPanel(report, state) {
  const [finder, details] = [flightFinder(report.plan.flights, state), html("div", { id: "flight" })];
  let [speeds, opener] = [null, null];
  state.watch(["flight"], () => {
    const { flight } = state;
    const focused = document.activeElement;
    const hadFocus = Boolean(focused.closest("#panels"));
    if (finder.contains(focused)) opener = focused;
    speeds = flight && speedChart(flight, state);
    fill(details, flight && flightDetails(flight, speeds, report, state));
    finder.hidden = Boolean(flight);
    if (flight) details.parentElement.scrollTop = 0;
    if (hadFocus && flight) details.querySelector("button").focus({ preventScroll: true });
    else if (hadFocus) (opener?.isConnected ? opener : byId("search")).focus();
  });
  state.watch(["time", "flight"], () => speeds?.showTime(state.time));
  return [finder, details];
}
