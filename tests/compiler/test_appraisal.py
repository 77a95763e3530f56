"""The last check of a trajectory that no solver has seen: the flight's own rows and bounds."""

from dataclasses import replace

from taxidsl import load
from taxidsl.network.trajectory.state import FlightState
from taxidsl.planner.admission import Dispatcher
from taxidsl.planner.state import PlannerState
from taxidsl.rules.rulebook import Rulebook
from tests.support import CASES


def test_the_model_allows_no_take_off_before_the_slot_opens_and_no_excess_of_speed():
    scenario = load(CASES / "alone.tx")
    dispatcher, (flight,) = Dispatcher(PlannerState(Rulebook(scenario))), scenario.flights
    replanner = dispatcher.replanner
    on_time = replanner.ideal(FlightState.waiting(dispatcher.candidates.movement(flight), 0.0)).trajectory
    too_fast = replace(on_time, times=on_time.end + 0.9 * (on_time.times - on_time.end))
    tried = on_time, on_time.shifted(-9), on_time.shifted(-11), too_fast
    assert [replanner.appraiser.allows(each, 0.0) for each in tried] == [True, True, False, False]
