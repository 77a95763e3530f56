"""Names for the kinds of array."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
Records = NDArray[Any]


def columns(floats: str = "", ints: str = "", flags: str = "") -> np.dtype[Any]:
    """Returns the type of a record whose fields have these names, which are given with spaces between."""
    kinds = {"f8": floats, "i8": ints, "?": flags}
    return np.dtype([(name, kind) for kind, names in kinds.items() for name in names.split()], align=True)


def records(kind: np.dtype[Any], **values: NDArray[Any]) -> Records:
    """Returns an array of records, given the values of each field."""
    filled = np.zeros(len(next(iter(values.values()))), kind)
    for name, column in values.items():
        filled[name] = column
    return filled
