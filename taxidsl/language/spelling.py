"""Writes names, comments, quantities and times as .tx text."""

import re
import zlib
from collections.abc import Mapping

from taxidsl.domain import limits
from taxidsl.domain.airport import Point
from taxidsl.domain.text import visible
from taxidsl.language.keys import Key, Keys
from taxidsl.language.syntax.tree import plain
from taxidsl.language.units import Unit, unit_named

_BARE = re.compile(r"[\w./-]+")


def quoted(text: str) -> str:
    """Returns the text in double quotes. Whatever it holds, the result is one name on one line."""
    return '"' + _safe(text).replace('"', '""') + '"'


def name(text: str, *, bare: bool = True) -> str:
    """Returns a name bare where that is safe, and quoted otherwise. Too long a name is cut short."""
    safe = _safe(text)
    if len(safe) > limits.NAME_LENGTH:
        # The checksum keeps apart names that begin alike.
        safe = f"{safe[: limits.NAME_LENGTH - 11]}...{zlib.crc32(safe.encode()):08x}"
    # In an event, a bare `closure` is the keyword.
    return safe if bare and _BARE.fullmatch(safe) and safe != "closure" else quoted(safe)


def _safe(text: str) -> str:
    return visible(plain(text)) if plain(text).strip() else "<blank>"


def comment(text: str) -> list[str]:
    """Returns a comment line for each line of the text."""
    return [f"# {visible(plain(line).expandtabs(4))}".rstrip() for line in text.splitlines() or [""]]


def number(value: float) -> str:
    """Returns a number to ten significant digits."""
    return str(value) if isinstance(value, int) else f"{value + 0.0:.10g}"


def quantity(value: float, units: str) -> str:
    """Returns an SI value in the one of `units` that takes fewest digits, or else in the first."""
    numbers = {unit: number(value / (unit_named(unit) or Unit("")).to_si(1)) for unit in units.split()}
    unit = min(numbers, key=lambda unit: min(max(2, len(numbers[unit])), 7))
    return f"{numbers[unit]} {unit}"


def point(where: Point) -> str:
    """Returns a point in metres, to the millimetre."""
    return "({:.12g} m, {:.12g} m)".format(*(round(metres, 3) + 0.0 for metres in where))


def degrees(where: Point) -> str:
    latitude, longitude = where
    return f"({abs(latitude):.12g} {'NS'[latitude < 0]}, {abs(longitude):.12g} {'EW'[longitude < 0]})"


def time(seconds: float) -> str:
    """Returns a time as `HH:MM`, with seconds and milliseconds where there are any."""
    minutes, milliseconds = divmod(round(seconds * 1000), 60_000)
    if minutes < 0:
        raise ValueError("a .tx file has no times before the first midnight")
    rest = f":{milliseconds / 1000:06.3f}".rstrip("0").rstrip(".") if milliseconds else ""
    return f"{minutes // 60:02d}:{minutes % 60:02d}{rest}"


def entries(values: Mapping[str, object], keys: Keys) -> list[str]:
    """Returns `key: value` for each of the values."""
    return [f"{key}: {value(given, keys[key])}" for key, given in values.items()]


def value(given: object, key: Key) -> str:
    if isinstance(given, bool):
        return "on" if given else "off"
    if isinstance(given, int | float):
        return quantity(given, key.units) if key.units else number(given)
    if isinstance(given, tuple | list):
        return f"[{', '.join(map(name, given))}]"
    return name(str(given))
