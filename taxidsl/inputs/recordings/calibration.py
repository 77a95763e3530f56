"""Fits one speed for each kind of flight, the pushback and the crews' spreads to recorded flights."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from taxidsl.domain.aircraft import KNOT
from taxidsl.domain.flight import Kind
from taxidsl.domain.scenario import Scenario
from taxidsl.inputs.recordings.observations import Observation, marks_of
from taxidsl.inputs.recordings.track import Flags, Floats
from taxidsl.network.trajectory.timetables import limited_legs
from taxidsl.rules.rulebook import Rulebook

FEWEST = 10
"""Nothing is fitted to fewer flights than this."""
FOLDS = 5
"""The flights are cut into this many periods, and each is predicted by a fit to the others."""

_FEWEST_IN_A_FOLD = FEWEST - FEWEST // FOLDS
_KINDS: tuple[Kind, ...] = ("arrival", "departure")
_SPEEDS = np.geomspace(4 * KNOT, 40 * KNOT, 13)
# `unevenness` is stated for stretches of this length. A departure's first one belongs to its pushback.
_STRETCH = 200.0


@dataclass(frozen=True, slots=True)
class Fitted:
    """A setting's value, in SI units, as it follows from this many flights."""

    value: float
    flights: int


@dataclass(frozen=True, slots=True)
class Errors:
    """Each holds the modelled less the recorded taxi time of each flight. `stood` is its recorded stops."""

    before: Floats
    after: Floats
    stood: Floats


@dataclass(frozen=True)
class Calibration:
    """`settings` are keyed by (block, key). `too_few` counts the flights of each kind that has no fit."""

    settings: Mapping[tuple[str, str], Fitted]
    errors: Mapping[Kind, Errors]
    too_few: Mapping[Kind, int]


@dataclass(frozen=True, eq=False)
class _Sample:
    """The seconds at which a flight passed the ends of its stretches: `recorded`, and by the model.

    The model's leave out the file's pushback, which `pushes` says that the flight has. They are `usual` at
    the file's speeds, and `by_speed` has a row for each of `_SPEEDS`. Stretches without a stop are `clear`.
    """

    observed: Observation
    recorded: Floats
    usual: Floats
    by_speed: Floats
    clear: Flags
    pushes: bool

    def modelled(self, speed: float | None) -> Floats:
        if speed is None:
            return self.usual
        # A taxi time is nearly linear in the inverse of the speed.
        place = np.interp(-1 / speed, -1 / _SPEEDS, np.arange(len(_SPEEDS)))
        low = min(int(place), len(_SPEEDS) - 2)
        return np.asarray(self.by_speed[low] + (place - low) * (self.by_speed[low + 1] - self.by_speed[low]))

    @property
    def rolls_from(self) -> int:
        """Returns the first stretch that is free of the pushback."""
        return int(self.observed.flight.kind == "departure" and self.observed.is_tracked)


@dataclass(frozen=True, slots=True)
class _Fit:
    """Each is `None` where the flights cannot tell it. `pushbacks` has each departure's own."""

    speed: float | None
    pushbacks: Sequence[float]

    @property
    def pushback(self) -> float | None:
        return max(0.0, float(np.mean(self.pushbacks))) if len(self.pushbacks) >= _FEWEST_IN_A_FOLD else None


def calibrate(scenario: Scenario, observations: Sequence[Observation]) -> Calibration:
    """Returns the settings that fit the observed flights, and the errors on flights left out of the fit."""
    settings, errors, too_few, ratios = {}, {}, {}, []
    for kind in _KINDS:
        samples = _samples(scenario, [each for each in observations if each.flight.kind == kind], kind)
        if len(samples) < FEWEST:
            too_few[kind] = len(samples)
            continue
        fit = _fit(scenario, samples)
        if fit.speed is not None:
            settings["planning", f"{kind}_speed"] = Fitted(round(fit.speed / KNOT, 1) * KNOT, len(samples))
        if fit.pushback is not None and len(fit.pushbacks) >= FEWEST:
            settings["stands", "pushback"] = Fitted(round(fit.pushback), len(fit.pushbacks))
            if samples[0].observed.is_tracked:
                settings["crews", "pushback"] = Fitted(
                    round(np.std(fit.pushbacks, ddof=1)), len(fit.pushbacks)
                )
        errors[kind] = _held_out(scenario, samples)
        ratios += [_ratios(sample, fit.speed) for sample in samples if sample.observed.is_tracked]
    return Calibration(settings | _spreads([each for each in ratios if len(each) > 1]), errors, too_few)


