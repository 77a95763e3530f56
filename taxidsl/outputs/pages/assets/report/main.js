// Reads the page's data, and puts the parts together.

function readPlan(record, airport) {
  const notices = (records = []) => records.map((each) => readNotice(each, airport));
  const flights = record.flights.map(
    (each) => new Flight({ ...each, delays: notices(each.delays), duties: notices(each.duties) }, airport),
  );
  const flightsById = new Map(flights.map((flight) => [flight.id, flight]));
  const closures = record.closures.map((each) => ({ ...each, ...pavementNamed(airport, each.taxiway) }));
  for (const closure of closures) closure.runway?.closures.push(closure);
  fileRunwayUses(record.runway_uses, airport.runways, flightsById);
  const parked = record.parked.map((stay) => readStay(stay, airport.nodes, flightsById));
  const counts = trafficCounts(flights);
  const start = Math.floor(smallest(flights.map((flight) => flight.ready - (flight.landing?.seconds ?? 0))));
  const end = Math.ceil(largest(flights.map((flight) => flight.end + (flight.takeOff?.seconds ?? 0))));
  return {
    ...record,
    flights,
    flightsById,
    counts,
    peak: busiest(counts),
    ...(flights.length ? { start, end: Math.max(end, start + 1) } : { start: 0, end: 1 }),
    closures,
    parked,
    layers: heatLayers(record.heat, airport.segments),
  };
}

function readReport(data) {
  const airport = readAirport(data.airport);
  Object.assign(airport, readOwnRules(data.own, airport));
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
  const tabs = names.map((name) => {
    const onclick = () => state.set({ tab: name });
    const badge = name === report.noticesTab && count > 0 && quiet(` ${number(count)}`);
    return button({ role: "tab", "aria-controls": `panel-${name}`, onclick, onkeydown }, name, badge);
  });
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
  // In a narrow window the panels lie under the map, where an opened flight would be out of sight.
  state.watch(["flight"], () => state.flight && byId("tabs").scrollIntoView());
}

function startHeader({ airport, plan, verdict, noticesTab }, state) {
  const period = plan?.flights.length
    ? `, ${[plan.counts[0], plan.counts.at(-1)].map(({ time }) => clock(time).slice(0, -3)).join(" to ")}`
    : "";
  byId("subtitle").textContent = plan
    ? `${plan.flown ? "Flown day with" : "Taxi plan for"} ${counted(plan.flights.length, "flight")}${period}`
    : `Layout with ${counted(airport.nodes.length, "node")} and ${counted(airport.runways.length, "runway")}`;
  const onclick = () => {
    state.set({ tab: noticesTab });
    byId("tabs").scrollIntoView({ block: "nearest" });
  };
  furnish(byId("verdict"), { class: verdict.level, onclick }, verdict.title);
}

function start() {
  const data = JSON.parse(byId("data").textContent);
  const report = readReport(data);
  const { plan } = report;
  const state = new State();
  state.set({ time: plan?.peak.time ?? 0 });
  startHeader(report, state);
  byId("credit").textContent = report.airport.credit;
  if (plan?.flights.length) startPlayer(plan, state);
  if (plan?.flights.length) startBoard(report, state);
  if (plan) layerMenu(plan.layers, state);
  const view = startMap(report, state);
  startTabs(
    plan
      ? { Overview: overviewPanel, Flights: flightsPanel, Hotspots: hotspotsPanel, Notices: noticesPanel }
      : { Findings: noticesPanel, Airport: airportPanel },
    report,
    state,
  );
  if (report.verdict.level === "error") state.set({ tab: report.noticesTab });
  if (data.watched) startWatching(data.watched, report, state, view);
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
