// The panel that lists breaches, late flights, closures and incidents, or the findings of `check`.

function readNotice(record, airport) {
  const { segments } = pavementNamed(airport, record.taxiway);
  const points = (record.points ?? []).map(([x, y]) => ({ x, y }));
  return { time: null, flights: [], ...record, segments, points };
}

/** Returns a notice's card, with links to its flights other than the one whose panel it is `within`. */
function noticeCard(notice, { plan }, state, within = null) {
  const { level, title, text, source, excerpt, hint, time, points, segments } = notice;
  const flights = notice.flights.map((id) => plan?.flightsById.get(id)).filter(Boolean);
  const whereIs = (flight, moment) => [flight.seenAt(flight.nearestMoment(moment))].filter(Boolean);
  const own = [...points, ...endsOf(segments)];
  const when = plan && time !== null ? { time, playing: false } : {};
  const label = "time" in when ? `Show ${clock(time)}` : "Show on the map";
  const framed = () => (own.length ? own : flights.flatMap((flight) => whereIs(flight, time)));
  const show = link(label, () => state.set({ notice, framed: framed(), ...when }));
  const open = (flight) =>
    link(flight.id, () => {
      const moment = new Map(notice.moments).get(flight.id) ?? time;
      if (moment === null) return state.showFlight(flight);
      state.set({ playing: false });
      state.showFlight(flight, flight.nearestMoment(moment), [...own, ...whereIs(flight, moment)]);
    });
  return html(
    "div",
    { class: `notice ${level}` },
    html("b", {}, title),
    html("div", {}, text),
    source && html("div", { class: "quiet" }, source),
    excerpt && html("pre", {}, excerpt),
    hint && html("div", { class: "quiet" }, hint),
    html(
      "div",
      { class: "links" },
      (own.length > 0 || "time" in when) && show,
      flights.filter((flight) => flight !== within).map(open),
    ),
  );
}

function noticesPanel(report, state) {
  const groups = report.groups.map((group) => ({
    ...group,
    list: pagedList(group.notices, (notice) => noticeCard(notice, report, state), 25),
  }));
  const { level, title, text, hint } = report.verdict;
  let marked = null;
  state.watch(["notice"], () => {
    marked?.classList.remove("chosen");
    const group = groups.find(({ notices }) => notices.includes(state.notice));
    marked = group?.list.reveal(group.notices.indexOf(state.notice)).firstChild;
    marked?.classList.add("chosen");
    marked?.scrollIntoView({ block: "nearest" });
  });
  return [
    html("div", { class: `notice ${level}` }, html("b", {}, title), wrapped("div", [text, hint].filter(Boolean))),
    groups.map(({ title, count, notices, list }) => [
      heading(`${title} (${number(count)})`),
      count > notices.length && remark(`This page holds the first ${number(notices.length)}.`),
      list.element,
    ]),
  ];
}
