"""The two manners of controlling: guidance that saves fuel, and today's practice."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True, kw_only=True)
class Manner:
    """How a controller works. None of this bears on safety. Gains are in seconds of taxiing."""

    saves_fuel: bool
    """Whether it goes by the file's objective, holds departures on their stands, and advises speeds."""
    sees_arrivals_s: float
    """How long before its landing an arrival gets its clearance."""
    sees_departures_s: float
    """How long before its start any other flight does."""
    worth_a_turn_s: float
    """The least gain for which an order is turned round."""
    worth_a_route_s: float
    """The least gain for which a flight gets another route."""
    reroutes_s: float
    """How long before its start a flight is first tried on other routes. Until then, too much may change."""
    lateness: float = 15.0
    """A second of being late counts for at most this many seconds of taxiing."""
    delay: float = 2.5
    """The factor on the price of delay. A departure that is held back may lose more than is foreseen."""
    second_look_s: float = 60.0
    """The time until an order is tried again, unless its leader is about to enter the zone."""
    braking_s: float = 2.0
    """A rolling aircraft gets no new gate within this much progress."""
    spare: float = 0.8
    """A departure leaves this many standard deviations of its taxi-out early, to waste no runway time."""
    spare_for_a_slot: float = 2.5
    """The same for a departure with a slot, which is lost if its crew is slow."""
    sight_s: float = 150.0
    """Speeds are advised for the gates within this much progress."""
    caution: float = 2.0
    """The slack at a gate, for each unit of spread in pace, and root of a second that the other has to go."""
    hopeless_s: float = 30.0
    """An aircraft that would still be this early at its lowest speed is not slowed, since it stops anyway."""
    patience_s: float = 5.0
    """An aircraft that would reach a gate less than this early is only told not to hurry."""


GUIDANCE = Manner(
    saves_fuel=True,
    sees_arrivals_s=600.0,
    sees_departures_s=600.0,
    worth_a_turn_s=3.0,
    worth_a_route_s=15.0,
    reroutes_s=120.0,
)
PRACTICE = Manner(
    saves_fuel=False,
    sees_arrivals_s=300.0,
    sees_departures_s=60.0,
    worth_a_turn_s=3.0,
    worth_a_route_s=60.0,
    reroutes_s=300.0,
)
