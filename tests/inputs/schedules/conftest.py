import pytest

from taxidsl.domain.clock import clock
from taxidsl.domain.scenario import BASELINE
from taxidsl.language.loading import read_drafts
from tests.support import read

AIRPORT = """
stand B12 at (0 m, 0 m)
stand "Süd 4" at (200 m, 0 m)
node a at (0 m, 100 m)
node r at (0 m, 400 m)
taxiway: B12 <-> a <-> r
taxiway: "Süd 4" <-> a
runway 06/24 { from: (0 m, 400 m), to: (2000 m, 1600 m), nodes: [r] }
"""


@pytest.fixture
def schedule(tmp_path, monkeypatch):
    """Read text or bytes by a mapping, as a user's airport would. Gives the flights and the diagnostics."""
    monkeypatch.chdir(tmp_path)

    def run(content, mapping="", *, name="day.csv", stated=None):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        text = f'{AIRPORT}flights from "{stated or name}" {{\n{mapping}\n}}\n'
        scenario, found = read("airport.tx", name if stated else None, text=text)
        return (scenario.flights if scenario else ()), found

    return run


@pytest.fixture
def told(schedule):
    """As `schedule`, with each flight as a line of text, and the codes of all but the assignment's note."""

    def run(*args, **options):
        flights, found = schedule(*args, **options)
        return [line_of(flight) for flight in flights], [f.code for f in found if f.code != "assigned"]

    return run


@pytest.fixture
def followed(tmp_path):
    """Read a file, or rows between bars, as a user would who pastes any mapping that is proposed.

    Gives the flights before their stands are assigned, the diagnostics but the summary, and the proposal.
    """

    def run(table, mapping=""):
        path = tmp_path / "day.csv" if isinstance(table, str) else table
        if isinstance(table, str):
            path.write_text(table.replace("|", "\n"), encoding="utf-8")
        statement = f'flights from "{path.as_posix()}" {{\n{mapping}\n}}'
        drafts, found = read_drafts(tmp_path / "airport.tx", None, AIRPORT + statement)
        proposal = "".join(each.hint.partition(":\n")[2] for each in found if "\nflights from" in each.hint)
        if proposal:
            drafts, found = read_drafts(tmp_path / "airport.tx", None, AIRPORT + proposal)
        return drafts[BASELINE].scenario.flights, [f for f in found if f.code != "schedule-summary"], proposal

    return run


def line_of(flight):
    after = f" after {flight.after}" if flight.after else ""
    return f"{flight.id} {flight.kind[:3]} {clock(flight.time).removesuffix(':00')}{after}"
