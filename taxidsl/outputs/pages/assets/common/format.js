// Numbers and times as people read them.

const KNOT = 1852 / 3600;

const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

const largest = (values, least = -Infinity) => values.reduce((a, b) => Math.max(a, b), least);

const smallest = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);

const numberFormats = [0, 1, 2, 3].map(
  (digits) => new Intl.NumberFormat("en", { minimumFractionDigits: digits, maximumFractionDigits: digits }),
);

const number = (value, digits = 0) => numberFormats[digits].format(value);

const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Returns the number of decimals that gives about three significant figures. */
const decimals = (value) => (value ? clamp(2 - Math.floor(Math.log10(Math.abs(value))), 0, 3) : 0);

/** Returns a time as `HH:MM:SS`, running on past midnight as times do in a .tx file. */
function clock(seconds) {
  const whole = Math.abs(Math.round(seconds));
  const parts = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60, whole % 60];
  return (seconds <= -1 ? "-" : "") + parts.map((part) => String(part).padStart(2, "0")).join(":");
}

const shortClock = (seconds) => clock(seconds).replace(/:00$/, "");

/** Returns the seconds of a time as schedules write it, such as 8:45, 08.45, 0845 or 8:45 pm, or else null. */
function parseClock(text) {
  const packed = String.raw`(\d\d?)([0-5]\d)|(\d\d)([0-5]\d)([0-5]\d)`;
  const parted = String.raw`(\d{1,4})[:.hu]([0-5]\d)(?:[:.]([0-5]\d))?|(\d\d?)`;
  const suffix = String.raw` ?(?:(?<half>[ap])\.? ?(?:m\.?)?|h|hrs|uhr|lt?)? ?(?:\(?\+(?<days>\d)\)?)?`;
  const match = new RegExp(`^(?:${packed}|${parted})${suffix}$`).exec(text.trim().toLowerCase());
  if (!match) return null;
  const [hour, minute = 0, second = 0] = match.slice(1, -2).filter(Boolean).map(Number);
  const { half, days = 0 } = match.groups;
  if (half && hour > 12) return null;
  return 86400 * days + 3600 * (half ? (hour % 12) + 12 * (half === "p") : hour) + 60 * minute + second;
}

function duration(seconds) {
  const whole = Math.round(seconds);
  if (whole < 60) return `${number(seconds, seconds && seconds < 10 ? 1 : 0)} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min${whole % 60 ? ` ${whole % 60} s` : ""}`;
  return `${number(seconds / 3600, 1)} h`;
}

/** Formats an amount in the unit and decimals that suit `like`, so that figures side by side match. */
function amount(value, unit, like = value) {
  if (unit === "s") return duration(value);
  if (unit === "g" && Math.abs(like) >= 10000) return amount(value / 1000, "kg", like / 1000);
  if (unit === "g" && like && Math.abs(like) < 0.1) return amount(value * 1000, "mg", like * 1000);
  return `${number(value, decimals(like))} ${unit}`;
}

function excess(value, base) {
  if (!base || value === undefined) return "–";
  const percent = (100 * (value - base)) / base;
  const text = number(Math.abs(percent), Math.abs(percent) < 10 ? 2 : 1);
  return `${text === "0.00" ? "" : percent < 0 ? "−" : "+"}${text} %`;
}

/** Returns the largest of 1, 2, 5, 10, 20... that is at most `value`. */
function roundDown(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([5, 2].find((step) => step * power <= value) ?? 1);
}

/** Returns at most about `count` round times between two others. */
function timeTicks(start, end, count) {
  const least = (end - start) / Math.max(count, 1);
  const steps = [10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200];
  const step = steps.find((each) => each >= least) ?? 86400 * Math.ceil(least / 86400);
  const first = Math.ceil(start / step) * step;
  return Array.from({ length: Math.floor((end - first) / step) + 1 }, (_, i) => first + i * step);
}

// html_file.py puts SUBSTANCES ahead of this file.
const MEASURES = [
  ...SUBSTANCES,
  { key: "delay_s", name: "Delay", unit: "s" },
  { key: "taxi_time_s", name: "Taxiing time", unit: "s" },
  { key: "hold_time_s", name: "Holding time", unit: "s" },
  { key: "stand_wait_s", name: "Waiting at stands", unit: "s" },
  { key: "ready_to_takeoff_s", name: "Ready to take-off", unit: "s" },
  { key: "slot_deviation_s", name: "Slot deviation", unit: "s" },
];
