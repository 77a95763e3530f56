"""This module recognises an Open-ALAQS movement table, and supplies its mapping."""

from dataclasses import replace

from taxidsl.domain.settings import Settings
from taxidsl.inputs.schedules.header import heading_key
from taxidsl.inputs.schedules.rows import Row
from taxidsl.inputs.schedules.spec import Column, Offset, ScheduleSpec

_TELLING = frozenset(map(heading_key, ("runway_time", "block_time", "departure_arrival", "gate")))


def is_movement_table(header: Row) -> bool:
    return _TELLING.issubset(map(heading_key, header.cells))


def as_movement_table(spec: ScheduleSpec, header: Row) -> ScheduleSpec:
    """Returns the mapping with Open-ALAQS's columns added. What the user has mapped takes precedence."""
    span, present = header.span(), set(map(heading_key, header.cells))
    columns = [
        Column("kind", ("departure_arrival",), span),
        Column("stand", ("gate",), span),
        Column("time", ("runway_time",), span, "arrival"),
        Column("time", ("block_time",), span, "departure"),
        Column("slot", ("runway_time",), span, "departure"),
    ]
    for field, heading in (("id", "oid"), ("registration", "aircraft_registration")):
        if heading_key(heading) in present:
            columns.append(Column(field, (heading,), span))
    # Its runway time is the touchdown, and ours is when the arrival leaves the runway.
    roll = Offset("time", Settings().runways.landing, span, "arrival")
    return replace(spec.over(columns), offsets=(roll, *spec.offsets))
