"""This package reads one airport of X-Plane's apt.dat into a SourceMap."""

from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path

import shapely

from taxidsl.domain.airport import Point
from taxidsl.inputs.import_notes import Notes, plain
from taxidsl.inputs.maps import plane
from taxidsl.inputs.maps.aptdat.airport_rows import HOLD_LINE, PAINTED, AirportRows, find_airport
from taxidsl.inputs.maps.pavement_names import is_helicopter_strip
from taxidsl.inputs.maps.source_map import (
    WINGSPANS,
    Line,
    RunwayLine,
    SourceMap,
    Stand,
    Threshold,
    check_count,
    runway_with_ends,
)
from taxidsl.inputs.source_files import number, parsing, position

_SAME_SPOT = 0.0002  # degrees: some 20 m
_WATER = "13"


@dataclass(slots=True)
class _Collected:
    """What the rows of one airport have said so far. Some rows add to the one before them."""

    nodes: dict[str, Point] = field(default_factory=dict)
    edges: list[tuple[list[str], list[Point]]] = field(default_factory=list)
    runways: list[RunwayLine] = field(default_factory=list)
    stands: list[tuple[Stand, set[str]]] = field(default_factory=list)
    old_stands: list[Stand] = field(default_factory=list)
    thresholds: list[Threshold] = field(default_factory=list)
    holds: list[Point] = field(default_factory=list)
    on_water: list[str] = field(default_factory=list)
    hold_from: Point | None = None
    sized: int = 0

    def add(self, row: list[str]) -> None:
        match row:
            case ["100", *_] if len(row) >= 20:
                self._runway([*row, "0", "0"])
            case [kind, latitude, longitude, *_] if kind in PAINTED:
                self._paint(position(latitude, longitude), HOLD_LINE.match(" ".join(row)) is not None)
            case ["1201", latitude, longitude, _, node, *_]:
                self.nodes[node] = position(latitude, longitude)
            case ["1202", _, _, _, _, *_] | ["1206", *_]:
                self.edges.append((row, []))
            case ["1203" | "1205", latitude, longitude, *_] if self.edges:
                self.edges[-1][1].append(position(latitude, longitude))
            case ["1300", latitude, longitude, heading, _, users, *name]:
                classes = set(users.split("|"))
                size = WINGSPANS[_usual_size(classes)]
                at = position(latitude, longitude)
                self.stands.append((Stand(" ".join(name), at, (), number(heading), size), classes))
            case ["1301", size, *_] if self.stands and size in WINGSPANS:
                stand, classes = self.stands.pop()
                self.stands.append((replace(stand, max_wingspan=WINGSPANS[size]), classes))
                self.sized += 1
            case ["15", latitude, longitude, heading, *name]:
                at = position(latitude, longitude)
                self.old_stands.append(Stand(" ".join(name), at, (), number(heading)))
            case ["100" | "1201" | "1202" | "1300" | "15", *_]:
                raise ValueError("it has too few fields")

    def _runway(self, row: list[str]) -> None:
        name, ends = f"{row[8]}/{row[17]}", [position(row[9], row[10]), position(row[18], row[19])]
        if row[2] == _WATER:
            self.on_water.append(name)
        else:
            stopways, displaced = [number(row[12]), number(row[21])], [number(row[11]), number(row[20])]
            runway, thresholds = runway_with_ends(name, ends, displaced, stopways)
            self.runways.append(runway)
            self.thresholds += thresholds

    def _paint(self, at: Point, is_hold: bool) -> None:
        """Takes the next point of a painted line, and records the middle of a holding position's stretch."""
        if self.hold_from is not None:
            self.holds.append(plane.middle(self.hold_from, at))
        self.hold_from = at if is_hold else None


