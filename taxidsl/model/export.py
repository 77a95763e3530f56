"""Writing a slice as LP or MPS, with names that say what each column is."""

import re
from pathlib import Path

import highspy
import numpy as np

from taxidsl.formats.files import replacing
from taxidsl.model.compiled import Compiled
from taxidsl.model.slicing import Slice
from taxidsl.model.solver import load


def write_model(compiled: Compiled, piece: Slice, path: Path) -> None:
    """The format follows from the suffix, `.lp` or `.mps`."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    load(highs, piece, piece.lower, piece.upper)
    for column, name in enumerate(_names(compiled, piece)):
        highs.passColName(column, name)
    for row in range(len(piece.row_lower)):
        highs.passRowName(row, f"r{row}")
    with replacing(path) as scratch:
        scratch.touch()  # HiGHS would not say why it cannot
        if highs.writeModel(str(scratch)) == highspy.HighsStatus.kError:
            raise OSError(0, "the model could not be written")


def _names(compiled: Compiled, piece: Slice) -> list[str]:
    """Such as `X(KL1001,a1,a2,3)` and `T(KL1001,3)`."""
    X, flights = compiled.formulation.X, [movement.flight.id for movement in compiled.aircraft]
    steps = [X.coords[name].to_numpy() for name in ("flight", "from_node", "to_node", "at_stage")]
    found: dict[int, str] = {}
    for variable, labels in compiled.columns.items():
        for place in np.argwhere(np.isin(labels, piece.columns)).tolist():
            if variable == "X":
                index = [values[place[0]] for values in steps]
            else:
                index = place if variable == "order" else [flights[place[0]], *place[1:]]
            found[labels[tuple(place)]] = f"{variable}({','.join(map(_safe, index))})"
    return [found[column] for column in piece.columns.tolist()]


def _safe(name: object) -> str:
    """Both formats take few characters in a name; the others become their code, so names stay distinct."""
    return re.sub(r"[^A-Za-z0-9_.]", lambda match: f"#{ord(match.group()):x}#", str(name))
