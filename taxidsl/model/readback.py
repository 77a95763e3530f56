"""From the values of a slice's columns back to tracks."""

import numpy as np

from taxidsl.model.compiled import Compiled
from taxidsl.model.movement import Floats, Ints
from taxidsl.model.slicing import Part, Slice
from taxidsl.model.track import Track

_NO_HOLD = 1e-6


def tracks_of(compiled: Compiled, piece: Slice, values: Floats) -> list[Track]:
    return [_track(compiled, piece, part, values) for part in piece.parts]


def _track(compiled: Compiled, piece: Slice, part: Part, values: Floats) -> Track:
    scope, movement, kept = part.scope, part.scope.movement, part.kept

    def value(name: str, where: Ints | list[int]) -> Floats:
        return values[np.searchsorted(piece.columns, compiled.columns[name][part.aircraft, where])]

    course = scope.courses[int(value("route", [movement.courses.index(c) for c in scope.courses]).argmax())]
    stopping, slack = np.zeros((2, movement.stages))
    slack[: len(course.slack)] = course.slack
    if len(part.holds):
        held = movement.full_after * value("share", part.holds // 2) + value("beyond", part.holds // 2)
        held[held < _NO_HOLD] = 0.0
        stopping[part.holds] = held
        stopping[part.holds + 1] = movement.lag * np.minimum(held / movement.full_after, 1.0)
    # Across merged stages the aircraft slows evenly: each segment gives the same share of its slack.
    stages, times = slice(kept[0], kept[-1]), value("T", kept)
    slowing = np.diff(times) - np.add.reduceat(stopping[stages], kept[:-1] - kept[0])
    room = np.add.reduceat(slack[stages], kept[:-1] - kept[0])
    share = np.clip(slowing / np.maximum(room, 1e-9), 0.0, 1.0)
    delays = np.full(movement.stages, times[0])
    delays[kept[0] + 1 :] += (stopping[stages] + slack[stages] * np.repeat(share, np.diff(kept))).cumsum()
    return scope.footing.track(course, delays)
