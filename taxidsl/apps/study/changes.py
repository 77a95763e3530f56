"""Describes what a scenario changes. It compares the records, so it does not matter how they were written."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields, replace
from typing import Any

from taxidsl.domain.aircraft import ALL_ENGINES, TaxiMode
from taxidsl.domain.airport import Airport, Runway, Segment
from taxidsl.domain.clock import clock
from taxidsl.domain.runway_pavement import as_drawn
from taxidsl.domain.scenario import BUILT_IN_MODES, Scenario
from taxidsl.domain.settings import Settings, Weights
from taxidsl.domain.text import counted
from taxidsl.language import keys, spelling
from taxidsl.language.rule_writer import rule_text

_NAMED = 6
# The settings that a study most often changes, in the words of somebody who has never seen a .tx file.
_PLAINLY: Mapping[tuple[str, str, object], str] = {
    ("planning", "search", "practice"): "Aircraft taxi as they do today, without a plan.",
    ("planning", "search", "local"): "Every flight is planned around the others.",
    ("planning", "search", "sequential"): "Flights are planned one by one, and no plan is improved later.",
    ("planning", "search", "exact"): "Every flight is planned around the others, by the slow exact search.",
    ("planning", "holding", True): "Aircraft may stop on their way.",
    ("planning", "holding", False): "Aircraft slow down, and never stop on their way.",
    ("planning", "rules", "paper"): "Only the paper's rules hold, which reserve no runway.",
    ("planning", "rules", "operational"): "The rules for runways, wake and wingtips hold too.",
    ("stands", "apu", True): "Aircraft run their auxiliary power unit while they wait on a stand.",
    ("stands", "apu", False): "Aircraft burn nothing while they wait on a stand.",
}
_WORDS = {"max_speed": "speed limit", "max_wingspan": "wingspan limit"}


def changes(before: Scenario, after: Scenario) -> list[str]:
    """Returns a sentence for each kind of change from `before` to `after`."""
    found = [
        *_layout(as_drawn(before.airport), as_drawn(after.airport)),
        *_named("flight", before.flights_by_id, after.flights_by_id),
        *_closures(before, after),
        *_rules(before, after),
        *_fleet(before, after),
        *_pools(before, after),
        *_way_of_taxiing(before, after),
        *_settings(before.settings, after.settings),
    ]
    is_same = replace(after, allowed=before.allowed) == before
    return found or ["Changes nothing." if is_same else "Changes something that is not described here."]


def _listed(sort: str, names: Iterable[str]) -> str:
    """Returns a phrase such as `stand G1`, `stands G1 and G2`, or `40 stands: G1, G2, ...`."""
    *first, last = names = list(names)
    if len(names) > _NAMED:
        return f"{counted(len(names), sort)}: {', '.join(names[:_NAMED])} and {len(names) - _NAMED:,} more"
    return f"{sort}s {', '.join(first)} and {last}" if first else f"{sort} {last}"


def _named(
    sort: str, before: Mapping[str, Any], after: Mapping[str, Any], changed: str = "Changes"
) -> Iterator[str]:
    for verb, names in (
        ("Adds", [name for name in after if name not in before]),
        ("Removes", [name for name in before if name not in after]),
        (changed, [name for name in after if before.get(name, after[name]) != after[name]]),
    ):
        if names and verb:
            yield f"{verb} {_listed(sort, names)}."


def _layout(before: Airport, after: Airport) -> Iterator[str]:
    if (before.name, before.origin) != (after.name, after.origin):
        yield f"Renames the airport to {after.name}." if before.name != after.name else "Moves the origin."
    for name in dict.fromkeys(segment.taxiway for segment in (*after.segments, *before.segments)):
        yield from _taxiway(name, before, after)
    for sort in ("stand", "node"):
        old, new = (
            {name: node for name, node in airport.nodes.items() if node.is_stand == (sort == "stand")}
            for airport in (before, after)
        )
        were, are = ({name: (node.x, node.y) for name, node in nodes.items()} for nodes in (old, new))
        if sort == "node":  # one that comes or goes with a taxiway needs no sentence of its own
            told = {name for each in (before, after) for step in each.steps for name in step} - (
                old.keys() & new
            )
            were, are = ({name: at for name, at in side.items() if name not in told} for side in (were, are))
        yield from _named(sort, were, are, changed="Moves")
        for name in (name for name in new if name in old):
            yield from _keys(f"{sort} {name}", old[name], new[name], {**keys.STAND, **keys.NODE})
    yield from _named("runway", before.runways, after.runways, changed="")
    for name, runway in after.runways.items():
        yield from _runway(before.runways.get(name, runway), runway)


def _taxiway(name: str | None, before: Airport, after: Airport) -> Iterator[str]:
    old, new = ({s for s in airport.segments if s.taxiway == name} for airport in (before, after))
    if old == new:
        return
    if name is not None and not (old and new):
        verb, length = ("Builds", _length(after, new)) if new else ("Removes", _length(before, old))
        limits = {key: min(getattr(segment, key) for segment in new or old) for key in keys.TAXIWAY}
        finite = {key: most for key, most in limits.items() if most < math.inf}
        stated = [f"{_words(key)} {_value(most, keys.TAXIWAY[key])}" for key, most in finite.items()]
        yield f"{verb} taxiway {name} ({', '.join([length, *stated])})."
        return
    was, now = ({frozenset((s.start, s.end)): s for s in segments} for segments in (old, new))
    parts = (
        ("adds", [now[pair] for pair in now.keys() - was.keys()]),
        ("removes", [was[pair] for pair in was.keys() - now.keys()]),
        ("changes", [now[pair] for pair in now.keys() & was.keys() if now[pair] != was[pair]]),
    )
    said = [f"{verb} {_listed('segment', sorted(map(_spelt, found)))}" for verb, found in parts if found]
    where = f"On taxiway {name}" if name else "Among the unnamed taxiways"
    yield f"{where}, {'; '.join(said) or 'changes a segment'}."


def _spelt(segment: Segment) -> str:
    return f"{segment.start} {'<->' if segment.two_way else '->'} {segment.end}"


def _length(airport: Airport, segments: Iterable[Segment]) -> str:
    return f"{sum(sorted(airport.length(s.start, s.end) for s in segments)):,.0f} m"


def _runway(before: Runway, after: Runway) -> Iterator[str]:
    if (before.start, before.end) != (after.start, after.end):
        yield f"Moves runway {after.name}, which is then {after.length:,.0f} m long."
    yield from _nodes(f"the junctions of runway {after.name}", before.nodes, after.nodes)
    yield from _keys(f"runway {after.name}", before, after, keys.RUNWAY_USE)
    for direction in after.directions:
        old, new = before.end_of(direction), after.end_of(direction)
        yield from _nodes(f"the entries of {direction}", old.entries, new.entries)
        yield from _nodes(f"the exits of {direction}", old.exits, new.exits)
        yield from _keys(f"end {direction}", old, new, {"displaced": keys.RUNWAY_END["displaced"]})


def _nodes(what: str, before: tuple[str, ...] | None, after: tuple[str, ...] | None) -> Iterator[str]:
    if before is not None and after is not None:
        if added := [name for name in after if name not in before]:
            yield f"Adds {', '.join(added)} to {what}."
        if removed := [name for name in before if name not in after]:
            yield f"Takes {', '.join(removed)} from {what}."
    elif after is not None:
        yield f"Limits {what} to {', '.join(after) or 'none'}."
    elif before is not None:
        yield f"Lifts the limit on {what}."


def _closures(before: Scenario, after: Scenario) -> Iterator[str]:
    for verb, one, other in (("Closes", after, before), ("No longer closes", before, after)):
        for closure in Counter(one.closures) - Counter(other.closures):
            yield f"{verb} {closure.taxiway} from {clock(closure.start)} to {clock(closure.end)}."
    for verb, one, other in (("Adds", after, before), ("Removes", before, after)):
        if events := Counter(one.events) - Counter(other.events):
            times = (f"{clock(event.time)} ({event.flight_id or 'a closure'})" for event in events.elements())
            yield f"{verb} {_listed('event', (f'at {time}' for time in times))}."


def _rules(before: Scenario, after: Scenario) -> Iterator[str]:
    yield from _named("area", {a.name: a for a in before.areas}, {a.name: a for a in after.areas})
    was, now = ({rule.group.name: rule.group for rule in each.own_rules} for each in (before, after))
    if regrouped := [name for name, group in now.items() if was.get(name, group) != group]:
        yield f"Changes {_listed('group', regrouped)}."
    old, new = ({rule.name: rule_text(rule) for rule in each.own_rules} for each in (before, after))
    for name, text in new.items():
        if text != old.get(name):
            yield f"{'Changes' if name in old else 'Adds'} rule {name}: {text}."
    if removed := [name for name in old if name not in new]:
        yield f"Removes {_listed('rule', removed)}."


def _fleet(before: Scenario, after: Scenario) -> Iterator[str]:
    old, new = ({found.name: found for found in each.aircraft.values()} for each in (before, after))
    yield from _named("aircraft type", old, new, changed="")
    kept = [(old[name], found) for name, found in new.items() if name in old]
    if refitted := [b.name for a, b in kept if (a.engine, a.engine_count) != (b.engine, b.engine_count)]:
        yield f"Changes the engines of {_listed('aircraft type', refitted)}."
    for was, now in kept:
        yield from _keys(f"aircraft {now.name}", was, now, keys.AIRCRAFT)
        if was.apu != now.apu:
            yield f"Changes the APU of aircraft {now.name}."
    modes = {**BUILT_IN_MODES, **before.modes}
    told = {after.settings.planning.mode, *(pool.mode for pool in after.pools)} - modes.keys()
    untold = {name: mode for name, mode in after.modes.items() if name not in told}
    yield from _named("mode", modes, {**BUILT_IN_MODES, **untold}, changed="")
    for name, mode in after.modes.items():
        if modes.get(name, mode) != mode:
            said = list(_keys(f"mode {name}", modes[name], mode, keys.TAXI_MODE))
            yield from said or [f"Changes mode {name}."]


def _pools(before: Scenario, after: Scenario) -> Iterator[str]:
    old, new = ({pool.name: pool for pool in each.pools} for each in (before, after))
    for name, pool in new.items():
        if name in old:
            said = list(_keys(f"pool {name}", old[name], pool, keys.TUGS))
            yield from said or ([f"Changes whom pool {name} tows."] if pool != old[name] else [])
        else:
            whom = "any flight" if pool.group.name == "all" else pool.group.name
            yield f"Adds {counted(pool.count, 'tug')} to tow {whom}."
    if removed := [name for name in old if name not in new]:
        yield f"Removes the tugs of {_listed('pool', removed)}."


def _way_of_taxiing(before: Scenario, after: Scenario) -> Iterator[str]:
    if (name := after.settings.planning.mode) != before.settings.planning.mode:
        yield f"Aircraft taxi {_moved(after.mode_named(name or ALL_ENGINES.name))}."


def _moved(mode: TaxiMode) -> str:
    """Returns how a way of taxiing moves the aircraft, such as `on 50 % of their engines`."""
    if mode.engines == 0:
        how = "behind a tug" if mode.tug.fuel else "with their engines off"
    elif mode.engines is not None:
        how = f"on {counted(mode.engines, 'engine')}"
    else:
        how = f"on {'all' if mode.engine_share == 1 else f'{100 * mode.engine_share:g} %'} of their engines"
    return how + (
        f", at up to {_value(mode.max_speed, keys.TAXI_MODE['max_speed'])}" if mode.max_speed else ""
    )


def _aims(weights: Weights) -> str:
    """Returns what a plan minimises, such as `fuel (weight 200)`. The usual weight of delay goes unsaid."""
    given = {key: getattr(weights, key) for key in keys.SETTING_BLOCKS["objective"]}
    named = [key for key, weight in given.items() if weight != (1 if key == "delay" else 0)]
    return " and ".join(f"{_words(key)} (weight {given[key]:g})" for key in named) or "delay alone"


def _settings(before: Settings, after: Settings) -> Iterator[str]:
    if after.crews and not before.crews:
        yield "Flies the day with real crews."
    for mode, known in keys.ACTIONS.items():
        old, new = keys.action_values(before, mode), keys.action_values(after, mode)
        yield from _values(f"mode {mode}", old, new, known)
    for block, listed in keys.SETTING_BLOCKS.items():
        was, now, others = before.block(block), after.block(block), dict(listed)
        if block == "objective":
            yield from [f"Plans for the least {_aims(now)}, in place of {_aims(was)}."] if was != now else []
            continue
        for (owner, key, value), sentence in _PLAINLY.items():
            if owner == block and getattr(was, key) != getattr(now, key) == value:
                del others[key]
                yield sentence
        others.pop("mode", None)  # `_way_of_taxiing` tells of it
        yield from _keys(block, was, now, others)
    if before.wake.gaps != after.wake.gaps:
        old, new = ({key: s.wake.gap(*pair) for key, pair in keys.WAKE_GAPS.items()} for s in (before, after))
        yield from _values("wake", old, new, keys.SETTING_BLOCKS["wake"])


def _keys(owner: str, before: Any, after: Any, known: keys.Keys) -> Iterator[str]:
    names = [field.name for field in fields(after) if field.name in known]
    old, new = ({name: getattr(record, name) for name in names} for record in (before, after))
    return _values(owner, old, new, known)


def _values(owner: str, old: Mapping[str, Any], new: Mapping[str, Any], known: keys.Keys) -> Iterator[str]:
    said = [
        f"the {_words(key)} from {_value(old[key], known[key])} to {_value(new[key], known[key])}"
        for key in new
        if old[key] != new[key]
    ]
    if said:
        yield f"For {owner}, changes {', '.join(said)}."


def _words(key: str) -> str:
    return _WORDS.get(key, key.replace("_", " "))


def _value(value: object, key: keys.Key) -> str:
    return "the default" if value in (None, math.inf) else spelling.value(value, key)
