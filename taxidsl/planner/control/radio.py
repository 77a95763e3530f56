"""Turning the orders and times into clearances, and sending those that have changed."""

from taxidsl.planner.control import timing
from taxidsl.planner.control.aircraft import Aircraft
from taxidsl.planner.control.field import Field
from taxidsl.planner.control.messages import Advice, Clearance, GiveWay
from taxidsl.planner.kernel import compiling

_LEAST_PACE = 0.75
"""Hardly any crew is quicker than this, so it is no use to advise it."""


class Radio:
    """Remembers the clearance that each crew was last `sent`."""

    def __init__(self, field: Field) -> None:
        self._field = field
        self.sent: dict[str, Clearance] = {}

    def news(self) -> tuple[tuple[Clearance, ...], tuple[str, ...]]:
        """Returns the clearances that are new or changed, and the flights whose clearances are withdrawn."""
        field, before, self.sent = self._field, self.sent, {}
        for flight, give_way in field.orders.give_ways().items():
            if field.has_ended(flight):
                continue
            aircraft, old = field.aircraft[flight], before.get(flight)
            if flight not in field.told or field.may_be_held(aircraft) or aircraft.lands:
                wanted = float(field.orders.row(flight)["free"]) - field.reaction(aircraft)
                field.told[flight] = aircraft.ready if aircraft.lands else max(aircraft.ready, wanted)
            new = self.clearance(aircraft, give_way)
            self.sent[flight] = old if old is not None and old == new else new
            field.note_cause(aircraft)
        changed = tuple(new for flight, new in self.sent.items() if before.get(flight) is not new)
        return changed, tuple(flight for flight in before if flight not in field.aircraft)

    def clearance(self, aircraft: Aircraft, give_way: tuple[GiveWay, ...]) -> Clearance:
        """Returns the clearance that an aircraft should have at present."""
        start, advice = self._field.told[aircraft.id], self._advice(aircraft)
        return Clearance(
            aircraft.movement.flight, aircraft.course, start, give_way, aircraft.barriers, advice
        )

    def _advice(self, aircraft: Aircraft) -> Advice:
        """Returns the pace at which an aircraft need not stop at the gates ahead, if there is one."""
        field, orders, manner = self._field, self._field.orders, self._field.manner
        row = orders.row(aircraft.id)
        if (
            not manner.saves_fuel
            or row["seen"] < row["rolls_from"] - field.advance
            or row["free"] > field.state.now + field.advance
        ):
            return Advice()
        caution = manner.caution * (field.crews.unevenness + field.crews.pace)
        pace, until = compiling(timing.pace_for)(
            orders.board, orders.numbers[aircraft.id], manner.sight_s, caution, manner.patience_s
        )
        slowest = 1 + float(row["slowing"])
        if pace < _LEAST_PACE or (pace - slowest) * (until - row["seen"]) > manner.hopeless_s:
            return Advice()
        return Advice(min(float(pace), slowest), float(until))
