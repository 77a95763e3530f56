// Reads the page's data, and puts the parts together.

function readPlan(record, airport) {
  const flights = record.flights.map(
    (each) =>
      new Flight({ ...each, delays: each.delays.map((delay) => readNotice(delay, airport)) }, airport.nodes),
  );
  const counts = trafficCounts(flights);
  const start = Math.floor(counts[0]?.time ?? 0);
  return {
    ...record,
    flights,
    flightsById: new Map(flights.map((flight) => [flight.id, flight])),
    counts,
    peak: busiest(counts),
    start,
    end: Math.max(Math.ceil(counts.at(-1)?.time ?? 0), start + 1),
    closures: record.closures.map((closure) => ({
      ...closure,
      segments: airport.taxiways.find(({ name }) => name === closure.taxiway)?.segments ?? [],
    })),
    layers: heatLayers(record.heat, airport.segments),
  };
}

function readReport(data) {
  const airport = readAirport(data.airport);
  const groups = data.groups.map((group) => ({
    ...group,
    notices: group.notices.map((each) => readNotice(each, airport)),
  }));
  return {
    airport,
    plan: data.plan && readPlan(data.plan, airport),
    verdict: data.verdict,
    groups,
    notices: groups.flatMap((group) => group.notices),
    noticesTab: data.plan ? "Notices" : "Findings",
  };
}

function startTabs(panels, report, state) {
  const names = Object.keys(panels);
  const count = sum(report.groups.map((group) => group.count));
  const onkeydown = (event) => {
    const step = { ArrowLeft: names.length - 1, ArrowRight: 1 }[event.key];
    if (!step) return;
    const i = (names.indexOf(state.tab) + step) % names.length;
    state.set({ tab: names[i] });
    tabs[i].focus();
  };
  const tabs = names.map((name) =>
    html(
      "button",
      {
        type: "button",
        role: "tab",
        "aria-controls": `panel-${name}`,
        onclick: () => state.set({ tab: name }),
        onkeydown,
      },
      name,
      name === report.noticesTab && count > 0 && html("span", { class: "quiet" }, ` ${number(count)}`),
    ),
  );
  const sections = names.map((name) =>
    html("section", { id: `panel-${name}`, role: "tabpanel", "aria-label": name }),
  );
  fill(byId("tabs"), tabs);
  fill(byId("panels"), sections);
  state.set({ tab: names[0] });
  // Watching first: a panel must be visible before it can scroll or take the focus.
  state.watch(["tab"], () =>
    names.forEach((name, i) => {
      tabs[i].setAttribute("aria-selected", name === state.tab);
      tabs[i].tabIndex = name === state.tab ? 0 : -1;
      sections[i].hidden = name !== state.tab;
    }),
  );
  names.forEach((name, i) => fill(sections[i], panels[name](report, state)));
}

function startHeader({ airport, plan, verdict, noticesTab }, state) {
  const period = plan?.flights.length
    ? `, ${clock(plan.start).slice(0, -3)} to ${clock(plan.end).slice(0, -3)}`
    : "";
  byId("subtitle").textContent = plan
    ? `Taxi plan for ${counted(plan.flights.length, "flight")}${period}`
    : `Layout with ${counted(airport.nodes.length, "node")} and ${counted(airport.runways.length, "runway")}`;
  const onclick = () => {
    state.set({ tab: noticesTab });
    byId("tabs").scrollIntoView({ block: "nearest" });
  };
  furnish(byId("verdict"), { class: verdict.level, onclick }, verdict.title);
}

function start() {
  const report = readReport(JSON.parse(byId("data").textContent));
  const { plan } = report;
  const state = new State();
  state.set({ time: plan?.peak.time ?? 0 });
  startHeader(report, state);
  if (plan?.flights.length) startPlayer(plan, state);
  if (plan) layerMenu(plan.layers, state);
  startMap(report, state);
  startTabs(
    plan
      ? { Overview: overviewPanel, Flights: flightsPanel, Hotspots: hotspotsPanel, Notices: noticesPanel }
      : { Findings: noticesPanel, Airport: airportPanel },
    report,
    state,
  );
  if (report.verdict.level === "error") state.set({ tab: report.noticesTab });
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") state.set({ flight: null, notice: null });
    if (event.key !== "/" || !plan || event.target.matches("#search")) return;
    event.preventDefault();
    state.set({ tab: "Flights", flight: null });
    byId("search").focus();
    byId("search").select();
  });
}

start();
