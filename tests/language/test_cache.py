import pytest

from taxidsl.files import cache


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "cache_from_source", lambda source: tmp_path / "kept" / "cache.pyc")
    return tmp_path / "kept"


def test_a_result_is_kept_until_its_input_changes(folder):
    assert cache.cached("x", b"one", lambda: 1) == cache.cached("x", b"one", lambda: 2) == 1
    assert cache.cached("x", b"two", lambda: 3) == 3


@pytest.mark.parametrize("kept", [0, 30, -1])
def test_a_damaged_cache_is_made_anew(folder, kept):
    cache.cached("x", b"", lambda: 1)
    (path,) = folder.iterdir()
    path.write_bytes(path.read_bytes()[:kept])
    assert cache.cached("x", b"", lambda: 2) == cache.cached("x", b"", lambda: 3) == 2


def test_a_cache_that_cannot_be_written_is_done_without(folder):
    folder.write_text("in the way")
    assert [cache.cached("x", b"", lambda n=n: n) for n in (1, 2)] == [1, 2]
