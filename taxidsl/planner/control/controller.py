"""The controller's window: take in positions and events, clear new flights, improve, and tell the crews."""

import math
import time
from collections.abc import Iterable

from taxidsl.domain.diagnostic import InputError
from taxidsl.domain.events import Event
from taxidsl.domain.plan import Refusal, Window
from taxidsl.domain.settings import Crews
from taxidsl.planner.control.adviser import Adviser
from taxidsl.planner.control.amendments import Amender
from taxidsl.planner.control.field import Field
from taxidsl.planner.control.improving import Improver
from taxidsl.planner.control.intake import Intake
from taxidsl.planner.control.messages import Instructions, Sighting
from taxidsl.planner.control.radio import Radio
from taxidsl.planner.control.rerouting import Rerouter
from taxidsl.planner.events.refusals import RefusedError
from taxidsl.planner.windows import EventError


class Controller:
    """Keeps real crews apart by telling them whom to give way to, and where.

    It takes over from a planner, which goes on advising it on routes and times as if crews were exact. In
    practice there is no such advice. `crews` is what it expects of them: it never learns their draws.
    """

    def __init__(self, planner: Adviser, crews: Crews) -> None:
        self.field = field = Field(planner, crews)
        self.state, self._advance = field.state, field.advance
        self._improver = Improver(field)
        self._intake = Intake(field, self._improver)
        self._rerouter = Rerouter(field, self._improver)
        self._amender = Amender(field, self._intake, self._improver, self._rerouter)
        self.radio, self._is_ready = Radio(field), False
        self._told = len(self.state.applied), len(self.state.refused), len(self.state.incidents)

    def take_over(self, since: float) -> None:
        """Takes charge of the flights that the planner has cleared, from where their plans had them then."""
        self._intake.take_over(since)

    def order_again(self, flight: str) -> bool:
        """Gives an aircraft that is out of turn new orders, and says whether they can all be kept."""
        aircraft, saved = self.field.aircraft[flight], self.field.saved()
        if self._improver.place(aircraft.movement, aircraft.course.route, aircraft.ready):
            return True
        self.field.restore(saved)
        return False

    @property
    def next_time(self) -> float | None:
        """When the next window is, or `None` if every known flight has ended and no event waits."""
        state, field, advance = self.state, self.field, self._advance
        times = [due for due, *_ in state.events[:1]]
        soonest = (
            (math.floor(state.now / advance + 1e-9) + 1) * advance if math.isfinite(state.now) else state.now
        )
        if not all(map(field.has_ended, field.aircraft)):
            times.append(soonest)
        elif due := state.next_due():
            times.append(max(soonest, math.floor((due[0] - state.scenario.foresight) / advance) * advance))
        return min(times, default=None)

    def submit(self, event: Event) -> None:
        """Makes an event known at its time, or at the next window if that has passed."""
        self.state.schedule(event)
        if self.field.adviser is not None and not self._amender.is_routine(event):
            self.field.adviser.submit(event)

    def window(self, now: float, sightings: Iterable[Sighting]) -> Instructions:
        """Takes in the sightings and the events that are due, and returns what to tell the crews."""
        if not self._is_ready:
            self._get_ready()
        began, state, field = time.perf_counter(), self.state, self.field
        state.now = now
        if field.adviser is not None:
            field.adviser.advance_to(now)
        for sighting in sightings:
            field.see(*sighting)
        field.catch_up()
        while state.events and state.events[0][0] <= now:
            self._apply(state.next_event())
        self._intake.admit_due()
        self._improve()
        field.keep_holdovers()
        clearances, withdrawn = self.radio.news()
        status = "guided" if field.manner.saves_fuel else "practice"
        window = Window(now, round(time.perf_counter() - began, 4), status, len(field.aircraft))
        state.windows += [window] if clearances else []
        applied, refused, incidents = self._told
        self._told = len(state.applied), len(state.refused), len(state.incidents)
        news = (
            tuple(state.applied[applied:]),
            tuple(state.refused[refused:]),
            tuple(state.incidents[incidents:]),
        )
        return Instructions(clearances, withdrawn, *news, window)

    def _get_ready(self) -> None:
        """Loads the libraries and the compiled loops, which belongs to no window."""
        if self.field.adviser is not None:
            self.field.adviser.get_ready()
        self.field.orders.cost()
        self._is_ready = True

    def _improve(self) -> None:
        """Turns orders round, moves starts and changes routes, wherever that gains."""
        field = self.field
        self._improver.turn_orders()
        self._rerouter.forget_the_gone()
        for aircraft in list(field.aircraft.values()):
            if field.may_be_held(aircraft):
                self._improver.move_start(aircraft)
            if not field.has_ended(aircraft.id):
                self._rerouter.reroute(aircraft)

    def _apply(self, event: Event) -> None:
        try:
            self._amender.apply(event)
        except RefusedError as refusal:
            self.state.refused.append(Refusal(event, str(refusal)))
        except InputError:
            raise
        except Exception as fault:
            raise EventError(event) from fault
        else:
            self.state.applied.append(event)
