"""Reads the airport's nodes, taxiways and runways, and the credit for its map."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from taxidsl.domain import limits
from taxidsl.domain.airport import Airport, Node, Point, Runway, RunwayEnd, Segment
from taxidsl.domain.diagnostic import Span
from taxidsl.domain.text import either
from taxidsl.language import keys
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.resolve import coordinates
from taxidsl.language.resolve.blocks import Given, Places, by_name, read_block
from taxidsl.language.syntax.tree import Pair, Section, Source, Statement, Word, having

_SHORTEST = 0.001

# The first release's importers wrote a credit only as a comment: after their first sentence, and up to a
# bare `#`. These are all the openings that they had, so that no other comment passes for a credit.
_OPENINGS = "Map data © OpenStreetMap|X-Plane airport data|A FlightGear ground network|A file in the GM"
_HEADING = re.compile(r"(?:[ \t]*(?:#.*)?\n)*+")
_IMPORTED = re.compile(r"^# Imported by taxidsl from(?: .*)?\n(?:# .*\S.*\n){1,60}", re.MULTILINE)
_CREDIT = re.compile(rf"^# (?:{_OPENINGS})(?s:.*)", re.MULTILINE)


def read_airport(
    statements: list[Statement], path: Path, places: Places, findings: Findings, centre: Point | None = None
) -> Airport:
    """Returns the airport. `centre` is the origin that the file implied, which a scenario keeps."""
    points = by_name(having(statements, "node", "stand"), findings)
    strips = [
        (statement, read_block(statement.block, keys.RUNWAY, "a runway", findings, nested=["end"]))
        for statement in by_name(having(statements, "runway"), findings).values()
    ]
    name, origin, credit = _heading(having(statements, "airport"), path, places, findings)
    if origin is None:
        ends = [given.values[key] for _, given in strips for key in ("from", "to") if key in given.values]
        origin = coordinates.implied_origin([*(Pair(*s.words) for s in points.values()), *ends], findings)
        origin = centre or origin
    layout = _Layout(origin, places, findings)
    for statement in points.values():
        layout.add_node(statement)
    for statement in having(statements, "taxiway"):
        layout.add_taxiway(statement)
    for statement, given in strips:
        layout.add_runway(statement, given)
    if credit is None:
        drawn_in = (found.keyword.source for found in (*having(statements, "airport"), *points.values()))
        credit = _credit_in_comments(drawn_in)
    return Airport(name, layout.nodes, tuple(layout.segments), layout.runways, origin, credit=credit)


def _heading(
    found: list[Statement], path: Path, places: Places, findings: Findings
) -> tuple[str, Point | None, str | None]:
    """Returns the airport's name, and its origin and credit if it states them."""
    if not found:
        places["airport", ""] = Span(str(path))
        return path.stem, None, None
    first, *others = found
    for other in others:
        findings.twice("duplicate-name", "the airport is named twice", other.title, first.title)
    places["airport", ""] = first.title.span
    given = read_block(first.block, keys.AIRPORT, "an airport", findings)
    origin = coordinates.degrees(given.values["origin"], findings) if "origin" in given.values else None
    if origin is None and (given.misspelt or "origin" in given.written):
        findings.broken("origin", "")
    credit = " ".join(word.text for word in given.values["credit"]) if "credit" in given.values else None
    return first.title.text, origin, credit


