const MOST_PIXELS_A_METRE = 10;

/** The part of the airport on screen: its centre in metres, and `scale` in pixels a metre. */
class View {
  east = 0;
  north = 0;
  scale = 1;
  width = 1;
  height = 1;
  /** Until the reader moves the map, it keeps these points in view as the window changes size. */
  #fitted = null;

  constructor(extent, changed) {
    this.extent = extent;
    this.changed = changed;
    this.#fitted = extent;
  }

  x(point) {
    return this.width / 2 + (point.x - this.east) * this.scale;
  }

  y(point) {
    return this.height / 2 - (point.y - this.north) * this.scale;
  }

  /** Returns the point of the airport under a pixel. */
  pointAt({ x, y }) {
    return { x: this.east + (x - this.width / 2) / this.scale, y: this.north - (y - this.height / 2) / this.scale };
  }

  resize(width, height) {
    Object.assign(this, { width, height });
    this.fit(this.#fitted ?? []);
    this.changed();
  }

  #framing(points) {
    const [xs, ys] = [points.map((point) => point.x), points.map((point) => point.y)];
    const [west, east, south, north] = [smallest(xs), largest(xs), smallest(ys), largest(ys)];
    const room = (pixels, metres) => Math.max(pixels - 150, 0.7 * pixels, 1) / Math.max(metres, 350);
    const scale = Math.min(room(this.width, east - west), room(this.height, north - south));
    return { east: (west + east) / 2, north: (south + north) / 2, scale };
  }

  fit(points = this.extent) {
    if (!points.length) return;
    this.#fitted = points;
    Object.assign(this, this.#framing(points));
    this.changed();
  }

  /** Says whether the view shows the whole airport, as it does until the reader moves it. */
  get isWhole() {
    return this.#fitted === this.extent;
  }

  moveTo({ east, north, scale }) {
    this.#fitted = null;
    Object.assign(this, { east, north, scale });
    this.changed();
  }

  pan(dx, dy) {
    this.#fitted = null;
    this.east -= dx / this.scale;
    this.north += dy / this.scale;
    this.changed();
  }

  /** Zooms about a pixel, which stays where it is. */
  zoom(factor, x = this.width / 2, y = this.height / 2) {
    const least = this.extent.length ? this.#framing(this.extent).scale / 2 : 1;
    this.pan(this.width / 2 - x, this.height / 2 - y);
    this.scale = clamp(this.scale * factor, least, MOST_PIXELS_A_METRE);
    this.pan(x - this.width / 2, y - this.height / 2);
  }
}

/** Lets drags, the wheel, pinches and keys move the view. A press that does not move is a click. */
function steer(view, canvas, { click, hover }) {
  const pointers = new Map();
  let travelled = 0;
  const place = (event) => ({ x: event.offsetX, y: event.offsetY });

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    travelled = pointers.size ? Infinity : 0;
    pointers.set(event.pointerId, place(event));
  });
  canvas.addEventListener("pointermove", (event) => {
    const [before, now] = [pointers.get(event.pointerId), place(event)];
    hover(before ? null : now);
    if (!before) return;
    pointers.set(event.pointerId, now);
    travelled += Math.hypot(now.x - before.x, now.y - before.y);
    const other = [...pointers.values()].find((pointer) => pointer !== now);
    const reach = (point) => Math.hypot(point.x - other.x, point.y - other.y) || 1;
    view.pan((now.x - before.x) / pointers.size, (now.y - before.y) / pointers.size);
    if (other) view.zoom(reach(now) / reach(before), (now.x + other.x) / 2, (now.y + other.y) / 2);
  });
  canvas.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && travelled < 5) click(place(event));
  });
  canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("pointerleave", () => hover(null));
  canvas.addEventListener("dblclick", (event) => view.zoom(2, event.offsetX, event.offsetY));
  function wheel(event) {
    event.preventDefault();
    hover(null);
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    view.zoom(Math.exp(-pixels * (event.ctrlKey ? 0.008 : 0.002)), event.offsetX, event.offsetY);
  }
  canvas.addEventListener("wheel", wheel, { passive: false });

  const keys = {
    ArrowLeft: () => view.pan(80, 0),
    ArrowRight: () => view.pan(-80, 0),
    ArrowUp: () => view.pan(0, 80),
    ArrowDown: () => view.pan(0, -80),
    "+": () => view.zoom(1.5),
    "=": () => view.zoom(1.5),
    "-": () => view.zoom(1 / 1.5),
    0: () => view.fit(),
  };
  canvas.addEventListener("keydown", (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  });
  byId("zoom-in").addEventListener("click", keys["+"]);
  byId("zoom-out").addEventListener("click", keys["-"]);
  byId("zoom-fit").addEventListener("click", keys[0]);
}
