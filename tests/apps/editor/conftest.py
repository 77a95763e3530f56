import pytest

from tests.apps.editor.client import Editor

LAYOUT = """airport "Field"
stand S1 at (0 m, 0 m) { max_wingspan: 36 m }
stand "Gate 2" at (200 m, 0 m)
node a at (0 m, 100 m)
node b at (200 m, 100 m)
node c at (2000 m, 100 m)
node west at (0 m, 400 m)
node 27.E at (2000 m, 400 m)
taxiway: S1 <-> a
taxiway: "Gate 2" <-> b
taxiway A: a <-> b <-> c
taxiway W: a <-> west
taxiway E: c <-> 27.E
runway 09/27 { from: (0 m, 400 m), to: (2400 m, 400 m), nodes: [west, 27.E] }
"""
FLIGHTS = """arrival KL1: B738 from 09 to S1 at 6:00
departure KL2: B738 from S1 to 09 ready 7:00 after KL1
"""
AIRPORT = 'include "layout.tx"\ninclude "days/monday.tx"\ngroup small { wake: medium }\n'


@pytest.fixture(scope="session")
def server():
    running = Editor()
    yield running
    running.quit()


@pytest.fixture
def editor(server):
    yield server
    server.close()
    assert server.messages == []


@pytest.fixture
def airport(tmp_path):
    """airport.tx, which includes layout.tx and days/monday.tx."""
    folder = tmp_path.resolve() / "my fíeld"
    (folder / "days").mkdir(parents=True)
    for name, text in (("layout.tx", LAYOUT), ("days/monday.tx", FLIGHTS), ("airport.tx", AIRPORT)):
        (folder / name).write_text(text, encoding="utf-8")
    return folder / "airport.tx"


@pytest.fixture
def layout(airport):
    return airport.with_name("layout.tx")


@pytest.fixture
def monday(airport):
    return airport.parent / "days/monday.tx"
