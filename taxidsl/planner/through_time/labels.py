"""Runs A* over labels. A label is a step, a gap on it, and a span of times at its end, with their costs.

Leaving the stand later, slowing down and holding all move a flight within or between spans, so they are
one search.
"""

import math
from typing import Any

from taxidsl.planner.conflicts.index import Table
from taxidsl.planner.kernel import kernel
from taxidsl.planner.through_time.gap_polygon import SLACK, durations, exits, gather, nearest_duration
from taxidsl.planner.through_time.search_records import LABELS, QUEUED, Aircraft, Request, Surface, Workspace
from taxidsl.planner.through_time.step_obstacles import begin, collect, has_room

_ORIGIN = 0
"""This label comes before the first step. It has the span of times at which the flight may start."""
_WORTH_KEEPING = 3.0
"""A label that is no cheaper than another is kept only if it reaches this many seconds later."""
_LATER_IS_BETTER = 1e-4
"""This breaks ties: for the label that is further on, and for holding close to what is in the way."""


@kernel
def cheapest_way(
    surface: Surface, table: Table, aircraft: Aircraft, request: Request, space: Workspace
) -> int:
    """Returns the number of steps, which are in `space.path` with their `space.times`, or 0 for no way."""
    begin(table, request, space, surface.headway)
    _start(aircraft, request, space)
    for step in range(len(aircraft.least)):
        if aircraft.is_first[step] and request.allowed[step]:
            _go_on(surface, table, aircraft, request, space, _ORIGIN, step, 0.0, 0.0)
    while space.used[QUEUED] and space.used[LABELS] < len(space.labels) - 1:
        number = _pop(space)
        label = space.labels[number]
        step = label["step"]
        if aircraft.is_last[step]:
            return _trace_back(aircraft, request, space, number)
        if not _is_dominated(space, label):
            label["sibling"], space.last_expanded[step] = space.last_expanded[step], number
            required = request.stops[step]
            if required and not label["holds"]:
                _make_required_stop(aircraft, request, space, number)
                continue
            share_of_a_stop = min(required / aircraft.full_after, 1.0) if required else 1.0 * label["holds"]
            lag = aircraft.lag * share_of_a_stop
            for arc in range(surface.first_arc[step], surface.first_arc[step + 1]):
                onward = surface.arc_head[arc]
                if (
                    request.allowed[onward]
                    and request.allowed_arcs[arc]
                    and not aircraft.is_first[onward]
                    and not _comes_back(surface, space, number, onward)
                ):
                    added, cost = aircraft.turn_time[arc] + lag, aircraft.turn_cost[arc]
                    _go_on(surface, table, aircraft, request, space, number, onward, added, cost)
            if not label["holds"] and aircraft.may_hold[_node_at(surface, step, 1)]:
                _stop(aircraft, request, space, number)
    return 0


@kernel
def _start(aircraft: Aircraft, request: Request, space: Workspace) -> None:
    origin = space.labels[_ORIGIN]
    origin["step"], origin["parent"], origin["holds"], origin["cost"] = -1, -1, False, 0.0
    origin["earliest"], origin["latest"] = request.earliest_start, request.latest_start
    if aircraft.starts_at_once:
        origin["dearer_from"] = request.earliest_start
        origin["early_rate"], origin["late_rate"] = aircraft.taxi, aircraft.start_delay
        origin["cost"] = aircraft.start_delay * (request.earliest_start - aircraft.scheduled)
    else:
        origin["dearer_from"] = request.latest_start
        origin["early_rate"], origin["late_rate"] = 0.0, aircraft.taxi
    space.used[LABELS] = 1


@kernel
def _node_at(surface: Surface, step: int, end: int) -> int:
    node: int = surface.ends[surface.segment[step], end ^ surface.backward[step]]
    return node


@kernel
def _comes_back(surface: Surface, space: Workspace, number: int, onward: int) -> bool:
    node = _node_at(surface, onward, 1)
    while number != _ORIGIN:
        label = space.labels[number]
        if _node_at(surface, label["step"], 0) == node:
            return True
        number = label["parent"]
    return False