def _samples(scenario: Scenario, observations: Sequence[Observation], kind: Kind) -> list[_Sample]:
    """Returns the flights in the order of time, without those whose way of taxiing sets their speed."""
    unpushed, rules = scenario.with_settings("stands", pushback=0.0), Rulebook(scenario)
    variants = [
        unpushed,
        *(unpushed.with_settings("planning", **{f"{kind}_speed": v}) for v in _SPEEDS.tolist()),
    ]
    samples = []
    for each in sorted(observations, key=lambda each: each.flight.time):
        flight, marks = each.flight, marks_of(scenario, each.route)
        if scenario.mode_of(flight).max_speed:
            continue
        cuts = np.arange(_STRETCH, marks[-1] - _STRETCH / 2, _STRETCH) if each.is_tracked else np.empty(0)
        ends = np.concatenate([[0.0], cuts[cuts >= marks[1]] if kind == "departure" else cuts, marks[-1:]])
        demands, rows = rules.demands(flight), []
        for variant in variants:
            legs = limited_legs(variant, flight, each.route, demands)
            rows.append(np.interp(ends, marks, np.cumsum([0.0, *(leg.least for leg in legs)])))
        # Moving off from a stop just before a stretch slows that one too.
        stops = np.array(each.stops)
        clear = np.histogram(np.append(stops, stops + 30), ends)[0] == 0
        origin = scenario.airport.nodes[each.route[0]]
        pushes = kind == "departure" and origin.is_stand and origin.pushback is None
        recorded = np.interp(ends, each.metres, each.seconds)
        samples.append(_Sample(each, recorded, rows[0], np.array(rows[1:]), clear, pushes))
    return samples


def _fit(scenario: Scenario, samples: Sequence[_Sample]) -> _Fit:
    """Returns the speed at which the flights together roll for as long as they did, and what is left over."""
    is_mixed = any(each.pushes and not each.observed.is_tracked for each in samples)
    speed = _speed_from_distances(scenario, samples) if is_mixed else _speed_from_totals(samples)
    ends = [(each, each.rolls_from or -1) for each in samples if each.pushes]
    return _Fit(speed, [each.recorded[end] - each.modelled(speed)[end] for each, end in ends])


def _speed_from_totals(samples: Sequence[_Sample]) -> float | None:
    recorded = sum(each.recorded[-1] - each.recorded[each.rolls_from] for each in samples)
    modelled = np.sum([each.by_speed[:, -1] - each.by_speed[:, each.rolls_from] for each in samples], axis=0)
    if not modelled.min() < recorded < modelled[0]:
        return None
    return float(1 / np.interp(-recorded, -np.minimum.accumulate(modelled), 1 / _SPEEDS))


def _speed_from_distances(scenario: Scenario, samples: Sequence[_Sample]) -> float | None:
    """Returns the speed that best explains how taxi times grow with distance, if they clearly do."""
    flights = (each.observed.flight for each in samples)
    if any(
        scenario.was_assigned(flight, "origin") or scenario.was_assigned(flight, "destination")
        for flight in flights
    ):
        return None
    recorded, modelled = (
        np.array([each.recorded[-1] for each in samples]),
        np.array([each.by_speed[:, -1] for each in samples]),
    )
    speeds = np.geomspace(_SPEEDS[0], _SPEEDS[-1], 200)
    times = np.array([np.interp(-1 / speeds, -1 / _SPEEDS, row) for row in modelled])
    spreads = np.var(recorded[:, None] - times, axis=0)
    best = int(spreads.argmin())
    # This asks that the slope be five standard errors, so that the speed is known to about a fifth.
    is_clear = len(samples) * (np.var(recorded) - spreads[best]) > 25 * spreads[best]
    return float(speeds[best]) if is_clear and 0 < best < len(speeds) - 1 else None


def _held_out(scenario: Scenario, samples: Sequence[_Sample]) -> Errors:
    usual, before, after = scenario.settings.stands.pushback, [], []
    for period in np.array_split(np.arange(len(samples)), FOLDS):
        first, last = period[0], period[-1] + 1
        fit = _fit(scenario, [*samples[:first], *samples[last:]])
        pushback = usual if fit.pushback is None else fit.pushback
        for each in samples[first:last]:
            before.append(each.usual[-1] + usual * each.pushes - each.recorded[-1])
            after.append(each.modelled(fit.speed)[-1] + pushback * each.pushes - each.recorded[-1])
    return Errors(np.array(before), np.array(after), np.array([each.observed.stood for each in samples]))


def _ratios(sample: _Sample, speed: float | None) -> Floats:
    """Returns the recorded over the modelled time of each stretch that has no stop.

    The first and the last are left out, since every crew is slow at a stand and in lining up.
    """
    ratios = np.diff(sample.recorded) / np.diff(sample.modelled(speed))
    return np.asarray(ratios[1:-1][sample.clear[1:-1]])


def _spreads(ratios: Sequence[Floats]) -> dict[tuple[str, str], Fitted]:
    """Splits the variation of the stretches' times into that within a flight, and that between flights."""
    if len(ratios) < FEWEST:
        return {}
    counts, means = np.array([len(each) for each in ratios]), np.array([each.mean() for each in ratios])
    total, mean = counts.sum(), np.average(means, weights=counts)
    within = sum(((each - each.mean()) ** 2).sum() for each in ratios) / (total - len(ratios))
    among = (counts * (means - mean) ** 2).sum() / (len(ratios) - 1)
    # A flight's mean varies by chance too, and the less so the more stretches it has.
    between = max(0.0, among - within) * (len(ratios) - 1) / (total - (counts**2).sum() / total)
    pace, unevenness = np.sqrt(between) / mean, np.sqrt(within / (mean**2 + between))
    spreads = {"pace": pace, "unevenness": unevenness}
    return {("crews", key): Fitted(min(round(float(v), 2), 1.0), len(ratios)) for key, v in spreads.items()}
