import pytest

import taxidsl

# Stands lie along a taxiway between two parallel runways. Only W4 takes a wide body.
FIELD = """
airport "Field"
stand S1 at (400 m, 320 m) { max_wingspan: 36 m }
stand S2 at (900 m, 320 m) { max_wingspan: 36 m }
stand T3 at (1800 m, 320 m) { max_wingspan: 36 m }
stand W4 at (2600 m, 320 m) { max_wingspan: 80 m }
node a0 at (0 m, 200 m)
node a1 at (400 m, 200 m)
node a2 at (900 m, 200 m)
node a3 at (1800 m, 200 m)
node a4 at (2600 m, 200 m)
node a5 at (3500 m, 200 m)
node r0 at (0 m, 0 m)
node r1 at (3500 m, 0 m)
node n0 at (0 m, 900 m)
node n1 at (3500 m, 900 m)
taxiway A: r0 <-> a0 <-> a1 <-> a2 <-> a3 <-> a4 <-> a5 <-> r1
taxiway N: n0 <-> a0
taxiway N: n1 <-> a5
taxiway: S1 <-> a1
taxiway: S2 <-> a2
taxiway: T3 <-> a3
taxiway: W4 <-> a4
runway 09R/27L { from: (0 m, 0 m), to: (3500 m, 0 m), nodes: [r0, r1] }
runway 09L/27R { from: (0 m, 900 m), to: (3500 m, 900 m), nodes: [n0, n1] }
planning { rules: operational }
"""
WEST_END = "configuration west { landing: [27L], takeoff: [09R] }\n"


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes the field, with more statements and a schedule, and gives the file's name."""
    monkeypatch.chdir(tmp_path)

    def written(rows, more=WEST_END, header="id,kind,aircraft,time"):
        (tmp_path / "day.csv").write_text("\n".join([header, *rows.split()]))
        (tmp_path / "airport.tx").write_text(f'{FIELD}{more}\nflights from "day.csv"\n')
        return "airport.tx"

    return written


@pytest.fixture
def day(write):
    """The flights by their ids."""
    return lambda *given, **named: taxidsl.load(write(*given, **named)).flights_by_id


@pytest.fixture
def refusal(write):
    def refused(*given, **named):
        with pytest.raises(taxidsl.InputError) as error:
            taxidsl.load(write(*given, **named))
        return [(found.code, found.message) for found in error.value.diagnostics]

    return refused
