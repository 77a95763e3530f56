"""Runs A* over labels. A label is a step, a gap on it, and a span of times at its end, with their costs.

Leaving the stand later, slowing down and holding all move a flight within or between spans, so they are
one search.
"""

import math
from typing import Any

from taxidsl.planner.conflicts.index import Table
from taxidsl.planner.kernel import kernel
from taxidsl.planner.through_time.gap_polygon import SLACK, durations, exits, gather, nearest_duration
from taxidsl.planner.through_time.search_records import (
    IN_QUEUE,
    LABELS,
    Aircraft,
    Gap,
    Labels,
    Obstacles,
    Request,
    Surface,
)
from taxidsl.planner.through_time.step_obstacles import begin, collect, has_room

_ORIGIN = 0
"""This label comes before the first step. It has the span of times at which the flight may start."""
_WORTH_KEEPING = 3.0
"""A label that is no cheaper than another is kept only if it reaches this many seconds later."""
_LATER_IS_BETTER = 1e-4
"""This breaks ties: for the label that is further on, and for holding close to what is in the way."""


@kernel
def cheapest_way(
    surface: Surface,
    table: Table,
    aircraft: Aircraft,
    request: Request,
    obstacles: Obstacles,
    room: Gap,
    labels: Labels,
) -> int:
    """Returns the number of steps, which are in `labels.path` with their `labels.times`, or 0 for no way."""
    begin(table, request, obstacles, surface.headway)
    _start(aircraft, request, labels)
    while labels.used[IN_QUEUE] and labels.used[LABELS] < len(labels.all) - 1:
        number = _pop(labels)
        label, step = labels.all[number], labels.all[number]["step"]
        if number != _ORIGIN:
            if aircraft.steps[step]["is_last"]:
                return _trace_back(aircraft, request, obstacles, room, labels, number)
            if _is_dominated(labels, label):
                continue
            label["sibling"], labels.last_expanded[step] = labels.last_expanded[step], number
            if request.stops[step] and not label["holds"]:
                _make_required_stop(aircraft, request, labels, number)
                continue
        for way in range(_ways_on(surface, label)):
            onward, added, cost = _way_on(surface, aircraft, request, labels, number, way)
            if onward >= 0:
                _go_on(
                    surface, table, aircraft, request, obstacles, room, labels, number, onward, added, cost
                )
        if number != _ORIGIN and not label["holds"] and aircraft.steps[step]["may_hold"]:
            _stop(aircraft, request, labels, number)
    return 0


@kernel
def _start(aircraft: Aircraft, request: Request, labels: Labels) -> None:
    origin = labels.all[_ORIGIN]
    origin["step"], origin["parent"], origin["holds"], origin["cost"] = -1, -1, False, 0.0
    origin["earliest"], origin["latest"] = request.earliest_start, request.latest_start
    if aircraft.starts_at_once:
        origin["dearer_from"] = request.earliest_start
        origin["early_rate"], origin["late_rate"] = aircraft.taxi, aircraft.start_delay
        origin["cost"] = aircraft.start_delay * (request.earliest_start - aircraft.scheduled)
    else:
        origin["dearer_from"] = request.latest_start
        origin["early_rate"], origin["late_rate"] = 0.0, aircraft.taxi
    labels.last_expanded.fill(-1)
    labels.used[LABELS] = labels.used[IN_QUEUE] = 1
    labels.queue[0]["label"] = _ORIGIN


@kernel
def _ways_on(surface: Surface, label: Any) -> int:
    """Returns the number of steps to try after a label. After the origin, that is every step."""
    if label["parent"] < 0:
        return len(surface.steps)
    return int(surface.steps[label["step"]]["arcs_end"] - surface.steps[label["step"]]["arcs"])


@kernel
def _way_on(
    surface: Surface, aircraft: Aircraft, request: Request, labels: Labels, number: int, way: int
) -> tuple[int, float, float]:
    """Returns one of the steps to try, or -1 if it is not allowed, with the time and cost of the turn."""
    if number == _ORIGIN:
        return way if aircraft.steps[way]["is_first"] and request.allowed[way] else -1, 0.0, 0.0
    label = labels.all[number]
    arc, required = surface.steps[label["step"]]["arcs"] + way, request.stops[label["step"]]
    onward = surface.arc_head[arc]
    if not (request.allowed[onward] and request.allowed_arcs[arc]) or aircraft.steps[onward]["is_first"]:
        return -1, 0.0, 0.0
    while number != _ORIGIN:  # a route comes to no node twice
        if surface.steps[labels.all[number]["step"]]["start"] == surface.steps[onward]["end"]:
            return -1, 0.0, 0.0
        number = labels.all[number]["parent"]
    share_of_a_stop = min(required / aircraft.full_after, 1.0) if required else 1.0 * label["holds"]
    return onward, aircraft.turns[arc]["time"] + aircraft.lag * share_of_a_stop, aircraft.turns[arc]["cost"]