@kernel
def _go_on(
    surface: Surface,
    table: Table,
    aircraft: Aircraft,
    request: Request,
    space: Workspace,
    number: int,
    step: int,
    added: float,
    turn_cost: float,
) -> None:
    """Queues a label for each gap of `step` that can be reached from label `number`."""
    parent, least = space.labels[number], aircraft.least[step] + added
    most = least + aircraft.slack[step]
    soonest = parent["earliest"]
    last = min(parent["latest"], request.latest_end - aircraft.time_to_go[step] - least)
    fixed = turn_cost + aircraft.extra[step]
    at_best = parent["cost"] + fixed + aircraft.taxi * least + aircraft.cost_to_go[step]
    if soonest > last or at_best >= request.cutoff or not has_room(table, request, space):
        return
    collect(surface, table, aircraft, request, space, step)
    first, count = space.first_obstacle[step], space.obstacle_count[step]
    for gap in range(count + 1):
        floors, ceilings = gather(space, step, gap, soonest, last, most)
        if floors == 0 or space.used[LABELS] == len(space.labels):
            continue
        quickest, slowest = durations(space, floors, ceilings, least, most)
        if quickest > slowest:
            continue
        label = space.labels[space.used[LABELS]]
        label["step"], label["gap"], label["parent"], label["holds"] = step, gap, number, False
        label["least"] = least
        label["earliest"], label["latest"] = exits(space, floors, ceilings, quickest, slowest)
        label["stay"] = min(space.stay_until[first + gap] if gap < count else math.inf, request.latest_end)
        label["cost"] = _cost_at(parent, label["earliest"] - quickest) + aircraft.taxi * quickest + fixed
        # A landing is late only once slowing down is used up. A departure slows only once waiting is.
        dearer_from = parent["dearer_from"] + (slowest if aircraft.starts_at_once else quickest)
        label["dearer_from"] = min(max(dearer_from, label["earliest"]), label["latest"])
        label["early_rate"], label["late_rate"] = parent["early_rate"], parent["late_rate"]
        _offer(aircraft, request, space)


@kernel
def _stop(aircraft: Aircraft, request: Request, space: Workspace, number: int) -> None:
    """Queues the label for a full stop at the end of the step of label `number`."""
    parent = space.labels[number]
    if parent["earliest"] + aircraft.full_after > parent["stay"] or space.used[LABELS] == len(space.labels):
        return
    label = space.labels[space.used[LABELS]]
    label["step"], label["gap"], label["parent"], label["holds"] = parent["step"], parent["gap"], number, True
    label["earliest"], label["latest"] = parent["earliest"] + aircraft.full_after, parent["stay"]
    # Where stops pay by themselves, it is for the model to make the most of them.
    full_stop = aircraft.restart + aircraft.hold * aircraft.full_after
    stopping = max(full_stop, aircraft.taxi * aircraft.full_after)
    if not aircraft.holds_short[parent["step"]]:
        # A stop further back would save the lag, by rolling up just in time. Controllers hold aircraft short.
        stopping += 1.1 * aircraft.taxi * aircraft.lag
    label["cost"] = parent["cost"] + stopping + _LATER_IS_BETTER * (1 + aircraft.cost_to_go[parent["step"]])
    if aircraft.starts_at_once:
        label["dearer_from"] = parent["stay"]
        label["early_rate"], label["late_rate"] = aircraft.hold, aircraft.start_delay
    else:
        label["dearer_from"] = min(parent["dearer_from"] + aircraft.full_after, parent["stay"])
        label["early_rate"], label["late_rate"] = 0.0, aircraft.hold
    _offer(aircraft, request, space)


