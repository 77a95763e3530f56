"""These tables give the keys of each block of the language. The settings declare their own."""

from collections.abc import Mapping
from dataclasses import fields

from taxidsl.domain import limits
from taxidsl.domain.aircraft import RECAT_CLASSES, WAKE_CLASSES
from taxidsl.domain.amounts import SUBSTANCES
from taxidsl.domain.marks import NAME, SEED, SHARE, SIZE, SWITCH, WAIT, Key, marked
from taxidsl.domain.settings import WEIGHT, Runways, Settings
from taxidsl.domain.substances import Substance, by_fuel, by_thrust

__all__ = ["NAME", "SHARE", "SWITCH", "Key"]


def _index(substance: Substance) -> Key:
    """Returns the key for a substance's mass for each kg of fuel."""
    return Key("mass ratio", 0, 1000, substance.written_in or substance.usual[2])


Keys = Mapping[str, Key]

_DAY = 86_400.0
NAMES, TIME, POINT = Key("names"), Key("time"), Key("point")
COORDINATE = Key("length", -2e7, 2e7, "m")
STOP = Key("duration", 0.001, _DAY, "s min")
OFFSET = Key("duration", -_DAY, _DAY, "s min")
ENGINE_COUNT = Key("whole number", 1, 16)
_SPEED = Key("speed", 0.01, 1000, "kt m/s km/h")
_MASS = Key("mass", 0.001, 1e9, "kg t")
_ACCELERATION = Key("acceleration", 0.001, 1000, "g0 m/s2")
_FLOW = Key("mass flow", 1e-6, 1e5, "kg/s kg/h")
_ANGLE = Key("angle", 0, 180, "deg")
_EXHAUST = {
    "fuel": Key("mass flow", 0, 1e5, "kg/s kg/h"),
    **{substance.name: _index(substance) for substance in by_thrust()},
}

AIRPORT: Keys = {"origin": POINT, "credit": NAMES}
NODE: Keys = {"exit_speed": _SPEED}
STAND: Keys = {"max_wingspan": SIZE, "pushback": WAIT}
TAXIWAY: Keys = {"max_speed": _SPEED, "max_wingspan": SIZE}
RUNWAY_USE: Keys = {name: key for name, key in marked(Runways, Key).items() if name != "reversal"}
RUNWAY: Keys = {"from": POINT, "to": POINT, "nodes": NAMES, **RUNWAY_USE}
RUNWAY_END: Keys = {"entries": NAMES, "exits": NAMES, "displaced": SIZE._replace(low=0)}
TRAFFIC: Keys = {"growth": Key("share", -1, 4, "%"), "seed": SEED}

ENGINE: Keys = {
    "rated_thrust": Key("force", 1, 1e9, "kN"),
    "bypass_ratio": Key("number", 0, 100),
    "exhaust": Key("name", choices=("separate", "mixed")),
}
ENGINE_POINT: Keys = {
    **_EXHAUST,
    "fuel": _EXHAUST["fuel"]._replace(units="kg/s"),
    "smoke": Key("number", 0, 100),
    "nvPM": Key("mass ratio", 0, 1, "mg/kg"),
}
AIRCRAFT: Keys = {
    "engines": Key("engines"),
    "takeoff_mass": _MASS,
    "landing_mass": _MASS,
    "wingspan": SIZE,
    "length": SIZE,
    "max_speed": _SPEED,
    "min_speed": _SPEED,
    "turn_speed": _SPEED,
    "turn_rate": Key("turn rate", 0.01, 10_000, "deg/s"),
    "acceleration": _ACCELERATION,
    "deceleration": _ACCELERATION,
    "wake": Key("name", choices=WAKE_CLASSES),
    "recat": Key("name", choices=RECAT_CLASSES),
    "takeoff_distance": SIZE,
    "landing_distance": SIZE,
    "takeoff_estimate": SIZE,
    "landing_estimate": SIZE,
    "hold_flow": _FLOW,
    "taxi_flow": _FLOW,
    "start_up_HC": Key("mass", 0, 1000, "g"),
    "mode": NAME,
    "aliases": NAMES,
}
TAXI_MODE: Keys = {"engines": Key("running"), "warm_up": WAIT, "cool_down": WAIT, "max_speed": _SPEED}
MACHINE: Keys = _EXHAUST
TUGS: Keys = {
    "count": Key("whole number", 0, 10_000),
    "mode": NAME,
    "for": NAME,
    "coupling": WAIT,
    "uncoupling": WAIT,
    "speed": _SPEED._replace(units="km/h kt m/s"),
    "margin": WAIT,
}

PIER: Keys = {"stands": NAMES, "airlines": NAMES, "for": NAME, "exclusive": SWITCH}
CONFIGURATION: Keys = {"landing": NAMES, "takeoff": NAMES, "from": TIME}
GROUP: Keys = dict.fromkeys(("wake", "aircraft", "kind", "flights", "stands", "routes", "runways"), NAMES)
AREA: Keys = {"taxiways": NAMES, "nodes": NAMES, "corners": Key("points")}
RULE: Keys = {
    "count": Key("whole number", 1, limits.FLIGHTS),
    "speed": _SPEED,
    "stop": STOP,
    "holdover": STOP,
    "interval": STOP,
    "factor": Key("number", 0.001, 1000),
    "price": STOP,
}
"""Rules state these amounts, although not as keys."""

ACTIONS: Mapping[str, Keys] = {
    "taxi": {"friction": Key("number", 0, 1)},
    "hold": {"thrust": SHARE},
    "breakaway": {"full_after": Key("duration", 0.001, 3600, "s")},
    "turn": {"thrust": SHARE, "above": _ANGLE, "at_most": _ANGLE},
}
"""These are the keys of the emission modes."""

_MASSES = (*SUBSTANCES, *(substance.name for substance in by_fuel()))
WAKE_GAPS = {f"{after}_after_{ahead}": (ahead, after) for ahead in WAKE_CLASSES for after in WAKE_CLASSES}
_KEYS_FROM_TABLES: Mapping[str, Keys] = {
    "constants": {substance.name: _index(substance) for substance in by_fuel()},
    "objective": dict.fromkeys(_MASSES, WEIGHT),
    "typical": dict.fromkeys(_MASSES, Key("mass", 1e-9, 1e9, "kg g", or_zero=True)),
}
SETTING_BLOCKS: dict[str, Keys] = {
    block.name: {**_KEYS_FROM_TABLES.get(block.name, {}), **marked(Settings().block(block.name), Key)}
    for block in fields(Settings)
    if block.name != "actions"
}
SETTING_BLOCKS["wake"] = {**SETTING_BLOCKS["wake"], **dict.fromkeys(WAKE_GAPS, WAIT)}


def action_field(mode: str, key: str) -> str:
    """Returns the field of `Actions` that a key of an emission mode sets."""
    return f"{mode}_{key}" if mode in ("hold", "turn") else key


def action_values(settings: Settings, mode: str) -> Mapping[str, object]:
    """Returns the value that each key of an emission mode has in these settings."""
    return {key: getattr(settings.actions, action_field(mode, key)) for key in ACTIONS[mode]}
