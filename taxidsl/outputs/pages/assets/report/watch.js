// Under `report --watch`: reloading when there is a newer page, and picking up where the reader was.

const ASK_EVERY = 300;

/** Reloads the page when there is a newer one. `watched` has its version, and each node's source line. */
function startWatching(watched, { airport, plan }, state, view) {
  airport.nodes.forEach((node, i) => (node.source = watched.sources[i]));
  const say = (text) => byId("watching").textContent !== text && fill(byId("watching"), text);
  const usual = watched.stale ? "The files have errors. This is the last good map." : "";
  say(usual);

  resume(JSON.parse(sessionStorage.getItem("reader")), airport, plan, state, view);
  addEventListener("pagehide", () => sessionStorage.setItem("reader", JSON.stringify(bookmark(airport, state, view))));

  async function ask() {
    const answer = await fetch(location.pathname, { method: "HEAD" }).catch(() => null);
    if (answer?.ok && answer.headers.get("ETag") !== `"${watched.version}"`) return location.reload();
    say(answer?.ok ? usual : "taxidsl has stopped watching the files.");
    setTimeout(ask, answer?.ok ? ASK_EVERY : 10 * ASK_EVERY);
  }
  setTimeout(ask, ASK_EVERY);
}

function bookmark({ nodes }, { tab, time, flight }, view) {
  const sample = nodes.filter((_, i) => i % Math.ceil(nodes.length / 100) === 0);
  return {
    view: view.isWhole ? null : { east: view.east, north: view.north, scale: view.scale },
    landmarks: sample.map(({ name, x, y }) => ({ name, x, y })),
    tab,
    time,
    flight: flight?.id,
  };
}

function resume(mark, { nodes }, plan, state, view) {
  if (!mark) return;
  if (mark.view) {
    // A layout in degrees is centred on its median point, so one more node can shift all the others.
    const named = new Map(nodes.map((node) => [node.name, node]));
    const kept = mark.landmarks.filter(({ name }) => named.has(name));
    const shift = (axis) => (kept.length > 2 ? median(kept.map((old) => named.get(old.name)[axis] - old[axis])) : 0);
    view.moveTo({ ...mark.view, east: mark.view.east + shift("x"), north: mark.view.north + shift("y") });
  }
  if (plan) state.set({ time: clamp(mark.time, plan.start, plan.end), flight: plan.flightsById.get(mark.flight) ?? null });
  const showsErrors = byId("verdict").classList.contains("error");
  if (!showsErrors && byId(`panel-${mark.tab}`)) state.set({ tab: mark.tab });
}
