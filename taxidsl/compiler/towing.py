"""Chooses the flights that a few tugs should tow, as a flow of tugs through time.

After a job, a tug stands where that ended. It waits there past the ends of later jobs at the same place, or
drives off to a job. So there is one drive for each job and place, and not one for each two jobs.
"""

from dataclasses import dataclass

import linopy
import numpy as np
import pandas as pd
import xarray as xr

from taxidsl.compiler.formulation import strict_labels
from taxidsl.compiler.side_models import solved, sums_by
from taxidsl.compiler.solver import solver_failed
from taxidsl.network.trajectory.arrays import Floats, Ints, Mask

_NODES = 2_000


@dataclass(frozen=True, eq=False)
class Jobs:
    """Describes the jobs on offer, the drives between them, and the number of `tugs` in each pool.

    Each job has a `flight`, a `pool`, a `saving` in kg of fuel, and `next_there`, its pool's next job to end
    at the same place, or -1. Each drive can `leave` after one job to `reach` another, and burns `fuel`.
    """

    flight: Ints
    pool: Ints
    saving: Floats
    next_there: Ints
    leave: Ints
    reach: Ints
    fuel: Floats
    tugs: Ints


def best_jobs(jobs: Jobs) -> tuple[Mask, Mask]:
    """Marks the jobs to do and the drives to make, so that the most fuel is saved."""
    with strict_labels():
        values = solved(_model_of(jobs), _NODES)
    if values is None:  # leaving every tug idle is a solution, so one exists
        raise solver_failed("HiGHS reached its limit while it chose the tugs' jobs")
    return values["towed"] > 0.5, values["drives"][: len(jobs.fuel)] > 0.5


def _model_of(jobs: Jobs) -> linopy.Model:
    count, model = len(jobs.saving), linopy.Model()
    job = pd.RangeIndex(count, name="job")
    # One pool is a network flow, whose corners are whole. Pools that compete for a flight are not.
    whole = len(np.unique(jobs.flight)) < count
    # A job's last drive is from nowhere: it is a tug's first job, which the tug is there for.
    leave, reach = np.append(jobs.leave, np.full(count, -1)), np.append(jobs.reach, job)
    drive = pd.RangeIndex(len(reach), name="drive")

    towed = model.add_variables(0, 1, [job], name="towed", integer=whole)
    drives = model.add_variables(0, 1, [drive], name="drives", integer=whole)
    waits = model.add_variables(0, xr.DataArray(np.where(jobs.next_there < 0, 0, count), [job]), name="waits")

    pool = pd.RangeIndex(len(jobs.tugs), name="pool")
    flight = pd.RangeIndex(jobs.flight.max() + 1, name="flight")
    starting = sums_by(drives, np.where(leave < 0, jobs.pool[reach], -1), pool)
    standing = towed + sums_by(waits, jobs.next_there, job)
    model.add_constraints(sums_by(drives, reach, job) - towed == 0, name="tug_comes")
    model.add_constraints(sums_by(drives, leave, job) + waits - standing <= 0, name="tug_goes_on")
    model.add_constraints(starting <= xr.DataArray(jobs.tugs, [pool]), name="pool_size")
    model.add_constraints(sums_by(towed, jobs.flight, flight) <= 1, name="one_tug")
    driving = drives * xr.DataArray(np.append(jobs.fuel, np.zeros(count)), [drive])
    model.add_objective(driving.sum() - (towed * xr.DataArray(jobs.saving, [job])).sum())
    return model
