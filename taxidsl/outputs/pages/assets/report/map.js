// The map: when to draw, what lies under the pointer, the legend and the scale.

function startMap(report, state) {
  const { airport } = report;
  const canvas = byId("traffic");
  const view = new View(airport.extent, () => redraw(true));
  const [ground, traffic] = [byId("ground"), canvas].map((each) => new Pen(each, view));
  const names = new Names(airport);
  let [waiting, groundIsStale, shownNames, targets, pointer] = [false, true, [], [], null];

  function redraw(withGround) {
    groundIsStale ||= withGround;
    if (!waiting) requestAnimationFrame(draw);
    waiting = true;
  }

  function draw() {
    if (groundIsStale) {
      shownNames = names.within(view);
      drawGround(ground, airport, state);
      showScale(view);
    }
    targets = drawTraffic(traffic, report, shownNames, state);
    waiting = groundIsStale = false;
    if (pointer) hover(pointer); // what lay under it may have moved on
  }

  const targetAt = (spot) =>
    nearest(
      targets.filter((box) => overlap(box, { ...spot, width: 8, height: 8 })),
      (box) => Math.hypot(box.x - spot.x, box.y - spot.y),
      Infinity,
    );

  function hover(spot) {
    pointer = spot;
    const target = spot && targetAt(spot);
    canvas.classList.toggle("pointing", Boolean(target));
    const lines = spot && (target ? describeTarget(target, state) : describeGround(airport, view, spot, state));
    // A finding's mark covers the very node that the writer of the file is looking for.
    const covered = target?.notice && nodeAt(airport, view, spot);
    showTip(view, spot, covered?.source ? [...lines, `${covered.name}: ${covered.source}`] : lines);
  }

  steer(view, canvas, {
    click(spot) {
      const { flight, notice } = targetAt(spot) ?? {};
      if (flight) state.set({ flight, tab: "Flights" });
      else if (notice) state.set({ tab: report.noticesTab, notice });
      else state.set({ flight: null, notice: null });
    },
    hover,
  });
  new ResizeObserver(() => view.resize(canvas.clientWidth, canvas.clientHeight)).observe(canvas);
  state.watch(["layer", "flight"], () => redraw(true));
  state.watch(["time", "notice"], () => redraw(false));
  state.watch(["layer", "flight"], () => fill(byId("legend"), legend(report, state)));
  state.watch(["framed"], () => view.fit(state.framed));
  return view;
}

function nearest(items, distanceTo, reach) {
  let found = null;
  for (const item of items) {
    const distance = distanceTo(item);
    if (distance < reach) [found, reach] = [item, distance];
  }
  return found;
}

function describeTarget({ flight, notice, stay }, { time }) {
  if (notice) return [notice.title, notice.text];
  if (stay) return describeStay(stay);
  const { speed, doing } = flight.seenAt(time) ?? flight.at(time);
  return [
    `${flight.id} · ${flight.aircraft}`,
    `${flight.origin} → ${flight.destination}`,
    flight.tug && `towed by ${flight.tug}`,
    doing ?? (speed ? `${number(speed / KNOT)} kt` : "holding"),
  ];
}

const nodeAt = ({ nodes }, view, spot) =>
  nearest(nodes, (each) => Math.hypot(view.x(each) - spot.x, view.y(each) - spot.y), 6);

function describeGround(airport, view, spot, { layer, time }) {
  const { segments, runways } = airport;
  const limit = ({ max_wingspan }) => max_wingspan && `wingspan up to ${max_wingspan} m`;
  const node = nodeAt(airport, view, spot);
  if (node && !layer) {
    return [
      `${node.stand ? "Stand" : "Node"} ${node.name}`,
      `(${number(node.x)} m, ${number(node.y)} m)`,
      node.source,
      limit(node),
      node.stops && `a stop of rule ${node.stops.join(" and ")}`,
    ];
  }
  const point = view.pointAt(spot);
  const segment = nearest(segments, (each) => distanceFrom(each, point) * view.scale, 4 + pavementWidth(view) / 2);
  if (!segment) {
    const beyond = (runway) => distanceFrom(runway.line, point) * view.scale - stripWidth(runway, view) / 2;
    const runway = nearest(runways, beyond, 0);
    const areas = areasAt(airport, point);
    return runway ? describeRunway(runway, time) : areas.length > 0 && areas;
  }
  const unnamed = segment.runway ? `Taxiing along runway ${segment.runway}` : "Unnamed taxiway";
  return [
    segment.taxiway === null ? unnamed : `Taxiway ${segment.taxiway}`,
    `${segment.from.name} ${segment.one_way ? "→" : "↔"} ${segment.to.name}, ${number(segment.length)} m`,
    segment.max_speed && `up to ${number(segment.max_speed / KNOT)} kt`,
    limit(segment),
    ...areasAt(airport, point, segment),
    layer && `${layer.name}: ${amount(layer.amounts.get(segment), layer.unit)}`,
  ];
}

function showTip(view, spot, lines) {
  const tip = byId("tip");
  tip.hidden = !lines;
  if (!lines) return;
  fill(tip, wrapped("div", lines.filter(Boolean)));
  const place = (at, size, room) => `${Math.max(0, at + 14 + size > room ? at - 14 - size : at + 14)}px`;
  tip.style.left = place(spot.x, tip.offsetWidth, view.width);
  tip.style.top = place(spot.y, tip.offsetHeight, view.height);
}

function showScale({ scale }) {
  const metres = roundDown(110 / scale);
  byId("scale").style.width = `${metres * scale}px`;
  byId("scale").textContent = metres < 1000 ? `${metres} m` : `${number(metres / 1000)} km`;
}

function legend({ airport, plan, notices }, { layer, flight }) {
  const entry = (look, text) => html("span", {}, html("i", { class: look }), text);
  if (layer) return heatLegend(layer);
  const own = [airport.areas.length > 0 && entry("dot area", "area"), airport.pads.length > 0 && entry("dot pad", "pad")];
  if (!plan) {
    const levels = ["error", "warning"].filter((level) => notices.some((notice) => notice.level === level));
    return [entry("dot stand", "stand"), own, levels.map((level) => entry(`dot ${level}`, level))];
  }
  const kinds = ["departure", "arrival", "tow"].filter((kind) =>
    plan.flights.some((each) => each.kind === kind),
  );
  return [
    kinds.map((kind) => entry(`dot ${kind}`, kind)),
    kinds.length > 0 && entry("dot holding", "holding"),
    plan.flights.some((each) => each.ready < each.start) && entry("dot waiting", "ready, waiting"),
    plan.parked.length > 0 && entry("dot parked", "parked"),
    plan.runway_uses.some(([, use]) => use === "crossing") && entry("dot crossing", "crossing"),
    plan.flights.some((each) => each.late) && entry("dot late", "late"),
    plan.closures.length > 0 && entry("stroke closed", "closed"),
    own,
    flight && entry(`stroke ${flight.kind}`, plan.flown ? "flown route" : "planned route"),
    flight?.other_route && entry("stroke alone", "unimpeded route"),
  ];
}
