"""Judges that wings keep clear of each other, by their exact spans."""

from collections.abc import Iterator

from taxidsl.verification.closest_approach import close_approaches
from taxidsl.verification.movement import FlownPlan, batches
from taxidsl.verification.verdict import Breach


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    """Yields the pairs whose wings come too close. `separation` judges those that its distance covers."""
    if not flown.scenario.operational:
        return
    separation = flown.scenario.settings.separation
    for batch in batches(flown.movements, 0.0):
        spans = (movement.performance.aircraft.wingspan or 0.0 for movement in batch)
        radii = [(span + separation.wingtip) / 2 for span in spans]
        for approach in close_approaches(flown, batch, radii, above=separation.distance):
            yield approach.breach("wingtip", f"their wings need {approach.needed:.2f} m")
