"""Writes a window's program as an LP or MPS file, with names that say what each column is."""

import errno
import os
import re
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from taxidsl.compiler.solver import configured, load
from taxidsl.compiler.steps import steps_of
from taxidsl.compiler.window import WindowProgram
from taxidsl.files.disk import write_text

_LAST_LINE = {".lp": "end", ".mps": "ENDATA"}


def write_model(window: WindowProgram, path: Path) -> None:
    """Writes the program as `.lp` or `.mps`, by the path's suffix. Raises `OSError` if it cannot."""
    suffix = path.suffix.lower()
    if suffix not in _LAST_LINE:
        raise OSError(0, "a model is written as .lp or .mps", str(path))
    highs = configured()
    load(highs, window.program)
    for column, name in enumerate(_column_names(window)):
        highs.passColName(column, name)
    for row in range(len(window.program.rows)):
        highs.passRowName(row, f"r{row}")
    with TemporaryDirectory() as folder:
        scratch = Path(folder, f"model{suffix}")
        highs.writeModel(str(scratch))
        text = scratch.read_text(encoding="ascii") if scratch.exists() else ""
    # HiGHS reports success on a full disk.
    if not text.rstrip().endswith(f"\n{_LAST_LINE[suffix]}"):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(path))
    write_text(path, text)


def _column_names(window: WindowProgram) -> Iterator[str]:
    """Yields a name for each column, such as `X(KL1001,a1,a2,3)` or `T(KL1001,3)`."""
    for bounds, reduction in window.reductions.items():
        steps, name_of = steps_of([bounds.movement]), {}
        for variable, columns in reduction.model.columns.items():
            for i, column in enumerate(columns.tolist()):
                index: list[object] = [] if variable in ("before", "after", "late", "placed") else [i]
                if variable == "X":
                    index = [steps.node_names[steps.start[i]], steps.node_names[steps.end[i]], steps.stage[i]]
                name_of[column] = f"{_safe(variable)}({','.join(map(_safe, [bounds.id, *index]))})"
        yield from (name_of[column] for column in reduction.columns.tolist())
    yield from (f"order({switch})" for switch in range(window.switches))


def _safe(name: object) -> str:
    """Returns the name with each character that LP or MPS forbids replaced by its code."""
    return re.sub(r"[^A-Za-z0-9_.]", lambda match: f"#{ord(match.group()):x}#", str(name))