@kernel
def _go_on(
    surface: Surface,
    table: Table,
    aircraft: Aircraft,
    request: Request,
    obstacles: Obstacles,
    room: Gap,
    labels: Labels,
    number: int,
    step: int,
    added: float,
    turn_cost: float,
) -> None:
    """Queues a label for each gap of `step` that can be reached from label `number`."""
    parent, least = labels.all[number], aircraft.steps[step]["least"] + added
    most = least + aircraft.steps[step]["slack"]
    soonest = parent["earliest"]
    last = min(parent["latest"], request.latest_end - aircraft.steps[step]["time_to_go"] - least)
    fixed = turn_cost + aircraft.steps[step]["extra"]
    at_best = parent["cost"] + fixed + aircraft.taxi * least + aircraft.steps[step]["cost_to_go"]
    if soonest > last or at_best >= request.cutoff or not has_room(obstacles, len(request.blocks)):
        return
    collect(surface, table, aircraft, request, obstacles, step)
    first, count = obstacles.of_step[step, 0], obstacles.of_step[step, 1] - obstacles.of_step[step, 0]
    for gap in range(count + 1):
        floors, ceilings = gather(obstacles, room, step, gap, soonest, last, most)
        if floors == 0 or labels.used[LABELS] == len(labels.all):
            continue
        quickest, slowest = durations(room, floors, ceilings, least, most)
        if quickest > slowest:
            continue
        label = labels.all[labels.used[LABELS]]
        label["step"], label["gap"], label["parent"], label["holds"] = step, gap, number, False
        label["least"] = least
        label["earliest"], label["latest"] = exits(room, floors, ceilings, quickest, slowest)
        stay = obstacles.in_order[first + gap]["stay_until"] if gap < count else math.inf
        label["stay"] = min(stay, request.latest_end)
        label["cost"] = _cost_at(parent, label["earliest"] - quickest) + aircraft.taxi * quickest + fixed
        # A landing is late only once slowing down is used up. A departure slows only once waiting is.
        dearer_from = parent["dearer_from"] + (slowest if aircraft.starts_at_once else quickest)
        label["dearer_from"] = min(max(dearer_from, label["earliest"]), label["latest"])
        label["early_rate"], label["late_rate"] = parent["early_rate"], parent["late_rate"]
        _offer(aircraft, request, labels)


@kernel
def _stop(aircraft: Aircraft, request: Request, labels: Labels, number: int) -> None:
    """Queues the label for a full stop at the end of the step of label `number`."""
    parent = labels.all[number]
    if parent["earliest"] + aircraft.full_after > parent["stay"] or labels.used[LABELS] == len(labels.all):
        return
    label = labels.all[labels.used[LABELS]]
    label["step"], label["gap"], label["parent"], label["holds"] = parent["step"], parent["gap"], number, True
    label["earliest"], label["latest"] = parent["earliest"] + aircraft.full_after, parent["stay"]
    # Where stops pay by themselves, it is for the model to make the most of them.
    full_stop = aircraft.restart + aircraft.hold * aircraft.full_after
    stopping = max(full_stop, aircraft.taxi * aircraft.full_after)
    if not aircraft.steps[parent["step"]]["holds_short"]:
        # A stop further back would save the lag, by rolling up just in time. Controllers hold aircraft short.
        stopping += 1.1 * aircraft.taxi * aircraft.lag
    label["cost"] = (
        parent["cost"] + stopping + _LATER_IS_BETTER * (1 + aircraft.steps[parent["step"]]["cost_to_go"])
    )
    if aircraft.starts_at_once:
        label["dearer_from"] = parent["stay"]
        label["early_rate"], label["late_rate"] = aircraft.hold, aircraft.start_delay
    else:
        label["dearer_from"] = min(parent["dearer_from"] + aircraft.full_after, parent["stay"])
        label["early_rate"], label["late_rate"] = 0.0, aircraft.hold
    _offer(aircraft, request, labels)


