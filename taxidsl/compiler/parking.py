"""Chooses each aircraft's stand at the least cost, with one aircraft on a stand at a time."""

import gc

import linopy
import numpy as np
import pandas as pd
import xarray as xr

from taxidsl.compiler.formulation import strict_labels
from taxidsl.compiler.side_models import solved, sums_by
from taxidsl.network.trajectory.arrays import Floats, Ints, Mask

_NODES = 200
_GAP_PER_STAY = 0.5
"""Seconds of taxiing. Proving the last of them would take ten times as long."""


def best_stands(cost: Floats, since: Floats, until: Floats) -> Ints:
    """Returns each stay's stand, or -1. As few stays as possible go without one.

    `cost` is by stay and stand, and is infinite where the stay cannot use the stand.
    """
    overlaps = (since[:, None] < until[None, :]) & (since[None, :] < until[:, None])
    # Of one more stand than it has rivals, a stay will always find one free. Dearer ones are never needed.
    rank = cost.argsort(axis=1, kind="stable").argsort(axis=1, kind="stable")
    stay, stand = np.nonzero(np.isfinite(cost) & (rank < overlaps.sum(axis=1)[:, None]))
    chosen = np.full(len(cost), -1)
    if not len(stay):
        return chosen
    with strict_labels():
        model = _model_of(stay, stand, cost[stay, stand].round(), since, until)
        values = solved(model, _NODES, gap=_GAP_PER_STAY * len(cost))
    del model
    gc.collect(1)  # a linopy model refers to itself, and a long schedule would pile them up
    if values is None:
        return _first_come(cost, overlaps)
    taken = values["parks"] > 0.5
    chosen[stay[taken]] = stand[taken]
    return chosen


def _model_of(stay: Ints, stand: Ints, cost: Floats, since: Floats, until: Floats) -> linopy.Model:
    """Returns the model. A `place` is a stand for a stay, and a `peak` a stand just before a stay ends."""
    model, place = linopy.Model(), pd.RangeIndex(len(stay), name="place")
    parks = model.add_variables(binary=True, coords=[place], name="parks")
    starts = np.sort(since)
    moments = np.unique(starts[np.searchsorted(starts, until) - 1])
    present, moment = np.nonzero((since[stay, None] <= moments) & (moments < until[stay, None]))
    peaks, peak = np.unique(stand[present] * len(moments) + moment, return_inverse=True)

    model.add_constraints(sums_by(parks, stay, pd.RangeIndex(len(since), name="stay")) <= 1, name="one_stand")
    on_a_stand = sums_by(parks, peak, pd.RangeIndex(len(peaks), name="peak"), entries=present)
    model.add_constraints(on_a_stand <= 1, name="one_aircraft")
    left_without = (cost.max() + 1) * len(since)
    model.add_objective((parks * xr.DataArray(cost - left_without, [place])).sum())
    return model


def _first_come(cost: Floats, overlaps: Mask) -> Ints:
    """Gives each stay in turn its cheapest free stand, for when the solver's limit leaves no solution."""
    chosen = np.full(len(cost), -1)
    for stay, row in enumerate(cost.copy()):
        row[chosen[overlaps[stay] & (chosen >= 0)]] = np.inf
        chosen[stay] = row.argmin() if np.isfinite(row).any() else -1
    return chosen
