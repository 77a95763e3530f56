"""The last fallback, which needs no solver: start later, until nothing is in the way."""

from taxidsl.model.alone import ideals
from taxidsl.model.footing import Footing
from taxidsl.model.track import Track
from taxidsl.planning.encounter import TOLERANCE
from taxidsl.planning.operating_rules import NEVER
from taxidsl.planning.traffic import Traffic


def wait_for_a_gap(traffic: Traffic, footing: Footing) -> Track | None:
    """The cheapest safe track at full speed, for a flight that has not started.

    There is none only if another flight's plan counts on this one having gone, as at an occupied stand.
    """
    tracks = (_first_gap(traffic, ideal.track) for ideal in ideals(footing))
    return min((track for track in tracks if track), key=lambda track: track.cost, default=None)


def _first_gap(traffic: Traffic, track: Track) -> Track | None:
    while True:
        wait = 0.0
        for other in traffic.near(track):
            if encounter := traffic.rules.encounter(track, other, traffic.now):
                worst = encounter.worst(encounter.margins(track, other))
                wait = max(wait, -worst[worst.max(axis=1) < -TOLERANCE, 1].min(initial=0.0))
        if wait == 0:
            return track
        if wait > NEVER / 2:
            return None
        track = track.delayed(track.start, wait)
