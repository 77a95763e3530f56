"""The files in `airports/fleet`, read without the parser, which would add 0.3 s to every command.

They keep to a plain layout and have no mistakes, so nothing is checked here. A test holds the outcome to what
the parser and the resolver make of the same files.
"""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from taxidsl.domain.aircraft import AircraftType, Engine, EnginePoint, Fleet, class_by_mass
from taxidsl.domain.amounts import Amounts

_COMMON_JETS = "aircraft.tx"
_DEFINITION = re.compile(
    r"^(engine|aircraft) (\S+) \{(?:  # ([^;\n]*).*\n((?:  .*\n)*)| (.*) )\}$", re.MULTILINE
)
_INNER_BLOCK = re.compile(r"(?:at ([\d.]+) %|apu) \{(.*?)\}")
_ENTRY = re.compile(r"(\w+): (\[.*?\]|[^,\n]+)")
# To SI, as (times, per).
_UNITS = dict.fromkeys(("", "m", "kg/s"), (1.0, 1.0)) | dict.fromkeys(("t", "kN"), (1e3, 1.0))
_UNITS |= {"%": (1.0, 100.0), "g": (1.0, 1e3), "g/kg": (1.0, 1e3), "mg/kg": (1.0, 1e6), "kg/h": (1.0, 3600.0)}


class _Definition(NamedTuple):
    keyword: str
    name: str
    models: str
    body: str
    rare: bool


@cache
def read_fleet_files(folder: Path) -> Fleet:
    definitions = list(_definitions(folder))
    engines = {found.name: _engine(found) for found in definitions if found.keyword == "engine"}
    types, aliases, models, rare_codes = {}, {}, {}, set()
    for found in (found for found in definitions if found.keyword == "aircraft"):
        values = _values(found.body)
        codes = values.pop("aliases", [])
        aliases.update(dict.fromkeys(codes, found.name))
        if values:
            types[found.name] = _aircraft(found, values, engines)
            models[found.name] = tuple(found.models.split(" or "))
            codes.append(found.name)
        if found.rare:
            rare_codes.update(codes)
    return Fleet(engines, types, aliases, models, frozenset(rare_codes))


def _definitions(folder: Path) -> Iterator[_Definition]:
    for path in sorted(folder.glob("*.tx")):
        for keyword, name, models, lines, line in _DEFINITION.findall(path.read_text(encoding="utf-8")):
            body = re.sub("#.*", "", lines or line)
            yield _Definition(keyword, name, models, body, rare=path.name != _COMMON_JETS)


def _engine(found: _Definition) -> Engine:
    values = _values(found.body)
    points = tuple(
        EnginePoint(_quantity(f"{share} %"), **_values(block))
        for share, block in _INNER_BLOCK.findall(found.body)
    )
    mixed = values.get("exhaust") == "mixed"
    return Engine(found.name, values["rated_thrust"], points, values.get("bypass_ratio", 0.0), mixed)


def _aircraft(found: _Definition, values: dict[str, Any], engines: dict[str, Engine]) -> AircraftType:
    count, engine = values.pop("engines").split(" x ")
    for _, block in _INNER_BLOCK.findall(found.body):
        apu = _values(block)
        values["apu"] = Amounts(**{**apu, "fuel": 1.0}) * apu["fuel"]
    # A class that the mass gives anyway is not pinned, so that it still follows a mass that a file changes.
    if values.get("wake") == class_by_mass(values["takeoff_mass"]):
        del values["wake"]
    return AircraftType(found.name, engines[engine], int(count), **values, rare=found.rare)


def _values(body: str) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for key, text in _ENTRY.findall(_INNER_BLOCK.sub("", body)):
        if key == "aliases":
            values[key] = text[1:-1].split(", ")
        else:
            values[key] = text if key in ("engines", "exhaust", "wake") else _quantity(text)
    return values


def _quantity(text: str) -> float:
    number, _, spelling = text.strip().partition(" ")
    times, per = _UNITS[spelling]
    return float(number) * times / per