@kernel
def _make_required_stop(aircraft: Aircraft, request: Request, labels: Labels, number: int) -> None:
    """Queues label `number` again, delayed by the stop that its route requires after its step."""
    parent = labels.all[number]
    seconds = request.stops[parent["step"]]
    if parent["earliest"] + seconds > parent["stay"] or labels.used[LABELS] == len(labels.all):
        return
    label = labels.all[labels.used[LABELS]]
    label["step"], label["gap"], label["parent"], label["holds"] = parent["step"], parent["gap"], number, True
    label["earliest"] = parent["earliest"] + seconds
    label["latest"] = min(parent["latest"] + seconds, parent["stay"])
    label["dearer_from"] = min(parent["dearer_from"] + seconds, label["latest"])
    label["early_rate"], label["late_rate"] = parent["early_rate"], parent["late_rate"]
    restart = aircraft.restart * min(seconds / aircraft.full_after, 1.0)
    label["cost"] = parent["cost"] + aircraft.hold * seconds + restart
    _offer(aircraft, request, labels)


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
    if aircraft.steps[step]["is_last"]:
        end = _best_end(aircraft, label)
        return _cost_at(label, end) + _timing_cost(aircraft, end)
    to_go, best = aircraft.steps[step]["time_to_go"], math.inf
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
    estimate: float = label["cost"] + aircraft.steps[step]["cost_to_go"] * (1 + _LATER_IS_BETTER) + best
    return estimate


@kernel
def _is_dominated(labels: Labels, label: Any) -> bool:
    number = labels.last_expanded[label["step"]]
    while number >= 0:
        other = labels.all[number]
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
def _offer(aircraft: Aircraft, request: Request, labels: Labels) -> None:
    """Queues the label that has just been filled in, unless it can lead to nothing better."""
    number = labels.used[LABELS]
    estimate = _estimate(aircraft, request, labels.all[number])
    if estimate >= request.cutoff or _is_dominated(labels, labels.all[number]):
        return
    queue, place = labels.queue, labels.used[IN_QUEUE]
    labels.used[LABELS] += 1
    labels.used[IN_QUEUE] += 1
    while place and queue[(place - 1) // 2]["priority"] > estimate:
        queue[place] = queue[(place - 1) // 2]
        place = (place - 1) // 2
    queue[place]["label"], queue[place]["priority"] = number, estimate


@kernel
def _pop(labels: Labels) -> int:
    """Removes the most promising label from the queue, a binary heap, and returns its number."""
    labels.used[IN_QUEUE] -= 1
    queue, size, place = labels.queue, labels.used[IN_QUEUE], 0
    best: int = queue[0]["label"]
    while 2 * place + 1 < size:
        below = 2 * place + 1
        if below + 1 < size and queue[below + 1]["priority"] < queue[below]["priority"]:
            below += 1
        if queue[below]["priority"] >= queue[size]["priority"]:
            break
        queue[place] = queue[below]
        place = below
    queue[place] = queue[size]
    return best


@kernel
def _trace_back(
    aircraft: Aircraft, request: Request, obstacles: Obstacles, room: Gap, labels: Labels, last: int
) -> int:
    """Fills in the path and its times from the last label backwards, and returns the number of steps."""
    legs, number = 0, last
    while number != _ORIGIN:
        legs += 0 if labels.all[number]["holds"] else 1
        number = labels.all[number]["parent"]
    number, time = last, _best_end(aircraft, labels.all[last])
    labels.times[2 * legs + 1] = time
    leg = legs
    while number != _ORIGIN:
        label, parent = labels.all[number], labels.all[labels.all[number]["parent"]]
        if label["holds"] and request.stops[label["step"]]:
            time -= request.stops[label["step"]]
        elif label["holds"] and aircraft.starts_at_once:
            time = parent["earliest"]
        elif label["holds"]:
            time = min(parent["dearer_from"], time - aircraft.full_after)
        else:
            labels.times[2 * leg] = time
            leg -= 1
            time -= _seconds_on_step(aircraft, obstacles, room, label, parent, time)
            labels.path[leg], labels.times[2 * leg + 1] = label["step"], time
        number = label["parent"]
    labels.times[0] = time
    return legs


@kernel
def _seconds_on_step(
    aircraft: Aircraft, obstacles: Obstacles, room: Gap, label: Any, parent: Any, exit_time: float
) -> float:
    """Returns the time to spend on a step, sharing a delay evenly with earlier steps where that is free."""
    least, slack = label["least"], aircraft.steps[label["step"]]["slack"]
    floors, ceilings = gather(
        obstacles, room, label["step"], label["gap"], parent["earliest"], parent["latest"], least + slack
    )
    quickest, slowest = durations(room, floors, ceilings, least, least + slack)
    since, until = (
        (parent["earliest"], parent["dearer_from"])
        if aircraft.starts_at_once
        else (parent["dearer_from"], parent["latest"])
    )
    has_stopped = _waiting_rate(aircraft, parent) != aircraft.taxi
    wanted = least + slack * max(0.0, exit_time - least - since) / max(until - since + slack, SLACK)
    if has_stopped and exit_time - least <= until:  # the stop takes it all
        wanted = least
    return nearest_duration(room, floors, ceilings, quickest, slowest, exit_time, wanted)
