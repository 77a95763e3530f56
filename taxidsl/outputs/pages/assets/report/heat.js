// Where each pollutant is emitted and where delay arises: the map's layers, and their panel.

const RAMP = [
  [74, 52, 124],
  [140, 52, 136],
  [204, 70, 106],
  [244, 122, 66],
  [252, 190, 80],
  [252, 250, 178],
];
const BANDS = 24;

function rampColour(share) {
  const position = share * (RAMP.length - 1);
  const i = Math.min(Math.floor(position), RAMP.length - 2);
  return `rgb(${RAMP[i].map((low, c) => Math.round(low + (position - i) * (RAMP[i + 1][c] - low)))})`;
}

/**
 * Returns one measure's colours, by the amount per 100 m. The scale is a square root that ends at the 98th
 * percentile, or else a few very short segments would take all of it.
 */
function heatLayer(measure, values, segments) {
  const amounts = new Map(segments.map((segment, i) => [segment, values[i]]));
  const density = (segment) => (100 * amounts.get(segment)) / Math.max(segment.length, 1);
  const used = segments.filter((segment) => amounts.get(segment) > 0).sort((a, b) => density(a) - density(b));
  const top = used.length ? density(used[Math.ceil(0.98 * (used.length - 1))]) : 0;
  const band = (segment) => Math.round(BANDS * Math.sqrt(Math.min(density(segment) / top, 1)));
  const bands = [...grouped(used, band)].map(([i, own]) => ({ colour: rampColour(i / BANDS), segments: own }));
  return { ...measure, amounts, top, bands, total: sum(values) };
}

const heatLayers = (heat, segments) =>
  MEASURES.filter(({ key }) => key in heat).map((measure) => heatLayer(measure, heat[measure.key], segments));

function heatLegend({ name, unit, top }) {
  if (!top) return `${name}: none in this plan`;
  const background = `linear-gradient(to right, ${RAMP.map((colour) => `rgb(${colour})`)})`;
  const marks = wrapped("span", ["0", amount(top / 4, unit, top), `≥ ${amount(top, unit)}`]);
  const ramp = html("i", { style: { background } });
  return html("div", { class: "ramp" }, `${name} per 100 m, whole plan`, ramp, html("div", {}, marks));
}

function layerMenu(layers, state) {
  const menu = byId("layer");
  byId("layers").hidden = false;
  fill(menu, wrapped("option", ["Traffic only", ...layers.map(({ name }) => name)]));
  menu.addEventListener("change", () => state.set({ layer: layers[menu.selectedIndex - 1] ?? null }));
  state.watch(["layer"], () => (menu.selectedIndex = layers.indexOf(state.layer) + 1));
}

function ranking(layer, places, title, state) {
  const ranked = places
    .map((place) => ({ ...place, value: sum(place.segments.map((segment) => layer.amounts.get(segment))) }))
    .filter(({ value }) => value > 0)
    .sort((a, b) => b.value - a.value)
    .slice(0, 10);
  const drawn = bars(ranked.map(({ value }) => value), 0, true);
  return table(
    [title, "", layer.name, "Share"],
    ranked.map(({ name, segments, value }, row) => [
      link(name, () => state.set({ layer, framed: endsOf(segments) })),
      html("span", { class: "bar" }, drawn[row]),
      amount(value, layer.unit, ranked[0].value),
      `${number((100 * value) / layer.total, 1)} %`,
    ]),
  );
}

function hotspotsPanel({ airport, plan: { layers, left_out } }, state) {
  const unnamed = grouped(airport.segments.filter(({ taxiway }) => taxiway === null), ({ runway }) => runway);
  const nameless = unnamed.get(undefined) ?? [];
  unnamed.delete(undefined);
  const runways = [...unnamed].map(([name, segments]) => ({ name: `runway ${name}`, segments }));
  const taxiways = [...airport.taxiways, ...runways];
  const segments = airport.segments.map((segment) => ({
    name: `${segment.taxiway === null ? "" : `${segment.taxiway}: `}${segment.from.name} – ${segment.to.name}`,
    segments: [segment],
  }));
  const choices = layers.map((layer) => button({ onclick: () => state.set({ layer }) }, layer.name));
  const body = html("div");
  let listed = null;
  state.watch(["layer"], () => {
    const layer = state.layer ?? layers[0];
    if (layer === listed) return; // building it again would take the focus from a link in it
    listed = layer;
    const elsewhere = (100 * sum(nameless.map((segment) => layer.amounts.get(segment)))) / layer.total;
    choices.forEach((choice, i) => choice.setAttribute("aria-pressed", layers[i] === layer));
    fill(
      body,
      remark(
        layer.key === "delay_s"
          ? `${duration(layer.total)} arises from holding and slowing down. Detours and waits at the stand are not on this map.`
          : `${amount(layer.total, layer.unit)} over the whole plan.`,
      ),
      left_out > 0 && remark(`This leaves out ${counted(left_out, "flight")} with a faulty route or times.`),
      layer.top > 0 && [
        heading("By taxiway"),
        ranking(layer, taxiways, "Taxiway", state),
        elsewhere >= 0.05 &&
          remark(`Another ${number(elsewhere, 1)} % is on pavement without a name, such as the lines to stands.`),
        heading("By segment"),
        ranking(layer, segments, "Segment", state),
      ],
    );
  });
  // Opening the panel colours the map, and leaving it undoes that unless the reader chose a layer meanwhile.
  let lent = false;
  state.watch(["layer"], () => (lent = false));
  state.watch(["tab"], () => {
    if (state.tab === "Hotspots" && !state.layer) {
      state.set({ layer: layers[0] });
      lent = true;
    } else if (state.tab !== "Hotspots" && lent) {
      state.set({ layer: null });
    }
  });
  return [html("div", { class: "choices" }, choices), body];
}
