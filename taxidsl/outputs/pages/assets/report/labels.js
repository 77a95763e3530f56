// Names on the map. The most important are placed first, and one that finds no room is left out.

const SIGNS = {
  runway: { size: 12, weight: 700, ink: "#ffffff", plate: "#b3262b", stays: true },
  strip: { size: 11, weight: 700, ink: "#ffffff", plate: "#45566a" },
  taxiway: { size: 10, weight: 700, ink: "#f2cf4a", plate: "#0d151de0" },
  area: { size: 11, weight: 700, ink: "#cdb2fa", plate: "#0d151de0" },
  pad: { size: 11, weight: 700, ink: "#6fe3e1" },
  stand: { size: 10, weight: 400, ink: "#d3dee8" },
  node: { size: 10, weight: 400, ink: "#8499ad" },
  flight: { size: 11, weight: 700, ink: "#ffffff", plate: "#0d151dd9" },
};
const FONT_FAMILY = getComputedStyle(document.documentElement).fontFamily;
const CELL = 64;

const overlap = (a, b) =>
  Math.abs(a.x - b.x) < (a.width + b.width) / 2 + 1 && Math.abs(a.y - b.y) < (a.height + b.height) / 2 + 1;

/** The boxes taken so far, each by its centre and size, filed in a grid. */
class Space {
  #cells = new Map();

  #keys({ x, y, width, height }) {
    const [left, top] = [Math.floor((x - width / 2 - 1) / CELL), Math.floor((y - height / 2 - 1) / CELL)];
    const keys = [];
    for (let i = 0; i <= Math.floor((x + width / 2 + 1) / CELL) - left; i++) {
      for (let j = 0; j <= Math.floor((y + height / 2 + 1) / CELL) - top; j++)
        keys.push((left + i) * 32771 + top + j);
    }
    return keys;
  }

  isFree(box) {
    return !this.#keys(box).some((key) => this.#cells.get(key)?.some((taken) => overlap(box, taken)));
  }

  take(box) {
    for (const key of this.#keys(box)) {
      if (!this.#cells.has(key)) this.#cells.set(key, []);
      this.#cells.get(key).push(box);
    }
    return box;
  }
}

const ruler = document.createElement("canvas").getContext("2d");

function sign(style, name) {
  const letters = [...name];
  const text = letters.length > 22 ? `${letters.slice(0, 21).join("")}…` : name;
  const font = `${style.weight} ${style.size}px ${FONT_FAMILY}`;
  ruler.font = font;
  const padding = style.plate ? 4 : 1;
  return {
    ...style,
    text,
    font,
    width: ruler.measureText(text).width + 2 * padding,
    height: style.size + padding + 1,
  };
}

function drawSign(context, { x, y, label: { text, font, ink, plate, width, height } }) {
  if (plate) {
    context.fillStyle = plate;
    context.fillRect(Math.round(x - width / 2), Math.round(y - height / 2), Math.round(width), height);
  }
  Object.assign(context, { font, fillStyle: ink, textAlign: "center", textBaseline: "middle" });
  context.fillText(text, x, Math.round(y - height / 2) + height / 2 + 0.5);
}

/** Returns the box of a sign that lies `gap` pixels clear of a spot, in the direction (dx, dy). */
function beside(label, x, y, [dx, dy], gap) {
  const reach = Math.min(label.width / 2 / Math.abs(dx), label.height / 2 / Math.abs(dy)) + gap;
  return { x: x + dx * reach, y: y + dy * reach, width: label.width, height: label.height, label };
}

const AROUND = [
  [1, 0],
  [-1, 0],
  [0, -1],
  [0, 1],
  [0.8, -0.6],
  [-0.8, -0.6],
  [0.8, 0.6],
  [-0.8, 0.6],
];

/** Returns the direction on screen that leads from `from` on past `to`. */
function onwards(from, to) {
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  return length ? [(to.x - from.x) / length, (from.y - to.y) / length] : AROUND[0];
}

/** Returns the direction on screen that halves the widest angle between a node's segments. */
function openSide({ x, y, neighbours }) {
  const angles = neighbours.map((other) => Math.atan2(y - other.y, other.x - x)).sort((a, b) => a - b);
  const gaps = angles.map((angle, i) => (angles[i + 1] ?? angles[0] + 2 * Math.PI) - angle);
  const i = gaps.indexOf(largest(gaps));
  return i < 0 ? AROUND[0] : [Math.cos(angles[i] + gaps[i] / 2), Math.sin(angles[i] + gaps[i] / 2)];
}

