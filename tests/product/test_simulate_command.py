"""`taxidsl simulate` and `taxidsl.simulate`, as users call them."""

import pytest

import taxidsl
from tests.product.test_plan_command import DEMO, call


def test_the_other_commands_read_what_was_flown_and_python_flies_the_same(tmp_path):
    path = tmp_path / "flown.json"
    result = call("simulate", DEMO, "--to", "8:05", "--seed", 3, "-o", path)
    flown = taxidsl.read_plan(path)
    assert result.exit_code == (3 if flown.late else 0)
    assert ["Flown", "Planned", "Unimpeded", "Over"] in map(str.split, result.stdout.splitlines())
    assert (flown.flown.source, flown.flown.seed) == ("simulated", 3)
    assert "was flown" in call("verify", DEMO, path).stdout
    planned = next(flight for flight in flown.flights if flight.planned)
    assert "Planned from" in call("explain", DEMO, path, planned.id).stdout
    assert call("report", DEMO, path, "-o", tmp_path / "flown.html").exit_code == 0
    assert call("export", DEMO, path, "flights", "-o", tmp_path / "flights.csv").exit_code == 0

    again, other = (taxidsl.simulate(DEMO, seed=seed, end="8:05") for seed in (3, 4))
    assert [flight.visits for flight in again.flights] == [flight.visits for flight in flown.flights]
    assert again.input_hash == flown.input_hash != other.input_hash
    assert other.totals["fuel_kg"] != flown.totals["fuel_kg"]


def test_a_period_without_flights_gives_an_empty_day():
    assert taxidsl.simulate(DEMO, start="20:00").flights == ()


@pytest.mark.parametrize(
    "options", [("--seed", -1), ("--seed", "x"), ("-o", DEMO), ("--from", "9:00", "--to", "8:00")]
)
def test_a_wrong_call_is_refused(options):
    assert call("simulate", DEMO, *options).exit_code == 2


@pytest.mark.parametrize(
    ("seed", "error"), [(1.5, TypeError), (None, TypeError), (True, TypeError), (-1, ValueError)]
)
def test_a_seed_is_a_whole_number(seed, error):
    with pytest.raises(error, match="seed must"):
        taxidsl.simulate(DEMO, seed=seed)
