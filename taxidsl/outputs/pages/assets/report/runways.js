// Who has each runway, and how the map shows that.

const USES = {
  landing: { look: "arrival", title: "Landing" },
  "take-off": { look: "departure", title: "Take-off" },
  crossing: { look: "crossing", title: "Crossing" },
};

/** Gives each runway and each flight its uses, and marks those that overlap a landing or a take-off. */
function fileRunwayUses(records, runways, flightsById) {
  for (const [index, name, id, since, until] of records) {
    const use = { ...USES[name], runway: runways[index], flight: flightsById.get(id), since, until };
    use.runway.uses.push(use);
    use.flight.runwayUses.push(use);
  }
  for (const { uses } of runways) {
    let present = [];
    for (const use of uses) {
      present = present.filter((other) => other.until > use.since + 0.05);
      for (const other of present) {
        const mayShare = other.flight === use.flight || (other.look === use.look && use.look === "crossing");
        if (!mayShare) other.clashes = use.clashes = true;
      }
      present.push(use);
    }
  }
}

const usesAt = (runway, time) => runway.uses.filter(({ since, until }) => since <= time && time < until);

const describeUse = ({ title, flight, since, until }) =>
  `${title} of ${flight.id}, ${clock(since)} to ${clock(until)}`;

const runwayWidth = (view) => Math.max(6, 50 * view.scale);

const stripWidth = (runway, view) => Math.max(2 * runway.strip * view.scale, runwayWidth(view) + 4);

function drawStrips(pen, runways) {
  for (const runway of runways) if (runway.strip) pen.lines([runway.line], INK.strip, stripWidth(runway, pen.view));
}

/** Draws each displaced threshold as it is painted: a bar across the runway, and arrows up to it. */
function drawDisplacedThresholds(pen, runways) {
  const { scale } = pen.view;
  for (const end of runways.flatMap(({ ends }) => ends).filter(({ displaced }) => displaced > 0)) {
    const { threshold } = end;
    const heading = bearing(end, threshold);
    const thickness = Math.max(2, 5 * scale) / scale / end.displaced;
    const bar = { from: threshold, to: partWay(end, threshold, 1 + thickness) };
    pen.lines([bar], INK.threshold, runwayWidth(pen.view), { cap: "butt" });
    const arrows = Math.floor((end.displaced * scale) / Math.max(70 * scale, 24));
    for (let i = 0; i < Math.min(arrows, 50); i++) {
      const spot = partWay(end, threshold, (i + 0.5) / Math.min(arrows, 50));
      pen.symbol(ARROW, spot, heading, Math.max(6, 18 * scale), INK.threshold);
    }
  }
}

/** Colours each strip by whoever has the runway, or red if two have it who must not share it. */
function drawTakenRunways(pen, runways, time) {
  for (const runway of runways) {
    const uses = usesAt(runway, time);
    if (!uses.length) continue;
    const colour = INK[uses.filter((use) => use.clashes).length > 1 ? "error" : uses[0].look];
    pen.lines([runway.line], `${colour}38`, stripWidth(runway, pen.view));
  }
}

function describeRunway(runway, time) {
  return [
    `Runway ${runway.name}`,
    `${number(runway.length)} m` + (runway.strip ? `, with a strip of ${number(runway.strip)} m each side` : ""),
    ...runway.ends.map((end) => end.displaced && `threshold ${end.name} displaced by ${number(end.displaced)} m`),
    ...usesAt(runway, time).map(describeUse),
  ];
}
