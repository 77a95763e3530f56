"""The passing orders under control as a mixed-integer program, to set against the greedy choice."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

from taxidsl.planner.control import timing
from taxidsl.planner.control.improving import Improver

BIG, NODES, EVERY = 3000.0, 200, 30.0


def chosen_turns(board):
    """The zones that HiGHS turns round. A flight has a delay at each place where one of its rows applies."""
    planes, columns, rows, turns = board.aircraft, {}, [], []

    def delay(number, progress):
        return columns.setdefault((number, round(min(progress, planes[number]["length"]), 3)), len(columns))

    def alone(number, progress):
        plane = planes[number]
        if progress <= plane["seen"] and plane["started"]:
            return timing.time_at(board, number, progress)
        return plane["free"] + progress - plane["seen"]

    def add_order(leader, follower, gates, switch):
        hardest = np.argmax(gates[:, 2] + gates[:, 3] - gates[:, 1])
        for stand, at, clear, gap in gates[sorted({0, hardest, len(gates) - 1})].tolist():
            terms = {delay(follower, stand): 1.0} | switch[0]
            if clear > planes[leader]["seen"]:
                terms[delay(leader, clear)] = -1.0
            rows.append(
                (
                    terms,
                    alone(leader, clear) + max(0.001, gap - at + stand) - alone(follower, stand) + switch[1],
                )
            )

    for index, zone in enumerate(board.zones):
        leader, follower = int(zone["leader"]), int(zone["follower"])
        gates = board.gates[zone["gates"] : zone["gates_end"]]
        if not len(gates):
            continue
        if not timing.can_turn(board, index):
            add_order(leader, follower, gates, ({}, 0.0))
            continue
        turned = columns.setdefault(("turned", index), len(columns))
        turns.append((index, turned))
        add_order(leader, follower, gates, ({turned: BIG}, 0.0))
        add_order(follower, leader, board.gates[zone["other"] : zone["other_end"]], ({turned: -BIG}, -BIG))
    prices, places = defaultdict(float), defaultdict(set)
    for number, progress in [key for key in columns if key[0] != "turned"]:
        places[number] |= {progress, round(planes[number]["seen"], 3), round(planes[number]["length"], 3)}
    for number, points in places.items():
        plane, chain = planes[number], [delay(number, progress) for progress in sorted(points)]
        rows += [({later: 1.0, sooner: -1.0}, 0.0) for sooner, later in pairwise(chain) if later != sooner]
        prices[chain[-1]] += plane["taxi"] + plane["finish"]
        waiting = plane["lateness"] * (plane["latest_start"] < np.inf) - plane["taxi"]
        prices[chain[0]] += 0.0 if plane["started"] else waiting
    return solved(len(columns), prices, rows, turns) if turns else []


def solved(size, prices, rows, turns):
    entries = [(value, row, column) for row, (terms, _) in enumerate(rows) for column, value in terms.items()]
    values, *where = zip(*entries, strict=True)
    is_switch = np.zeros(size)
    is_switch[[column for _, column in turns]] = 1
    answer = milp(
        [prices[column] + 1e-3 * is_switch[column] for column in range(size)],
        constraints=LinearConstraint(coo_array((values, where), (len(rows), size)), [row[1] for row in rows]),
        integrality=is_switch,
        bounds=Bounds(0, np.where(is_switch, 1, np.inf)),
        options={"node_limit": NODES, "time_limit": 1.0},
    )
    return [] if answer.x is None else [index for index, column in turns if answer.x[column] > 0.5]


def let_highs_choose(greedy_too):
    """Makes the controller ask HiGHS every half minute, and keep its orders if they are cheaper."""
    zones_to_try = Improver._zones_to_try

    def after_highs(improver):
        orders = improver._field.orders
        if not improver._manner.saves_fuel:
            return zones_to_try(improver)

        def turn_all():
            for index in chosen_turns(orders.board):
                orders.turn(index)
            return orders.untangle()

        if improver._state.now % EVERY == 0 and orders.board.zones["wait"].sum() > 10:
            improver._try(turn_all)
        return zones_to_try(improver) if greedy_too else []

    Improver._zones_to_try = after_highs