@kernel
def _make_required_stop(aircraft: Aircraft, request: Request, space: Workspace, number: int) -> None:
    """Queues label `number` again, delayed by the stop that its route requires after its step."""
    parent = space.labels[number]
    seconds = request.stops[parent["step"]]
    if parent["earliest"] + seconds > parent["stay"] or space.used[LABELS] == len(space.labels):
        return
    label = space.labels[space.used[LABELS]]
    label["step"], label["gap"], label["parent"], label["holds"] = parent["step"], parent["gap"], number, True
    label["earliest"] = parent["earliest"] + seconds
    label["latest"] = min(parent["latest"] + seconds, parent["stay"])
    label["dearer_from"] = min(parent["dearer_from"] + seconds, label["latest"])
    label["early_rate"], label["late_rate"] = parent["early_rate"], parent["late_rate"]
    restart = aircraft.restart * min(seconds / aircraft.full_after, 1.0)
    label["cost"] = parent["cost"] + aircraft.hold * seconds + restart
    _offer(aircraft, request, space)


@kernel
def _cost_at(label: Any, time: float) -> float:
    early, late = min(time, label["dearer_from"]) - label["earliest"], max(0.0, time - label["dearer_from"])
    cost: float = label["cost"] + label["early_rate"] * early + label["late_rate"] * late
    return cost


@kernel
def _waiting_rate(aircraft: Aircraft, label: Any) -> float:
    return float(label["early_rate"] if aircraft.starts_at_once else label["late_rate"])


@kernel
def _timing_cost(aircraft: Aircraft, end: float) -> float:
    cost = aircraft.finish * (end - aircraft.scheduled)
    if not math.isnan(aircraft.slot):
        cost += aircraft.deviation * abs(end - aircraft.slot)
    return cost + aircraft.lateness * max(0.0, end - aircraft.latest_end)


@kernel
def _best_end(aircraft: Aircraft, label: Any) -> float:
    """Returns the cheapest time at which to end, for a label on a last step."""
    best: float = label["earliest"]
    if not math.isnan(aircraft.slot):
        wanted = min(aircraft.slot, aircraft.latest_end)
        for time in (min(label["dearer_from"], wanted), min(label["latest"], wanted)):
            cost = _cost_at(label, time) + _timing_cost(aircraft, time)
            if time > best and cost < _cost_at(label, best) + _timing_cost(aircraft, best):
                best = time
    return best


@kernel
def _estimate(aircraft: Aircraft, request: Request, label: Any) -> float:
    """Returns the least that a way through this label can cost, with any wait for its destination."""
    step = label["step"]
    if aircraft.is_last[step]:
        end = _best_end(aircraft, label)
        return _cost_at(label, end) + _timing_cost(aircraft, end)
    to_go, best = aircraft.time_to_go[step], math.inf
    soonest = label["earliest"] + to_go
    wanted = soonest if math.isnan(aircraft.slot) else max(soonest, min(aircraft.slot, aircraft.latest_end))
    free_until = label["earliest"] if aircraft.starts_at_once else label["dearer_from"]
    has_stopped = _waiting_rate(aircraft, label) == aircraft.hold
    restart = 0.0 if has_stopped else max(aircraft.restart, 0.0)
    for span in range(len(request.open_ends)):
        opens, closes = request.open_ends[span, 0], request.open_ends[span, 1]
        if closes >= soonest - SLACK:
            end = min(max(wanted, opens), closes)
            wait = max(0.0, end - to_go - free_until)
            waiting = min(aircraft.taxi * wait, aircraft.hold * wait + restart)
            best = min(best, waiting + _timing_cost(aircraft, end))
            if closes >= wanted:
                break
    estimate: float = label["cost"] + aircraft.cost_to_go[step] * (1 + _LATER_IS_BETTER) + best
    return estimate


@kernel
def _is_dominated(space: Workspace, label: Any) -> bool:
    number = space.last_expanded[label["step"]]
    while number >= 0:
        other = space.labels[number]
        alike = other["gap"] == label["gap"] and other["holds"] == label["holds"]
        if (
            alike
            and other["earliest"] <= label["earliest"] + 1e-3
            and other["latest"] >= label["latest"] - _WORTH_KEEPING
        ):
            latest = max(label["earliest"], label["latest"] - _WORTH_KEEPING)
            dearer_from = max(label["earliest"], label["dearer_from"] - _WORTH_KEEPING)
            if (
                _cost_at(other, label["earliest"]) <= label["cost"] + 1e-9
                and _cost_at(other, dearer_from) <= _cost_at(label, dearer_from) + 1e-9
                and _cost_at(other, latest - _WORTH_KEEPING) <= _cost_at(label, latest) + 1e-9
            ):
                return True
        number = other["sibling"]
    return False


