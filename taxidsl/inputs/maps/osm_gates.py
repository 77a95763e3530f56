"""Passenger gates, which name some stands and stand in for those that are not mapped."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import shapely

from taxidsl.domain.airport import Point
from taxidsl.inputs.maps.notes import Notes
from taxidsl.inputs.maps.survey import Stand

# Metres from a gate: to a stand of its name, to any that it serves, and to one that it shares with another.
_NAMESAKE, _BESIDE, _SHARED = 150.0, 65.0, 40.0


def with_gates(
    stands: Sequence[Stand], gates: Sequence[Stand], flat: Callable[[Point], Point], notes: Notes
) -> list[Stand]:
    """`flat` turns a place into metres."""
    tree = shapely.STRtree([shapely.Point(flat(stand.at)) for stand in stands])
    pairs = sorted(
        (math.dist(flat(gate.at), flat(stands[stand].at)), number, stand)
        for number, gate in enumerate(gates)
        for stand in tree.query(shapely.Point(flat(gate.at)), "dwithin", _NAMESAKE).tolist()
    )
    served = {gate: stand for _, gate, stand in pairs if _names(gates[gate]) & _names(stands[stand])}
    notes.left_out.count("passenger gates at a stand of their name", len(served))
    shared, result, named, others = set(served.values()), list(stands), [], []
    # Nearest first, so that a gate right at a named stand does not name one farther off.
    for metres, gate, stand in pairs:
        name = gates[gate].name
        if name and gate not in served and metres <= _BESIDE and not result[stand].name:
            result[stand] = replace(result[stand], name=name)
            served[gate] = stand
            shared.add(stand)
            named.append(name)
        elif gate not in served and metres <= _SHARED and stand not in shared and result[stand].name:
            served[gate] = stand
            others.append(gate)
    for metres, gate, stand in pairs:
        if gate not in served and metres <= (_SHARED if stand in shared else _BESIDE):
            served[gate] = stand
            others.append(gate)
    notes.assumed.name("stands named after the passenger gate beside them", named)
    aliases = [
        f"{gates[g].name or 'unnamed'} at {result[served[g]].name or 'unnamed'}" for g in sorted(others)
    ]
    notes.left_out.name("passenger gates at a stand of another name", aliases)
    alone = [gate for number, gate in enumerate(gates) if number not in served]
    notes.assumed.name(
        "passenger gates taken for stands, as none is mapped beside them", [g.name for g in alone]
    )
    return result + alone


def _names(stand: Stand) -> set[str]:
    """`B08;B9` is both `b8` and `b9`."""
    return set(re.split(r"[;,/]", re.sub(r"\s|(?<![0-9])0+(?=[0-9])", "", stand.name.casefold()))) - {""}