@dataclass
class _Layout:
    origin: Point | None
    places: Places
    findings: Findings
    nodes: dict[str, Node] = field(default_factory=dict)
    segments: list[Segment] = field(default_factory=list)
    runways: dict[str, Runway] = field(default_factory=dict)

    def add_node(self, statement: Statement) -> None:
        name, sort = statement.title.text, statement.keyword.written
        known = keys.STAND if sort == "stand" else keys.NODE
        given = read_block(statement.block, known, f"a {sort}", self.findings)
        point = coordinates.position(Pair(*statement.words), self.origin, self.findings)
        if point is None:
            self.findings.broken("node", name)
            return
        self.nodes[name] = Node(name, *point, is_stand=sort == "stand", **given.values)
        self.places["node", name] = statement.title.span

    def add_taxiway(self, statement: Statement) -> None:
        name, words = statement.name.text if statement.name else None, statement.words
        if len(self.segments) + len(words) // 2 > limits.SEGMENTS:
            self.findings.refuse(f"the airport has more than {limits.SEGMENTS:,} segments", statement.title)
        given = read_block(statement.block, keys.TAXIWAY, "a taxiway", self.findings)
        nodes = [self._node(word) for word in words[::2]]
        for i, (start, end) in enumerate(pairwise(nodes)):
            first, arrow, last = words[2 * i : 2 * i + 3]
            span = first.source.span(first.start, last.start + len(last.written) - first.start)
            if start and end and self._has_length(start, end, span):
                self.places["segment", str(len(self.segments))] = span
                is_two_way = arrow.written == "<->"
                self.segments.append(Segment(start.name, end.name, name, is_two_way, **given.values))
                continue
            self.findings.layout_broken |= start is None or start is not end
            if name is not None:
                self.findings.broken("taxiway", name)

    def _has_length(self, start: Node, end: Node, span: Span) -> bool:
        if start is end:
            self.findings.error("self-loop", f"this segment leads from {start.name} to itself", span)
        elif math.hypot(end.x - start.x, end.y - start.y) < _SHORTEST:
            message = f"{start.name} and {end.name} are in the same place, so this segment has no length"
            self.findings.error("zero-length", message, span, "move one of them, or use one node for both")
        else:
            return True
        return False

    def _node(self, word: Word) -> Node | None:
        return self.findings.look_up("node", word, self.nodes)

    def _listed(self, words: tuple[Word, ...]) -> tuple[str, ...]:
        return tuple(node.name for word in words if (node := self._node(word)))

    def add_runway(self, statement: Statement, given: Given) -> None:
        name, findings = statement.title.text, self.findings
        errors, listed = findings.errors, given.values.get("nodes", ())
        given.require(("from", "to"), "a runway", statement.title, findings)
        pairs = [given.values[key] for key in ("from", "to") if key in given.values]
        points = [point for pair in pairs if (point := coordinates.position(pair, self.origin, findings))]
        if len(points) == 2 and math.dist(*points) < _SHORTEST:
            findings.error("zero-length", f"runway {name} begins and ends in the same place", statement.title)
        nodes = self._listed(listed)
        length = math.dist(*points) if len(points) == 2 else math.inf
        ends = tuple(self._ends(name, length, given.sections, {word.text for word in listed}))
        if given.sound and findings.errors == errors and len(points) == 2 and len(nodes) == len(listed):
            own = {key: value for key, value in given.values.items() if key in keys.RUNWAY_USE}
            self.runways[name] = Runway(name, points[0], points[1], nodes, ends, **own)
            self.places["runway", name] = statement.title.span
        else:
            for spelling in (name, *name.split("/")):
                findings.broken("runway", spelling)

    def _ends(
        self, runway: str, length: float, sections: list[Section], on_runway: set[str]
    ) -> Iterator[RunwayEnd]:
        directions, findings = runway.split("/")[:2], self.findings
        seen: dict[str, Word] = {}
        for key, label, block in sections:
            given = read_block(block, keys.RUNWAY_END, "a runway end", findings)
            displaced = given.values.pop("displaced", 0.0)
            if displaced and displaced >= length:
                message = f"the threshold is displaced past the far end of runway {runway}"
                hint = f"the runway is {length:,.0f} m long"
                findings.error("bad-value", message, given.written["displaced"], hint)
            for word in (word for words in given.values.values() for word in words):
                if word.text in self.nodes and word.text not in on_runway:
                    message = f"{word.text} is not on runway {runway}"
                    findings.error("bad-runway-end", message, word, "add it to the runway's nodes")
            listed = {name: self._listed(words) for name, words in given.values.items()}
            if label is None or label.text not in directions:
                findings.error("bad-runway-end", f"an end of {runway} is {either(directions)}", label or key)
            elif seen.setdefault(label.text, label) is not label:
                findings.twice("repeated-key", f"end {label.text} is given twice", label, seen[label.text])
            else:
                yield RunwayEnd(label.text, listed.get("entries"), listed.get("exits"), displaced)


def _credit_in_comments(sources: Iterable[Source]) -> str:
    """Returns the credits in the opening comments of those files that `taxidsl import` wrote."""
    credits = []
    for source in dict.fromkeys(sources):
        heading = _HEADING.match(source.text)
        imported = heading and _IMPORTED.search(heading[0])
        if imported and (credit := _CREDIT.search(imported[0])):
            credits.append(" ".join(line.removeprefix("#").strip() for line in credit[0].splitlines()))
    return " ".join(dict.fromkeys(credits))
