"""Rule 6: a departure keeps its slot and its CTOT, and an arrival starts at its time. Only lateness gives."""

from typing import TYPE_CHECKING, Any

from taxidsl.rules.rule import Rule

if TYPE_CHECKING:
    from taxidsl.compiler.formulation import Formulation


def slot_deviation(f: "Formulation") -> Any:
    """A departure ends `before` or `after` its slot (Eqs. 4, 5)."""
    has_slot = f.each(lambda m: float(m.flight.slot is not None))
    slot = f.each(lambda m: 0.0 if m.flight.slot is None else m.flight.slot - m.flight.time)
    return f.end * has_slot + f.before - f.after == slot


def lateness(f: "Formulation") -> Any:
    """An arrival is late by its time kept on the runway, a departure past its tolerance (Eqs. 14 to 16)."""
    arrives = f.each(lambda m: float(m.flight.kind == "arrival"))
    return f.late - f.start * arrives - f.after >= (arrives - 1) * f.each(lambda m: m.tolerance)


def ctot_opens(f: "Formulation") -> Any:
    """A departure takes off no sooner than the window of its CTOT opens."""
    has_ctot = f.each(lambda m: float(m.flight.ctot is not None))
    opens = f.each(lambda m: max(0.0, m.ctot_opens - m.flight.time))
    return f.end * has_ctot >= opens if has_ctot.any() else None


def ctot_closes(f: "Formulation") -> Any:
    """A departure is late by the time that it takes off past the window of its CTOT."""
    has_ctot = f.each(lambda m: float(m.flight.ctot is not None))
    closes = f.each(lambda m: 0.0 if m.flight.ctot is None else m.ctot_closes - m.flight.time)
    return f.end * has_ctot - f.late <= closes if has_ctot.any() else None


class Schedule(Rule):
    families = (slot_deviation, lateness, ctot_opens, ctot_closes)
