// The first panel: a plan's totals, runways and delays, or what an airport holds.

/** Returns a table of figures beside the unimpeded ones. A day that was `flown` may also have `planned` ones. */
function comparison(figures, alone, { flown, planned = {} }) {
  const hasPlan = Object.keys(planned).length > 0;
  const beside = (others, key, unit) => (key in others ? amount(others[key], unit, figures[key]) : "–");
  const over = (key) => (["slot_deviation_s", "stand_wait_s"].includes(key) ? "–" : excess(figures[key], alone[key]));
  const rows = MEASURES.filter(({ key }) => key in figures).map(({ key, name, unit }) => [
    name,
    amount(figures[key], unit),
    ...(hasPlan ? [beside(planned, key, unit), beside(alone, key, unit)] : [beside(alone, key, unit), over(key)]),
  ]);
  const titles = hasPlan ? ["Planned", "Unimpeded"] : ["Unimpeded", "Difference"];
  return rows.length ? table(["", flown ? "Flown" : "Planned", ...titles], rows) : remark("The plan gives no figures.");
}

function windowSection(plan, state) {
  const { windows, deadline } = plan;
  if (!windows.length) return remark("The plan lists no windows.");
  const seconds = (some) => some.map((each) => each.seconds);
  const precise = (value) =>
    value < 1 ? `${number(1000 * value)} ms` : `${number(value, decimals(value))} s`;
  const over = windows.filter((each) => each.seconds > deadline).length;
  const times = windowChart(plan, state);
  state.watch(["time"], () => times.showTime(state.time));
  const statuses = [...grouped(windows, (each) => each.status)].sort((a, b) => b[1].length - a[1].length);
  return [
    times.element,
    tiles(
      [precise(median(seconds(windows))), "median"],
      [precise(largest(seconds(windows))), "slowest"],
      [number(over), "over the deadline", over ? "error" : ""],
    ),
    table(
      ["Status", "Windows", "Slowest"],
      statuses.map(([status, own]) => [status, number(own.length), precise(largest(seconds(own)))]),
    ),
  ];
}

function runwaySection({ airport, plan }, state) {
  const used = airport.runways.filter(({ uses }) => uses.length);
  const titles = Object.values(USES).map(({ title }) => title);
  const waits = plan.flights
    .filter(({ kind, due }) => kind === "departure" && due !== null)
    .map(({ end, due }) => end - due);
  return (
    used.length > 0 && [
      heading("Runways"),
      table(
        ["", ...titles.map((title) => `${title}s`)],
        used.map(({ name, ends, uses }) => [
          link(name, () => state.set({ framed: ends })),
          ...titles.map((title) => number(uses.filter((use) => use.title === title).length)),
        ]),
      ),
      plan.rules === "operational"
        ? waits.length > 0 && remark(`From ready to take-off takes ${duration(sum(waits) / waits.length)} on average.`)
        : remark("The paper's rules reserve no runway. The page shows who would have each under the operational ones."),
    ]
  );
}

/** Returns a table of the flights with the most delay. Each leads to the start of its largest part. */
function delaySection({ flights }, state) {
  const worst = flights.filter(({ delay }) => delay >= 1).sort((a, b) => b.delay - a.delay);
  const row = (flight) => [
    link(flight.id, () => state.showFlight(flight, flight.nearestMoment(flight.worst_at ?? flight.start))),
    duration(flight.delay),
    duration(Math.min(flight.waited, flight.delay)),
  ];
  return (
    worst.length > 0 && [
      heading("Longest delays"),
      table(["", "Delay", "Of it, before the start"], worst.slice(0, 5).map(row)),
      remark("Delay is how much later a flight ends than it would with the airport to itself."),
    ]
  );
}

function overviewPanel(report, state) {
  const { plan, verdict } = report;
  const late = plan.flights.filter((flight) => flight.late).length;
  const overdue = plan.windows.filter((each) => each.seconds > plan.deadline).length;
  const notices = (title) => report.groups.find((group) => group.title === title)?.notices ?? [];
  const warnings = [...notices("Flights that lose over 15 min").slice(0, 3), ...notices("Cautions").slice(0, 2)];
  return [
    tiles(
      [excess(plan.totals.fuel_kg, plan.unimpeded.fuel_kg), "fuel over unimpeded"],
      [number(late), late === 1 ? "late flight" : "late flights", late ? "warning" : ""],
      [number(plan.peak.count), "under way at the peak"],
    ),
    verdict.hint && html("div", { class: "notice warning" }, verdict.hint),
    warnings.map((notice) => noticeCard(notice, report, state)),
    heading("Totals"),
    comparison(plan.totals, plan.unimpeded, plan),
    "fuel_kg" in (plan.planned ?? {}) && remark("Planned is what each flight was cleared for before it started, or else as it was flown."),
    remark("Unimpeded is each flight's best plan with the airport to itself."),
    delaySection(plan, state),
    runwaySection(report, state),
    ownRulesSection(report.airport, state),
    html(
      "details",
      {},
      html("summary", {}, "Planning time per window", overdue > 0 && ` (${number(overdue)} over the deadline)`),
      windowSection(plan, state),
    ),
  ];
}

function airportPanel({ airport }, state) {
  const { nodes, segments, taxiways, runways } = airport;
  const sorted = taxiways.toSorted((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  const row = ({ name, length, ends, segments }) => [
    link(name, () => state.set({ framed: ends ?? endsOf(segments) })),
    `${number(length)} m`,
  ];
  return [
    tiles(
      [number(nodes.length), "nodes"],
      [number(nodes.filter((node) => node.stand).length), "of them stands"],
      [number(segments.length), "segments"],
    ),
    ownRulesSection(airport, state),
    runways.length > 0 && [heading("Runways"), table(null, runways.map(row))],
    taxiways.length > 0 && [heading("Taxiways"), table(null, sorted.map(row))],
  ];
}
