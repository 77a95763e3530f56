"""Reads the rules that a file states with `rule NAME: ...`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from taxidsl.domain import limits
from taxidsl.domain import own_rules as forms
from taxidsl.domain.airport import Airport
from taxidsl.domain.amounts import SUBSTANCES
from taxidsl.domain.own_rules import DAY, EVERYONE, Form, Group, Hours, OwnRule, Place
from taxidsl.domain.runway_pavement import as_drawn
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.substances import by_fuel
from taxidsl.domain.text import brief, either
from taxidsl.language import keys
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.resolve.areas import read_areas
from taxidsl.language.resolve.blocks import Places, by_name
from taxidsl.language.resolve.groups import runway_names
from taxidsl.language.resolve.one_way import UnclearDirectionError, report_contrary, steps_against
from taxidsl.language.resolve.values import quantity, time_of_day
from taxidsl.language.syntax.tree import Clause, Statement, Word, having

_VERBS = ("AVOID", "USE", "MOST", "KEEP", "STOP", "PRIORITY", "COUNTS")
_WHY_NO_PRICE = {
    "MOST": "a crowd is no one flight's breach, so nobody could be charged for it",
    "KEEP": "a speed limit is part of each route's timetable, so no flight can choose to break it",
    "PRIORITY": "a priority only weighs the objective, so there is no breach to pay for",
    "COUNTS": "`counts` only weighs the objective, so there is no breach to pay for",
    "BEHIND": "an interval keeps aircraft apart, so no flight may break it",
    "USED_RUNWAY": "runways are given out before the plan is made, so no flight can choose another",
    "FULL": "a flight either needs the full length or does not",
}


def with_own_rules(
    scenario: Scenario,
    statements: list[Statement],
    groups: Mapping[str, Group],
    places: Places,
    findings: Findings,
) -> Scenario:
    """Returns the scenario with the rules and areas of these statements, sorted by name."""
    stated = having(statements, "rule")
    if len(stated) > limits.RULES:
        findings.too_many("rules", limits.RULES, stated[limits.RULES].title)
    if not having(statements, "rule", "group", "area") and not scenario.own_rules + scenario.areas:
        return scenario
    airport = as_drawn(scenario.airport)
    areas = read_areas(statements, airport, places, findings)
    reader, rules = _Reader(airport, groups, areas, findings), []
    for name, statement in sorted(by_name(stated, findings).items()):
        if rule := reader.rule(statement):
            rules.append(rule)
            places["rule", name] = statement.title.span
    report_contrary(rules, scenario, places, findings)
    return replace(scenario, own_rules=tuple(rules), areas=tuple(areas.values()))


@dataclass
class _Reader:
    """Reads rules. A method that meets a mistake reports it and returns `None`."""

    airport: Airport
    groups: Mapping[str, Group]
    areas: Mapping[str, Place]
    findings: Findings

    def rule(self, statement: Statement) -> OwnRule | None:
        errors, words = self.findings.errors, statement.words
        verb = next(word for word in words if word.type in _VERBS)
        clauses = self._clauses(statement.details, verb, words)
        subjects = words[2:3] if verb.type == "MOST" else words[verb.type == "COUNTS" : words.index(verb)]
        group = self._group(subjects[0]) if subjects else EVERYONE
        form = self._form(verb, words, clauses.get("holdover", []))
        hours = self._hours(*clauses["from"]) if "from" in clauses else None
        price = self._amount(clauses["pay"][0], "price") if "pay" in clauses else None
        if group is None or form is None or self.findings.errors > errors:
            return None
        return OwnRule(statement.title.text, group, form, hours, price)

    def _clauses(self, details: Sequence[Clause], verb: Word, words: Sequence[Word]) -> dict[str, list[Word]]:
        unpriced = [_WHY_NO_PRICE[word.type] for word in words if word.type in _WHY_NO_PRICE]
        first: dict[str, Word] = {}
        values: dict[str, list[Word]] = {}
        for key, value in details:
            if first.setdefault(key.text, key) is not key:
                self.findings.twice("repeated-key", f"{key.text} is given twice", key, first[key.text])
            elif key.type == "HOLDOVER" and verb.type != "STOP":
                self.findings.error("bad-rule", "only a rule with `stop at` has a holdover", key)
            elif key.type == "PAY" and unpriced:
                message = f"this rule cannot have a price: {unpriced[-1]}"
                self.findings.error(
                    "bad-rule", message, key, "`avoid`, `use … only` and `stop at` can have one"
                )
            else:
                values.setdefault(key.text, []).append(value)
        return values

    def _form(self, verb: Word, words: Sequence[Word], holdover: list[Word]) -> Form | None:
        rest = words[words.index(verb) + 1 :]
        if verb.type == "AVOID" and rest[0].type == "TURN":
            return self._turn(*rest[1:])
        if rest[0].type == "USED_RUNWAY":
            return self._runways(rest[0], rest[1:])
        if rest[0].type == "FULL":
            return forms.UseFullLength()
        if verb.type == "KEEP" and rest[1].type == "BEHIND":
            seconds, leaders = self._amount(rest[0], "interval"), self._group(rest[2])
            return forms.KeepBehind(seconds, leaders) if seconds and leaders else None
        if verb.type == "USE":
            return self._one_way(*rest)
        if verb.type == "STOP":
            return self._stop(verb, rest[:-1], rest[-1], holdover)
        if verb.type == "PRIORITY":
            factor = self._amount(rest[0], "factor", "priority")
            return None if factor is None else forms.Priority(factor)
        place = self._place(rest[-1])
        if verb.type == "MOST":
            count = self._amount(rest[0], "count")
            return forms.AtMost(int(count), place) if count and place else None
        if verb.type == "KEEP":
            speed = self._amount(rest[0], "speed", "limit")
            return forms.KeepBelow(speed, place) if speed and place else None
        if verb.type == "COUNTS":
            substance = self._substance(words[0])
            factor = self._amount(replace(rest[0], written=rest[0].written[:-1].rstrip()), "factor")
            return forms.Counts(substance, factor, place) if substance and factor and place else None
        return forms.Avoid(place) if place else None

    def _amount(self, word: Word, key: str, noun: str = "") -> float | None:
        return quantity(word, f"the {noun or key}", keys.RULE[key], self.findings)

    def _group(self, word: Word) -> Group | None:
        hint = "`all`, `arrivals`, `departures` and `tows` are built in, and `group` defines another"
        return self.findings.look_up("group", word, self.groups, hint)

    def _place(self, word: Word) -> Place | None:
        name, findings = word.text, self.findings
        if name in self.airport.taxiways:
            return Place(name, taxiways=(name,))
        if name not in self.areas and not any(findings.excused(sort, name) for sort in ("area", "taxiway")):
            known, hint = [*self.areas, *self.airport.taxiways], "a rule speaks of an `area` or a taxiway"
            if name in self.airport.nodes:
                known = []
                hint = f"{name} is a node; put it in an area, as in `area spot {{ nodes: [{word.written}] }}`"
            findings.unknown("place", name, word, known, hint)
        return self.areas.get(name)

    def _is_taxiway(self, word: Word) -> bool:
        return self.findings.look_up("taxiway", word, self.airport.taxiways) is not None

    def _is_node(self, word: Word) -> bool:
        return self.findings.look_up("node", word, self.airport.nodes) is not None

    def _substance(self, word: Word) -> str | None:
        name = "HC" if word.text == "UHC" else word.text
        if name in SUBSTANCES:
            return name
        follows_fuel = any(substance.name == name for substance in by_fuel())
        hint = f"{name} follows from the fuel, so weigh that" if follows_fuel else ""
        message = f"what counts is {either(list(SUBSTANCES))}"
        self.findings.error("bad-value", message, word, hint or self.findings.suggest(name, SUBSTANCES))
        return None

    def _runways(self, keyword: Word, names: Sequence[Word]) -> forms.UseRunway:
        if not names:
            self.findings.error("bad-rule", "this rule needs at least one runway", keyword)
        known = runway_names(self.airport)
        for word in names:
            if word.text not in known:
                self.findings.unknown("runway", word.text, word, known)
        return forms.UseRunway(tuple(dict.fromkeys(word.text for word in names)))

    def _turn(self, one: Word, arrow: Word, other: Word) -> forms.AvoidTurn | None:
        if not all([self._is_taxiway(one), self._is_taxiway(other)]):
            return None
        if arrow.written != "->":
            hint = "write a rule with `->` for each way"
            self.findings.error("bad-rule", "a turn goes one way", arrow, hint)
        elif one.text == other.text:
            self.findings.error("bad-rule", "a turn goes from one taxiway onto another", other)
        return forms.AvoidTurn(one.text, other.text)

    def _one_way(self, taxiway: Word, first: Word, last: Word) -> forms.OneWay | None:
        name, findings = taxiway.text, self.findings
        known = [self._is_taxiway(taxiway), self._is_node(first), self._is_node(last)]
        if not all(known) or findings.excused("taxiway", name):
            return None
        on_it = sorted({start for start, _ in self.airport.taxiways[name]})
        if stray := next((word for word in (first, last) if word.text not in on_it), None):
            hint = f"its nodes are {brief(', '.join(on_it), 200)}"
            findings.error("bad-rule", f"{stray.text} is not on taxiway {name}", stray, hint)
            return None
        if first.text == last.text:
            findings.error("bad-rule", "a direction needs two different nodes", last)
            return None
        try:
            against = steps_against(self.airport, name, first.text, last.text)
            return forms.OneWay(name, first.text, last.text, against)
        except UnclearDirectionError as why:
            hint = "give each part of it a name, and a rule, of its own"
            findings.error("bad-rule", f"the direction of taxiway {name} is unclear: {why}", taxiway, hint)
            return None

    def _stop(
        self, verb: Word, pads: Sequence[Word], duration: Word, holdover: list[Word]
    ) -> forms.StopAt | None:
        if not pads:
            self.findings.error("bad-rule", "a stop needs at least one node to stop at", verb)
        usable = [self._is_pad(word) for word in pads]
        seconds = self._amount(duration, "stop")
        limit = self._amount(holdover[0], "holdover") if holdover else None
        nodes = tuple(dict.fromkeys(word.text for word in pads))
        return forms.StopAt(nodes, seconds, limit) if seconds and all(usable) else None

    def _is_pad(self, word: Word) -> bool:
        if not self._is_node(word):
            return False
        if self.airport.nodes[word.text].is_stand:
            hint = "make it a `node`; for time on a flight's own stand, there is `pushback`"
            message = f"{word.text} is a stand, which no route passes through"
            self.findings.error("bad-rule", message, word, hint)
        elif runways := self.airport.runways_at.get(word.text):
            message = f"{word.text} is on runway {runways[0]}, where no flight may stop"
            self.findings.error("bad-rule", message, word, "choose a node before the runway")
        return True

    def _hours(self, first: Word, last: Word) -> Hours | None:
        start, end = time_of_day(first, self.findings), time_of_day(last, self.findings)
        if start is None or end is None:
            return None
        if start == end:
            fault, hint = "these hours begin and end at the same time", "for the whole day, leave them out"
        elif start >= DAY and end < start:
            fault, hint = "hours on a later day must end after they begin", "as in `from 46:00 to 54:00`"
        elif start < DAY < end - start:
            fault, hint = "these hours come back every day, and last more than a day", "leave them out"
        else:
            return Hours(start, end)
        self.findings.error("bad-time", fault, last, hint)
        return None