/** Lays out the airport's names. The layout depends on the scale alone, so panning does not disturb it. */
class Names {
  #scale = null;
  #space = null;
  #boxes = [];

  constructor(airport) {
    this.ends = airport.runways
      .flatMap(({ ends }) =>
        ends.map((end, i) => ({
          point: end,
          label: sign(SIGNS.runway, end.name),
          ways: [onwards(ends[1 - i], end), ...AROUND],
        })),
      )
      .filter(({ point }) => point.name);
    this.runways = airport.runways.map(({ name, length, ends }) => ({
      label: sign(SIGNS.strip, name),
      length,
      spots: Array.from({ length: 15 }, (_, i) => partWay(...ends, (i + 3) / 20)),
    }));
    this.taxiways = airport.taxiways
      .map(({ name, segments, length }) => ({
        label: sign(SIGNS.taxiway, name),
        length,
        spots: segments
          .toSorted((a, b) => b.length - a.length)
          .flatMap(({ from, to }) => [0.5, 0.25, 0.75].map((share) => partWay(from, to, share))),
      }))
      .sort((a, b) => b.length - a.length);
    const named = (node) => ({
      point: node,
      label: sign(node.stand ? SIGNS.stand : SIGNS.node, node.name),
      ways: [openSide(node), ...AROUND],
    });
    this.stands = airport.nodes.filter((node) => node.stand).map(named);
    this.nodes = airport.nodes.filter((node) => !node.stand && !node.stops).map(named);
    this.pads = airport.pads.map((pad) => ({ ...named(pad), label: sign(SIGNS.pad, pad.name) }));
    this.areas = airport.areas.map((area) => ({ label: sign(SIGNS.area, area.name), spots: nameSpots(area) }));
    this.spacing = airport.spacing;
  }

  #layOut(scale) {
    [this.#scale, this.#space, this.#boxes] = [scale, new Space(), []];
    for (const end of this.ends) this.#placeBeside(end, 5);
    const standsFit = scale * this.spacing.stands > 15;
    for (const { point } of standsFit ? this.stands : []) {
      this.#space.take({ x: point.x * scale, y: -point.y * scale, width: 5, height: 5 });
    }
    for (const pad of this.pads) this.#placeBeside(pad, clamp(26 * scale, 6, 60) + 4);
    for (const { label, spots } of this.areas) {
      spots.some((point) => this.#placeBeside({ point, label, ways: [[0, -1]] }, 6 + 14 * scale));
    }
    for (const taxiway of this.taxiways) {
      if (taxiway.length * scale > 1.6 * Math.min(taxiway.label.width, 40)) this.#placeAlong(taxiway, 300);
    }
    // Close up, a runway's ends may both be off the screen.
    for (const runway of this.runways) if (runway.length * scale > 1000) this.#placeAlong(runway, 450);
    for (const stand of standsFit ? this.stands : []) this.#placeBeside(stand, 7);
    for (const node of scale * this.spacing.nodes > 55 ? this.nodes : [])
      this.#placeBeside(node, 6 + 8 * scale);
  }

  /** Places a label beside its point, on the first side that has room, and says whether one had. */
  #placeBeside({ point, label, ways }, gap) {
    for (const way of ways) {
      const box = beside(label, point.x * this.#scale, -point.y * this.#scale, way, gap);
      if (!this.#space.isFree(box)) continue;
      this.#boxes.push(this.#space.take(box));
      return true;
    }
    return false;
  }

  /** Places a label at each of its spots that has room and is `apart` pixels from the others. */
  #placeAlong({ label, spots }, apart) {
    const placed = [];
    for (const spot of spots) {
      const [x, y] = [spot.x * this.#scale, -spot.y * this.#scale];
      if (placed.some((other) => Math.hypot(other.x - x, other.y - y) < apart)) continue;
      if (!this.#space.isFree({ x, y, width: label.width + 14, height: label.height + 14 })) continue;
      placed.push(this.#space.take({ x, y, width: label.width, height: label.height, label }));
    }
    this.#boxes.push(...placed);
  }

  /** Returns the boxes of the names that are on screen, in its pixels. */
  within(view) {
    if (view.scale !== this.#scale) this.#layOut(view.scale);
    const [left, top] = [view.x({ x: 0 }), view.y({ y: 0 })];
    const { width, height } = view;
    const screen = { x: width / 2 - left, y: height / 2 - top, width, height };
    return this.#boxes
      .filter((box) => overlap(box, screen))
      .map((box) => ({ ...box, x: box.x + left, y: box.y + top }));
  }
}
