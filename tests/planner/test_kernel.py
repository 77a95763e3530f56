"""numba's cache is only a cache: whatever happens to it, the compiled function gives its result."""

import errno
import os
import runpy
import tempfile

import numba
import pytest

from taxidsl.planner.kernel import compiled

DAMAGE = {
    "emptied": lambda data: b"",
    "cut short": lambda data: data[: len(data) // 2],
    "garbled": lambda data: data[:300] + b"\xcc" * 40 + data[340:],
}


@pytest.fixture
def afresh(tmp_path):
    """Compiles or loads a function as a new process would."""
    source = tmp_path / "loop.py"
    source.write_text("def twice(x):\n    return 2 * x\n")
    return lambda: compiled(runpy.run_path(str(source), run_name="__main__")["twice"])


def times_written(folder):
    return {path: path.stat().st_mtime_ns for path in folder.glob("__pycache__/*twice*")}


@pytest.mark.parametrize("suffix", ["nbi", "nbc", "checksum"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_cache_is_healed(afresh, tmp_path, damage, suffix):
    assert afresh()(1) == 2
    (path,) = tmp_path.glob(f"__pycache__/*.{suffix}")
    path.write_bytes(damaged := DAMAGE[damage](path.read_bytes()))
    assert afresh()(2) == 4
    assert path.read_bytes() != damaged
    healed = times_written(tmp_path)
    assert afresh()(3) == 6
    assert times_written(tmp_path) == healed


@pytest.mark.parametrize(
    ("module", "name", "error"), [(os, "replace", errno.ENOSPC), (tempfile, "TemporaryFile", errno.EROFS)]
)
def test_a_full_or_unwritable_disk_only_costs_time(afresh, tmp_path, monkeypatch, module, name, error):
    def refuse(*_, **__):
        raise OSError(error, os.strerror(error))

    monkeypatch.setattr(module, name, refuse)
    assert afresh()(2) == 4
    assert times_written(tmp_path) == {}


def test_a_fault_in_the_function_is_not_hidden(afresh):
    with pytest.raises(numba.TypingError):
        afresh()(None)
