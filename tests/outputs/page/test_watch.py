"""`taxidsl report --watch`, in a process of its own."""

import http.client
import signal
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from typer.testing import CliRunner

from taxidsl.apps.cli import app
from taxidsl.files.watching import as_now, files_read
from taxidsl.outputs.pages.report.page_server import PageServer
from tests.outputs.page.conftest import RECORDER
from tests.outputs.page.pages import names
from tests.support import read

LAYOUT = """\
stand S1 at (0 m, 0 m)
node a at (0 m, 200 m)
node b at (600 m, 200 m)
taxiway: S1 <-> a
taxiway A: a <-> b
"""


def save(path, text):
    """As many editors do."""
    path.with_suffix(".new").write_text(text)
    path.with_suffix(".new").replace(path)


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C is sent as a signal")
def test_the_map_follows_an_included_file_and_keeps_its_view(browser, tmp_path):
    (tmp_path / "field.tx").write_text('airport Field { credit: "<b>Ours</b>" }\ninclude "layout.tx"\n')
    save(layout := tmp_path / "layout.tx", LAYOUT)
    command = [sys.executable, "-m", "taxidsl", "report", "field.tx", "--watch", "-o", "copy.html"]
    process = subprocess.Popen(
        command,
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
    )
    try:
        page, troubles = browser.new_page(), []
        page.add_init_script(RECORDER)
        page.on("pageerror", lambda error: troubles.append(error.stack))
        page.goto(process.stdout.readline().strip())
        assert page.inner_text("#credit") == "<b>Ours</b>"
        whole = names(page)["S1"]
        for key in ("-", "ArrowLeft"):
            page.press("#traffic", key)
        moved = names(page)["S1"]
        assert moved != whole

        save(layout, LAYOUT + "taxiway B: b <-> c\n")
        page.get_by_text("This is the last good map").wait_for()
        assert "layout.tx:6" in page.get_by_role("tabpanel", name="Findings").inner_text()
        assert names(page)["S1"] == moved

        save(layout, LAYOUT + "node c at (600 m, 9000 m)\ntaxiway B: b <-> c\n")
        page.get_by_text("Layout with 4 nodes").wait_for()
        assert (names(page)["S1"], page.inner_text("#watching")) == (moved, "")
        assert '"name":"c"' in (tmp_path / "copy.html").read_text()

        save(layout, "")
        page.get_by_text("the file has no nodes or stands").wait_for()
        assert names(page)["S1"] == moved
        assert '"name":"c"' in (tmp_path / "copy.html").read_text()

        save(layout, "# One node, which is in the middle of the map.\nnode a at (0 m, 0 m)\n")
        page.get_by_text("Layout with 1 node ").wait_for()
        page.press("#traffic", "0")
        page.hover("#traffic")
        assert "layout.tx:2" in page.inner_text("#tip")

        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.communicate()[1]
        assert (process.returncode, troubles) == (130, [])
        page.get_by_text("has stopped watching").wait_for()
    finally:
        process.kill()


def test_only_the_page_is_served_and_only_under_this_machines_names():
    def ask(path, host):
        connection = http.client.HTTPConnection("127.0.0.1", urlsplit(server.url).port)
        connection.request("GET", path, headers={"Host": host})
        with connection.getresponse() as answer:
            return answer.status, b"the map" in answer.read()

    with PageServer(0) as server, server.serving():
        server.show("1", "the map")
        assert server.socket.getsockname()[0] == "127.0.0.1"
        assert ask("/", "localhost:8000") == ask("/", urlsplit(server.url).netloc) == (200, True)
        assert ask("/", "other.example") == ask("/", "localhost.other.example") == (403, False)
        assert ask("/pyproject.toml", "localhost") == (404, False)
        with pytest.raises(OSError, match=r"127\.0\.0\.1:"):
            PageServer(urlsplit(server.url).port)


def test_schedules_and_files_that_are_yet_to_come_are_watched(tmp_path):
    (tmp_path / "field.tx").write_text(f'{LAYOUT}flights from "day.csv"\ninclude "later.tx"\n')
    (tmp_path / "day.csv").write_text("id,kind,aircraft,time\n")
    with files_read() as stamps:
        read(tmp_path / "field.tx")
    assert {"field.tx", "day.csv", "later.tx"} <= {path.name for path in stamps}
    assert as_now(stamps) == stamps
    (tmp_path / "later.tx").touch()
    assert as_now(stamps) != stamps


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        ("field.tx", 2, "or give --watch"),
        ("field.tx -o x.html --port 8000", 2, "--port goes with --watch"),
        ("field.tx --watch -o -", 2, "the page's address"),
        (". --watch", 2, "cannot be watched"),
        ("absent.tx --watch", 1, "absent.tx: error: "),
    ],
)
def test_wrong_calls(arguments, status, said, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "field.tx").write_text(LAYOUT)
    result = CliRunner().invoke(app, ["report", *arguments.split()], catch_exceptions=False)
    assert result.exit_code == status
    assert said in result.stderr