@kernel
def _offer(aircraft: Aircraft, request: Request, space: Workspace) -> None:
    """Queues the label that has just been filled in, unless it can lead to nothing better."""
    number = space.used[LABELS]
    estimate = _estimate(aircraft, request, space.labels[number])
    if estimate >= request.cutoff or _is_dominated(space, space.labels[number]):
        return
    place = space.used[QUEUED]
    space.used[LABELS] += 1
    space.used[QUEUED] += 1
    while place and space.priority[(place - 1) // 2] > estimate:
        above = (place - 1) // 2
        space.queue[place], space.priority[place] = space.queue[above], space.priority[above]
        place = above
    space.queue[place], space.priority[place] = number, estimate


@kernel
def _pop(space: Workspace) -> int:
    """Removes the most promising label from the queue, a binary heap, and returns its number."""
    space.used[QUEUED] -= 1
    best: int = space.queue[0]
    size, place = space.used[QUEUED], 0
    while 2 * place + 1 < size:
        below = 2 * place + 1
        if below + 1 < size and space.priority[below + 1] < space.priority[below]:
            below += 1
        if space.priority[below] >= space.priority[size]:
            break
        space.queue[place], space.priority[place] = space.queue[below], space.priority[below]
        place = below
    space.queue[place], space.priority[place] = space.queue[size], space.priority[size]
    return best


@kernel
def _trace_back(aircraft: Aircraft, request: Request, space: Workspace, last: int) -> int:
    """Fills in the path and its times from the last label backwards, and returns the number of steps."""
    legs, number = 0, last
    while number != _ORIGIN:
        legs += 0 if space.labels[number]["holds"] else 1
        number = space.labels[number]["parent"]
    number, time = last, _best_end(aircraft, space.labels[last])
    space.times[2 * legs + 1] = time
    leg = legs
    while number != _ORIGIN:
        label, parent = space.labels[number], space.labels[space.labels[number]["parent"]]
        if label["holds"] and request.stops[label["step"]]:
            time -= request.stops[label["step"]]
        elif label["holds"] and aircraft.starts_at_once:
            time = parent["earliest"]
        elif label["holds"]:
            time = min(parent["dearer_from"], time - aircraft.full_after)
        else:
            space.times[2 * leg] = time
            leg -= 1
            time -= _seconds_on_step(aircraft, space, label, parent, time)
            space.path[leg], space.times[2 * leg + 1] = label["step"], time
        number = label["parent"]
    space.times[0] = time
    return legs


@kernel
def _seconds_on_step(
    aircraft: Aircraft, space: Workspace, label: Any, parent: Any, exit_time: float
) -> float:
    """Returns the time to spend on a step, sharing a delay evenly with earlier steps where that is free."""
    least, slack = label["least"], aircraft.slack[label["step"]]
    floors, ceilings = gather(
        space, label["step"], label["gap"], parent["earliest"], parent["latest"], least + slack
    )
    quickest, slowest = durations(space, floors, ceilings, least, least + slack)
    since, until = (
        (parent["earliest"], parent["dearer_from"])
        if aircraft.starts_at_once
        else (parent["dearer_from"], parent["latest"])
    )
    has_stopped = _waiting_rate(aircraft, parent) != aircraft.taxi
    wanted = least + slack * max(0.0, exit_time - least - since) / max(until - since + slack, SLACK)
    if has_stopped and exit_time - least <= until:  # the stop takes it all
        wanted = least
    return nearest_duration(space, floors, ceilings, quickest, slowest, exit_time, wanted)
