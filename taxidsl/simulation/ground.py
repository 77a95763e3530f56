"""All the crews on the ground, moved on together."""

from taxidsl.domain.events import Stop
from taxidsl.planner.control.messages import Sighting
from taxidsl.planner.control.record import Track
from taxidsl.simulation.crew import Crew


class Ground:
    """The `crews` that have a clearance, by flight.

    Those that have ended stay, since others look for them.
    """

    def __init__(self) -> None:
        self.crews: dict[str, Crew] = {}
        self.active: dict[str, Crew] = {}

    def add(self, crew: Crew) -> None:
        flight = crew.clearance.flight.id
        self.crews[flight] = self.active[flight] = crew

    def withdraw(self, flight: str) -> None:
        """Takes away the crew of a flight whose clearance no longer holds, unless it has ended."""
        if self.active.pop(flight, None):
            del self.crews[flight]

    def stop(self, event: Stop) -> None:
        crew = self.crews[event.flight]
        crew.stopped_until = max(crew.stopped_until, event.time + event.duration)

    def move_on(self, until: float) -> list[Sighting]:
        """Lets every crew taxi until that time, and returns where those are that had not ended."""
        moving = [crew for crew in self.active.values() if crew.look_ahead(until, self.crews)]
        while moving:  # one that waits for another gets a new turn, if anybody has got any further
            before = [crew.progress for crew in moving]
            waiting = [crew for crew in moving if not crew.go_on(until, self.crews)]
            if [crew.progress for crew in waiting] == before:
                break
            moving = waiting
        for crew in moving:
            crew.stand_until(until)
        sightings = [Sighting(flight, crew.progress, until) for flight, crew in self.active.items()]
        for flight in [flight for flight, crew in self.active.items() if crew.has_ended]:
            self.active.pop(flight).sign_off()
        return sightings

    def tracks(self) -> dict[str, Track]:
        return {flight: crew.track for flight, crew in self.crews.items() if crew.has_ended}
