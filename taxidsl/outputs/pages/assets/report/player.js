// The clock: play, speed, and a slider over a chart of how many aircraft are under way.

const SLIDER_KEYS = {
  ArrowLeft: -10,
  ArrowDown: -10,
  ArrowRight: 10,
  ArrowUp: 10,
  PageDown: -600,
  PageUp: 600,
};

function startPlayer(plan, state) {
  const { start, end, flights } = plan;
  const [play, slider, field] = ["play", "time", "clock"].map(byId);
  const seek = (time) => state.set({ time: clamp(time, start, end) });
  const toggle = () => state.set({ playing: !state.playing, time: state.time >= end ? start : state.time });
  byId("player").hidden = false;
  Object.assign(slider, { min: start, max: end });
  drawTimeline(plan);

  play.addEventListener("click", toggle);
  document.addEventListener("keydown", (event) => {
    if (event.key !== " " || event.target.matches("button, select, summary, input:not(#time)")) return;
    event.preventDefault();
    toggle();
  });
  slider.addEventListener("input", () => seek(slider.valueAsNumber));
  slider.addEventListener("keydown", (event) => {
    if (!SLIDER_KEYS[event.key]) return;
    event.preventDefault();
    seek(state.time + SLIDER_KEYS[event.key]);
  });
  field.addEventListener("focus", () => {
    state.set({ playing: false });
    field.select();
  });
  field.addEventListener("click", () => isUnedited() && field.select());
  field.addEventListener("input", () => field.setCustomValidity(""));
  field.addEventListener("blur", () => {
    if (!isUnedited() && !goToTyped()) seek(state.time);
  });
  field.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    if (!goToTyped()) field.setCustomValidity("Type a time, such as 8:45, 08.45 or 0845.");
    field.reportValidity();
    field.select(); // so that the next time replaces this one
  });
  const isUnedited = () => field.value === clock(state.time);

  /** Goes to the time in the clock, and says whether it is one. In a night's plan, 0:30 is after midnight. */
  function goToTyped() {
    const time = parseClock(field.value);
    if (time === null) return false;
    const sameHour = time + 86400 * Math.ceil((start - time) / 86400);
    seek(time < start - 12 * 3600 && sameHour <= end ? sameHour : time);
    return true;
  }

  state.watch(["time"], () => {
    slider.value = state.time;
    field.value = clock(state.time);
    field.setCustomValidity("");
    slider.setAttribute("aria-valuetext", field.value);
    byId("count").textContent =
      `${number(flights.filter((flight) => flight.isOut(state.time)).length)} under way`;
    const waiting = flights.filter((flight) => flight.isWaiting(state.time)).length;
    byId("waiting").textContent = waiting ? `${number(waiting)} ready, waiting` : "";
  });

  let [frame, before] = [null, null];
  function advance(now) {
    // Capped, so that coming back to a hidden tab does not skip ahead.
    seek(state.time + Math.min((now - (before ?? now)) / 1000, 0.25) * byId("speed").value);
    before = now;
    if (state.time >= end) state.set({ playing: false });
    // Asked for after the map has asked for its own, or the map would be drawn only in every other frame.
    else frame = requestAnimationFrame(advance);
  }
  state.watch(["playing"], () => {
    cancelAnimationFrame(frame);
    before = null;
    if (state.playing) frame = requestAnimationFrame(advance);
    play.classList.toggle("on", state.playing);
    play.setAttribute("aria-label", state.playing ? "Pause" : "Play");
  });
}

function drawTimeline({ start, end, counts, peak }) {
  const columns = 500;
  const most = new Array(columns).fill(0);
  const column = (time) => Math.min(Math.floor((columns * (time - start)) / (end - start)), columns - 1);
  counts.slice(0, -1).forEach(({ time, count }, i) => {
    for (let c = column(time); c <= column(counts[i + 1].time); c++) most[c] = Math.max(most[c], count);
  });
  const outline = most.map((count) => `V${100 - (96 * count) / peak.count}h2`).join("");
  fill(byId("load"), svg("path", { d: `M0 100${outline}V100Z` }));

  const tick = (time) =>
    html("span", { style: { left: `${(100 * (time - start)) / (end - start)}%` } }, shortClock(time));
  const ticks = byId("ticks");
  new ResizeObserver(() => fill(ticks, timeTicks(start, end, ticks.clientWidth / 62).map(tick))).observe(
    ticks,
  );
}
