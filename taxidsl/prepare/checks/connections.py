"""Finds stands and nodes that are unused, cut off, or trapped by one-way taxiways."""

from collections.abc import Iterator, Mapping

from taxidsl.domain.scenario import Scenario
from taxidsl.network.walks import joined_to, links_of
from taxidsl.prepare.checks.finding import Finding, listed, position_of, warning

Links = Mapping[str, list[str]]


def connection_findings(scenario: Scenario) -> Iterator[Finding]:
    airport = scenario.airport
    both = links_of(step for a, b in airport.steps for step in ((a, b), (b, a)))
    for name, node in airport.nodes.items():
        if name not in both and node.runway is None:
            sort = "stand" if node.is_stand else "node"
            hint = "join it to a taxiway, or remove it"
            yield _at(scenario, name, f"unused-{sort}", f"{sort} {name} is on no taxiway", hint)
    # A runway's added pavement joins the parts, and its end nodes and turn pads are nobody's mistake.
    drawn = airport.left_by | airport.reached_by
    joined = _parts([name for name in airport.nodes if name in both], both)
    parts = sorted(filter(None, ([n for n in part if n in drawn] for part in joined)), key=len, reverse=True)
    working = _working(scenario, parts)
    for i, part in enumerate(parts):
        if i not in working:
            yield _cut_off(scenario, part)
    yield from _dead_ends(scenario, [name for i in sorted(working) for name in parts[i]], both)


def _working(scenario: Scenario, parts: list[list[str]]) -> set[int]:
    """Returns the parts that join a stand to a runway or hold both ends of a flight, or else the largest."""
    airport = scenario.airport
    part_of = {name: i for i, part in enumerate(parts) for name in part}
    with_stand = {i for name, i in part_of.items() if airport.nodes[name].is_stand}
    working = with_stand.intersection(part_of.get(name) for name in airport.runways_at)
    for flight in scenario.flights:
        if flight.origin in part_of and part_of[flight.origin] == part_of.get(flight.destination):
            working.add(part_of[flight.origin])
    return working or set(range(len(parts))[:1])


def _cut_off(scenario: Scenario, part: list[str]) -> Finding:
    names = sorted(part, key=lambda name: not scenario.airport.nodes[name].is_stand)
    message = f"{len(names):,} nodes are cut off from the rest of the airport: {listed(names)}"
    return _at(scenario, names[0], "cut-off", message, "add the taxiway that joins them to it")


def _dead_ends(scenario: Scenario, names: list[str], both: Links) -> Iterator[Finding]:
    airport = scenario.airport
    onward, back = links_of(airport.steps), links_of((b, a) for a, b in airport.steps)
    stands = {name for name in names if airport.nodes[name].is_stand}
    used = {end for flight in scenario.flights for end in (flight.origin, flight.destination)}
    ends = stands | used | set(airport.runways_at)
    if ends <= stands:
        return  # nothing says yet where aircraft come from and go to
    hint = "look for a one-way segment that points the wrong way"
    for links, lack in ((back, "out of"), (onward, "into")):
        reached = joined_to(ends, links)
        for part in _parts([name for name in names if name not in reached], both):
            yield _at(scenario, part[0], "dead-end", f"no taxiway leads {lack} {listed(part)}", hint)
    # A stand with a one-way lead-in is meant for one direction only, and so is an airport without exits.
    for links, own, lack in (
        (back, onward, "from stand {} to a runway"),
        (onward, back, "from a runway to stand {}"),
    ):
        reached = joined_to(airport.runways_at, links)
        if not reached.isdisjoint(stands):
            for name in names:
                if name in stands and name in own and name not in reached:
                    yield _at(scenario, name, "dead-end", f"no taxiway leads {lack.format(name)}", hint)


def _at(scenario: Scenario, node: str, code: str, message: str, hint: str) -> Finding:
    return warning(code, message, scenario.place("node", node), hint, position_of(scenario, node))


def _parts(names: list[str], links: Links) -> Iterator[list[str]]:
    """Yields the connected parts among these nodes, each in the order of the file."""
    order, seen = {name: i for i, name in enumerate(names)}, set[str]()
    for name in names:
        if name not in seen:
            part = joined_to([name], links, order)
            seen |= part
            yield sorted(part, key=order.__getitem__)
