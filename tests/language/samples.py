"""Small files for the language's tests."""

import dataclasses
import math
from collections.abc import Mapping
from pathlib import Path

from taxidsl.domain.airport import Node
from tests.support import read

EVERYTHING = (Path(__file__).parent / "everything.tx").read_text(encoding="utf-8")
FIELD = """\
stand B12 at (0 m, 0 m)
stand B14 at (60 m, 0 m)
node a1 at (0 m, 100 m)
node 24.S7 at (1300 m, 100 m)
taxiway A: B12 <-> a1 <-> 24.S7
taxiway: B14 <-> a1
runway 06/24 { from: (-1000 m, -1000 m), to: (1300 m, 100 m), nodes: [24.S7] }
"""


def findings(text, path="demo.tx", flights=None):
    return read(path, flights, text=text)[1]


def codes(text, path="demo.tx", flights=None):
    return [finding.code for finding in findings(text, path, flights)]


def roughly(value):
    """A record as plain data whose numbers compare to the precision that the writer prints."""
    if isinstance(value, Node):
        value = dataclasses.replace(value, x=round(value.x, 3), y=round(value.y, 3))
    if dataclasses.is_dataclass(value):
        return {f.name: roughly(getattr(value, f.name)) for f in dataclasses.fields(value) if f.compare}
    if isinstance(value, Mapping):
        return {key: roughly(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [roughly(item) for item in value]
    return _Rough(value) if isinstance(value, float) else value


class _Rough(float):
    def __eq__(self, other):
        return math.isclose(self, other, rel_tol=1e-9)
