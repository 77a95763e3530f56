"""Every command that writes: to an open stream, and on a full disk."""

import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from taxidsl.apps.study import cluster
from taxidsl.apps.study.job import perform
from tests.verification.plans import OUT, field, fly, invoke, plan_of, saved

resource = pytest.importorskip("resource")

FLIGHT = 'departure D1: B738 from S1 to R ready 10:00\nscenario "same" { }\n'
MODES = ("Idle", "App", "C/O", "T/O")
FIGURES = ("Fuel Flow {} (kg/sec)", "NOx EI {} (g/kg)", "CO EI {} (g/kg)", "HC EI {} (g/kg)")
EARLIER = b"an earlier line\n"
WRITERS = [
    ("plan field.tx -o", ".json"),
    ("report field.tx plan.json -o", ".html"),
    ("export field.tx plan.json flights -o", ".csv"),
    ("export field.tx plan.json flights -o", ".parquet"),
    ("export field.tx plan.json tracks --origin 52,4 -o", ".geojson"),
    ("import engines databank.csv -o", ".tx"),
    ("traffic demo.tx --count 4 -o", ".tx"),
    ("compare field.tx -o", ".html"),
    ("compare field.tx --csv", ".csv"),
]


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(cluster, "outcomes", lambda jobs, *_: ((job, perform(job)) for job in jobs))
    saved(tmp_path, FLIGHT, plan_of(fly(field(FLIGHT), "D1", OUT)))
    columns = ["UID No", "Rated Thrust (kN)", *(figure.format(mode) for figure in FIGURES for mode in MODES)]
    Path("databank.csv").write_text(",".join(columns) + "\n1AB001,100" + ",1" * 16 + "\n")
    invoke("example", "demo")


@pytest.fixture
def log():
    """The descriptor that `>> log` would give."""
    Path("log").write_bytes(EARLIER)
    with Path("log").open("ab") as file:
        yield file.fileno()


@contextmanager
def disk_full_at(size):
    """No file can grow past `size` bytes."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize(("command", "suffix"), WRITERS)
def test_a_link_to_an_open_stream_is_added_to(command, suffix, log):
    Path("stream").symlink_to(f"/dev/fd/{log}")
    Path(f"out{suffix}").symlink_to("stream")
    assert invoke(*command.split(), f"out{suffix}").exit_code == 0
    os.write(log, b"a later line\n")
    text = Path("log").read_bytes()
    assert text.startswith(EARLIER)
    assert text.endswith(b"a later line\n")
    assert len(text) > 200


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/stderr", "/dev/fd/1", "/proc/self/fd/2"])
def test_the_standard_streams_are_added_to(name, capfd):
    if not Path(name).exists():
        pytest.skip(f"this system has no {name}")
    for descriptor in 1, 2:
        os.write(descriptor, EARLIER)
    assert invoke("export", "field.tx", "plan.json", "flights", "-o", name).exit_code == 0
    out, err = capfd.readouterr()
    assert (out if name.endswith(("stdout", "1")) else err).startswith(EARLIER.decode() + '"flight",')


def test_a_stream_that_is_not_open_is_an_error():
    result = invoke("export", "field.tx", "plan.json", "flights", "-o", "/dev/fd/987")
    assert (result.exit_code, result.stderr) == (1, "/dev/fd/987: error: Bad file descriptor\n")


@pytest.mark.parametrize(("command", "suffix"), WRITERS)
def test_a_full_disk_leaves_the_earlier_file(command, suffix):
    call = [*command.split(), f"out{suffix}", *(["--force"] if suffix == ".tx" else [])]
    assert invoke(*call).exit_code == 0
    before = contents()
    with disk_full_at(200):
        result = invoke(*call)
    assert (result.exit_code, contents()) == (1, before)
    assert f"out{suffix}: error: File too large" in result.stderr


@pytest.mark.parametrize("command", ["fmt field.tx", "example regional", "compare field.tx"])
def test_a_full_disk_cuts_off_no_other_file(command):
    before = contents()
    with disk_full_at(20):
        result = invoke(*command.split())
    assert (result.exit_code, contents()) == (1, before)


def test_a_log_gets_all_of_a_result_or_none(log):
    os.write(log, EARLIER * 1000)
    before = Path("log").read_bytes()
    with disk_full_at(len(before) + 20):
        result = invoke("export", "field.tx", "plan.json", "flights", "-o", f"/dev/fd/{log}")
    assert (result.exit_code, Path("log").read_bytes()) == (1, before)


@pytest.mark.parametrize("command", ["example", "check field.tx --format json"])
def test_a_full_disk_behind_standard_output_is_an_error(command, log):
    call = [sys.executable, "-m", "taxidsl", *command.split()]
    buffered = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    with disk_full_at(len(EARLIER)):
        done = subprocess.run(call, stdout=log, stderr=subprocess.PIPE, text=True, env=buffered, check=False)
    assert (done.returncode, done.stderr) == (1, "taxidsl: error: File too large\n")