def read_aptdat(path: Path, notes: Notes, code: str | None = None) -> SourceMap:
    notice, entry = find_airport(path, code)
    rows = _Collected()
    for line, row in entry.rows:
        with parsing(path, f"row {row[0]}", line):
            rows.add(row)
    check_count(path, "stands", len(rows.stands) + len(rows.old_stands))
    kinds = Counter(row[0] for _, row in entry.rows)
    notes.left_out.count("edges of service roads", kinds["1206"])
    notes.left_out.count("rules for which runway to use in which wind", kinds["1100"] + kinds["1110"])
    notes.left_out.name("helipads", ["".join(row[1:2]) for _, row in entry.rows if row[0] == "102"])
    lanes = ["/".join(row[3:7:3]) for _, row in entry.rows if row[0] == "101"]
    notes.left_out.name("water runways", lanes + rows.on_water)
    if not entry.is_closed:
        notes.assumed.say("the source has no row 99 at its end, and is taken to be complete")
    lines, on_runway = _taxiways(rows, notes)
    title, credit, stands = f"{entry.name} ({entry.code})", _credit(notice, entry), _stands(rows, notes)
    return SourceMap(title, credit, lines, stands, rows.runways, on_runway, rows.holds, rows.thresholds)


def _usual_size(classes: set[str]) -> str:
    """Returns the size class that X-Plane gives a stand for these aircraft when no row 1301 states one."""
    return "E" if classes & {"heavy", "all"} else "C" if classes & {"jets", "turboprops"} else "B"


def _taxiways(rows: _Collected, notes: Notes) -> tuple[list[Line], list[Point]]:
    """Returns the lines of the taxi network, and the points that it puts on a runway."""
    lines: list[Line] = []
    on_runway: list[Point] = []
    tally: Counter[str] = Counter()
    for (_, start, end, way, kind, *name), bends in (e for e in rows.edges if e[0][0] == "1202"):
        if start not in rows.nodes or end not in rows.nodes:
            tally["loose"] += 1
            continue
        points = (rows.nodes[start], *bends, rows.nodes[end])
        tally[kind] += 1
        if kind == "runway" and is_helicopter_strip(" ".join(name)):
            tally["helicopters"] += 1
        elif kind == "runway":
            # Kept as a line: those that do run along a runway go later, and some are really its exits.
            on_runway += points
            lines.append(Line(points, "", way == "oneway"))
        else:
            wingspan = WINGSPANS.get(kind.removeprefix("taxiway_"), WINGSPANS["E"])
            lines.append(Line(points, " ".join(name), way == "oneway", wingspan))
    notes.left_out.count("edges to a node that is not in the file", tally["loose"])
    notes.left_out.count("edges along strips for helicopters", tally["helicopters"])
    notes.assumed.count("edges with no size class, taken for class E as in X-Plane", tally["taxiway"])
    return lines, on_runway


def _stands(rows: _Collected, notes: Notes) -> tuple[Stand, ...]:
    helipads = [stand.name for stand, users in rows.stands if users == {"helos"}]
    notes.left_out.name("stands for helicopters only", helipads)
    unsized = len(rows.stands) - rows.sized
    notes.assumed.count("stands sized by the classes of aircraft that use them", unsized)
    new = shapely.STRtree([shapely.Point(stand.at) for stand, _ in rows.stands])
    repeats = {
        old: None for old in rows.old_stands if len(new.query(shapely.Point(old.at), "dwithin", _SAME_SPOT))
    }
    notes.left_out.name("old-style start positions that repeat a stand", [stand.name for stand in repeats])
    stands = (stand for stand, users in rows.stands if users != {"helos"})
    return *stands, *(stand for stand in rows.old_stands if stand not in repeats)


def _credit(notice: str, entry: AirportRows) -> tuple[str, ...]:
    authors = plain(entry.detail("gw_credits"), 500)
    return (
        f"X-Plane airport data{authors and f' by {authors}'}. The source's terms apply to this file too.",
        f"Its notice: {plain(notice, 1500) or 'none'}",
    )
