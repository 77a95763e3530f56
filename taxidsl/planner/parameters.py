"""The parameters of the planner's search, in one record."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True, kw_only=True)
class Parameters:
    """How hard the planner searches. None of these bears on safety.

    Gains are in seconds of taxiing, so that they mean the same under any objective. Work is in simplex
    iterations, or in what takes as long, so that a plan is the same on every machine. The values were chosen
    on the five days of docs/results.md. The overloaded day depends most on them, by about 1 % of its fuel.
    """

    most_credit: int = 40_000
    """The work that can be saved up. It bounds one window's time, and pays for all of a small day."""
    earned_per_flight: int = 1_000
    """The work that each flight or event adds to the credit. It keeps a day's time in step with its size."""
    price_of_work: float = 0.0007
    """The gain that a unit of work must promise while the credit is full. At half, it is four times that."""
    share_of_credit: float = 0.1
    """The most of the credit that one move may take, so that a slow move cannot starve the quick ones."""
    memory: int = 20
    """The number of recent tries by which a kind of move is judged."""
    recovery: float = 0.00005
    """The share that a kind of move regains each time it is passed over. A quick one is soon tried again."""
    most_stake_s: float = 10_000.0
    """No more than this counts as being at stake, or any slow move would seem worth it for a late flight."""
    least_gain_s: float = 1.0
    """A smaller gain is not sought, so that no clearance changes for a trifle."""

    most_passed: int = 4
    """The number of flights that a flight may be put ahead of in one move."""
    sooner_s: tuple[float, ...] = (5.0, 45.0, 90.0, 135.0, 180.0, 225.0)
    """The queue ahead of a flight is those that it would meet if it went so much sooner."""
    long_late_s: float = 60.0
    """A landing that is this late may push back all that were to use its runway after it."""
    longest_ripple: int = 30
    """The number of flights that such a landing may push back."""
    worth_a_route_s: float = 15.0
    """The gain for which a cleared flight gets a new route, and so has to be compiled again."""
    search_delay_s: float = 900.0
    """The time that a flight may lose in a first search through time. Only a second one has no limit."""
    settled_s: float = 300.0
    """A flight that is due this soon gets no new routes, so that it is compiled in a batch with others."""

    group_sizes: tuple[int, ...] = (3, 5, 8)
    """The numbers of flights that the model is solved for together, in the order of trying."""
    reach_s: float = 120.0
    """How far a solve without holds may move a flight from its plan. A short reach leaves few orders open."""
    solve_delay_s: float = 240.0
    """The time that a flight may lose in any other first solve, which keeps each big M small."""
    worth_holding_s: float = 60.0
    """A flight that is solved for alone is offered holds once slowing down costs it this much."""
    worth_moving_s: float = 5.0
    """The extra cost of the place where a flight loses time, from which the model looks for a better one."""
    solve_work: int = 15_000
    """The work after which a solve for a flight without a safe plan gives up."""
    solve_nodes: int = 300
    """The branch-and-bound nodes for one program of such a solve. A solve with less work gets fewer."""


PARAMETERS = Parameters()
