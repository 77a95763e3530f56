"""Rules 3 to 5: time at nodes, order on segments, and distance everywhere.

They hold between any two flights on any pavement, so `conflicts.taxiways` works out their rows from the
geometry. Other rules can ask for a greater distance.
"""

from taxidsl.rules.rule import Rule


class Separation(Rule):
    def distance(self, size: float, other_size: float) -> float:
        return self.settings.separation.distance

    @property
    def longest_gap(self) -> float:
        return self.settings.separation.time
