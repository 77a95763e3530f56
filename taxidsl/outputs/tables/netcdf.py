"""Describes a grid of emissions by the CF conventions, and writes it as NetCDF."""

import io
from collections.abc import Sequence
from datetime import date
from importlib.metadata import version
from pathlib import Path
from typing import Any

import dask
import numpy as np
import xarray as xr
from numpy.typing import NDArray

from taxidsl.domain.airport import Airport, Point
from taxidsl.domain.geo import to_geographic
from taxidsl.domain.substances import TABLE
from taxidsl.domain.text import visible
from taxidsl.files.disk import replacing
from taxidsl.outputs.tables.exported import FORMAT

Floats = NDArray[np.float64]

HEIGHTS = {"taxiways": 3.0, "stands": 5.0}
"""The metres above the ground of each source: round figures for a narrow-body's engines and for its APU."""
_NO_DATE = date(1970, 1, 1)


def write_grid(dataset: xr.Dataset, path: Path) -> None:
    """Writes the dataset as compressed NetCDF-4, with one hour of one source in each chunk."""
    encoding: dict[Any, dict[str, Any]] = {name: {"_FillValue": None} for name in dataset.variables}
    for name, variable in dataset.data_vars.items():
        if "source" in variable.dims:
            encoding[name] |= {"zlib": True, "complevel": 1, "chunksizes": (1, 1, *variable.shape[2:])}
        elif "stand" in variable.dims and variable.size:
            encoding[name] |= {"zlib": True, "complevel": 1}
    # Through memory, since the HDF5 library crashes on a full disk.
    content = io.BytesIO()
    with dask.config.set(scheduler="synchronous"):
        dataset.to_netcdf(content, engine="h5netcdf", encoding=encoding)
    with replacing(path) as scratch:
        # Not `getbuffer`: Python 3.12 crashes in collecting such a view once an error's traceback holds it.
        scratch.write_bytes(content.getvalue())


def about_file(airport: Airport) -> dict[str, object]:
    """Returns the attributes of the file as a whole."""
    return {
        "Conventions": "CF-1.8",
        "title": f"Emissions of taxiing at {visible(airport.name)}",
        "source": f"taxidsl {version('taxidsl')}",
        "format": np.int32(FORMAT),
        **({"attribution": visible(airport.credit)} if airport.credit else {}),
    }


def timed(dataset: xr.Dataset, hours: NDArray[np.int64], first_day: date | None) -> xr.Dataset:
    """Returns the dataset with its hours, each of which is named by its start."""
    about = {
        "standard_name": "time",
        "axis": "T",
        "units": f"hours since {first_day or _NO_DATE} 00:00:00",
        "calendar": "proleptic_gregorian",
        "bounds": "time_bounds",
        "comment": "The schedule's own clock." + ("" if first_day else " It has no date."),
    }
    bounds = np.stack([hours, hours + 1], axis=1).astype(float)
    dataset = dataset.assign_coords(time=("time", hours.astype(float), about))
    return dataset.assign(time_bounds=(("time", "ends"), bounds))


def placed(
    dataset: xr.Dataset, airport: Airport, xs: Floats, ys: Floats, stands: Sequence[str]
) -> xr.Dataset:
    """Returns the dataset with the places and heights of its cells and stands, in degrees too if known."""
    points = [(airport.nodes[name].x, airport.nodes[name].y) for name in stands]
    height = {"long_name": "release height above the ground, without plume rise", "units": "m"}
    places: dict[str, Any] = {
        "source": ("source", np.array(list(HEIGHTS)), {"long_name": "kind of source"}),
        "release_height": ("source", list(HEIGHTS.values()), height),
        "stand": ("stand", np.array(stands, dtype=str), {"long_name": "name of the stand"}),
        "stand_release_height": ("stand", np.full(len(stands), HEIGHTS["stands"]), height),
    }
    for i, (axis, centres) in enumerate({"x": xs, "y": ys}.items()):
        about = {"standard_name": f"projection_{axis}_coordinate", "units": "m"}
        places[axis] = (axis, centres, about | {"axis": axis.upper()})
        places[f"stand_{axis}"] = ("stand", np.array([point[i] for point in points]), about)
    if (origin := airport.origin) is None:
        return dataset.assign_coords(places)
    of_cells = np.array([[to_geographic(origin, x, y) for x in xs.tolist()] for y in ys.tolist()])
    of_stands = np.array([to_geographic(origin, *point) for point in points]).reshape(-1, 2)
    for i, (name, units) in enumerate({"latitude": "degrees_north", "longitude": "degrees_east"}.items()):
        places[name] = (("y", "x"), of_cells[..., i], {"standard_name": name, "units": units})
        places[f"stand_{name}"] = ("stand", of_stands[:, i], {"standard_name": name, "units": units})
    for substance in TABLE:
        dataset[substance.key].attrs["grid_mapping"] = "crs"
    return dataset.assign_coords(places).assign(crs=((), np.int32(0), _projection(origin)))


def _projection(origin: Point) -> dict[str, object]:
    """Returns CF's description of the plane that touches the WGS 84 ellipsoid at the origin."""
    return {
        "grid_mapping_name": "orthographic",
        "latitude_of_projection_origin": origin[0],
        "longitude_of_projection_origin": origin[1],
        "false_easting": 0.0,
        "false_northing": 0.0,
        "semi_major_axis": 6_378_137.0,
        "inverse_flattening": 298.257223563,
    }
