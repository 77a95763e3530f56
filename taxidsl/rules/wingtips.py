"""Two aircraft keep half the sum of their wingspans apart, and the `wingtip` clearance more."""

from taxidsl.domain.aircraft import AircraftType
from taxidsl.rules.rule import Rule

_CODE_LETTER_SPANS = (0.0, 15.0, 24.0, 36.0, 52.0, 65.0, 80.0)
"""The widest span of each ICAO code letter, A to F (Annex 14, Table 1-1), and none."""


class Wingtips(Rule):
    @property
    def applies(self) -> bool:
        return self.scenario.operational

    def size(self, aircraft: AircraftType) -> float:
        span = aircraft.wingspan or 0.0
        return next((widest for widest in _CODE_LETTER_SPANS if span <= widest), span)

    def distance(self, size: float, other_size: float) -> float:
        return (size + other_size) / 2 + self.settings.separation.wingtip
