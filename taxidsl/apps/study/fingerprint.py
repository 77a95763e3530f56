"""Computes a key that changes whenever anything that a plan is made from does."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import MISSING, Field, fields, is_dataclass, replace
from functools import cache, lru_cache
from typing import Any

from taxidsl.domain.aircraft import AircraftType
from taxidsl.domain.amounts import SUBSTANCES, Amounts
from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario

# The fields that format 1 began with. Any other counts only where it differs from its default, so that a
# new setting leaves the keys of kept runs as they were. Nothing is ever added here.
_FIRST_FIELDS = {
    "Scenario": "airport aircraft flights settings modes closures events scheduled allowed",
    "Node": "name x y is_stand max_wingspan pushback exit_speed",
    "Segment": "start end taxiway two_way max_speed max_wingspan",
    "RunwayEnd": "name entries exits",
    "Runway": "name start end nodes ends",
    "Closure": "taxiway start end announced",
    "Airport": "name nodes segments runways origin",
    "EnginePoint": "thrust fuel NOx CO HC smoke PM",
    "Engine": "name rated_thrust points bypass_ratio mixed_exhaust",
    "TaxiMode": "name engines engine_share warm_up cool_down max_speed tug apu",
    "AircraftType": "name engine engine_count takeoff_mass landing_mass wingspan max_speed min_speed "
    "turn_speed turn_rate acceleration deceleration wake takeoff_distance landing_distance mode",
    "Amounts": "fuel NOx CO HC PM",
    "Flight": "id kind aircraft origin destination time slot mode after",
    "Change": "time flight start slot origin destination",
    "Cancellation": "time flight",
    "Stop": "time flight duration",
    "Closing": "time taxiway start end",
    "Addition": "time flight",
    "Position": "time flight node share",
    "Actions": "friction hold_thrust full_after turn_thrust turn_above turn_at_most",
    "Constants": "CO2 SOx sulphur sulphate_conversion",
    "Separation": "time distance runway",
    "Wake": "minimum landing gaps",
    "Stands": "pushback occupancy turnaround",
    "Planning": "window advance routes slot_tolerance search holding mode",
    "Weights": "fuel NOx CO HC PM taxi_time finish_time delay",
    "Typical": "fuel NOx CO HC PM taxi_time finish_time",
    "Disturbances": "share seed",
    "Settings": "actions constants separation wake stands planning objective typical disturbances",
}


def fingerprint(*parts: object) -> str:
    """Returns a hash of these records, the same on every machine. Comments and file names do not count."""
    return hashlib.sha256(json.dumps(_plain(parts)).encode()).hexdigest()[:16]


def traced(plan: Plan, scenario: Scenario) -> Plan:
    """Returns the plan with this version of taxidsl, and a hash of all that it was made from.

    `scenario` has the options applied. The events that a live run was sent count too, as does a seed.
    """
    planned = scenario.between(*plan.period).with_own_events()
    known = {*plan.events, *(refusal.event for refusal in plan.refused)}
    sent = sorted(known - set(planned.events), key=repr)
    # Each of the several hundred codes would repeat its type's figures.
    in_play = replace(planned, aircraft=planned.types_in_play(), allowed=frozenset())
    codes = {code: aircraft.name for code, aircraft in planned.aircraft.items()}
    text = json.dumps(_plain([in_play, codes, plan.period, sent, *filter(None, [plan.flown])]))
    # Machines may differ in the last digits of a position that is worked out from degrees.
    rounded = json.loads(text, parse_float=lambda number: f"{round(float(number), 9) + 0.0:.10g}")
    input_hash = hashlib.sha256(json.dumps(rounded).encode()).hexdigest()[:16]
    return replace(plan, taxidsl_version=_own_version(), input_hash=input_hash)


@cache
def _own_version() -> str | None:
    from importlib.metadata import PackageNotFoundError, version  # slow, and most commands do without

    try:
        return version("taxidsl")
    except PackageNotFoundError:  # it is run from a checkout that is not installed
        return None


def _plain(value: object) -> object:
    if isinstance(value, Amounts):
        names = (name for name in SUBSTANCES if _is_first(value, name) or getattr(value, name))
        return ["Amounts", {name: _plain(getattr(value, name)) for name in names}]
    if isinstance(value, Scenario) and value.settings.stands.clearance is None:
        # Only the clearance reads a type's length, and runs were kept before types had one.
        value = replace(value, aircraft={code: _without_length(a) for code, a in value.aircraft.items()})
    if is_dataclass(value):
        return _plain_type(value) if isinstance(value, AircraftType) else _plain_record(value)
    if isinstance(value, Mapping):
        return sorted(([key, _plain(item)] for key, item in value.items()), key=lambda pair: str(pair[0]))
    if isinstance(value, frozenset | set):
        return sorted(value)
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    return float(value) if type(value) is int and abs(value) < 2**53 else value


def _plain_record(record: Any) -> object:
    compared = (field.name for field in fields(record) if _counts(record, field))
    return [type(record).__name__, {name: _plain(getattr(record, name)) for name in compared}]


# Every scenario has the whole built-in fleet, most of it under several codes.
_plain_type = lru_cache(maxsize=1024)(_plain_record)


@lru_cache(maxsize=1024)
def _without_length(aircraft: AircraftType) -> AircraftType:
    return replace(aircraft, length=None)


def _counts(record: object, field: Field[Any]) -> bool:
    if not field.compare or _is_first(record, field.name):
        return field.compare
    default = field.default if field.default_factory is MISSING else field.default_factory()
    return bool(getattr(record, field.name) != default)


def _is_first(record: object, name: str) -> bool:
    return name in _FIRST_FIELDS.get(type(record).__name__, "").split()
