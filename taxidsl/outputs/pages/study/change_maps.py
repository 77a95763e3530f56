"""Draws where a scenario alters the airport, and where fuel and delay move. The maps are plain SVG."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from taxidsl.domain.airport import Airport, Point, Step
from taxidsl.domain.scenario import BASELINE
from taxidsl.domain.text import brief
from taxidsl.outputs.comparison.savings import figure
from taxidsl.outputs.comparison.study import Comparison
from taxidsl.outputs.comparison.totals import duration
from taxidsl.outputs.pages.markup import Markup, tag
from taxidsl.outputs.pages.study.alterations import Alteration, Line, alterations, has_other_rules, line_of
from taxidsl.outputs.tables.hotspots import place_name

LEGEND = (
    "Blue is less than in the baseline and orange is more, over all flights. The wider the line, the larger "
    "the change for each metre. A dot is a stand, or a wait before the start. Delay is drawn where aircraft "
    "wait or slow down, so a longer way round shows only as fuel."
)
_WIDTH, _TALLEST, _MARGIN = 400, 380, 26
_LEAST_VIEW = 1200.0
"""A map shows at least this many metres across, so that a small change has its surroundings."""
_WIDEST_LINE = 9
_MOST_NAMED = 3


class _Sheet:
    """An empty map of the airport, which takes in all of `points`."""

    def __init__(self, airport: Airport, points: Sequence[Point]) -> None:
        xs, ys = [x for x, _ in points] or [0.0], [y for _, y in points] or [0.0]
        wide, tall = max(max(xs) - min(xs), _LEAST_VIEW), max(max(ys) - min(ys), _LEAST_VIEW / 3)
        self._airport, self._centre = airport, ((min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2)
        self._scale = min((_WIDTH - 2 * _MARGIN) / wide, (_TALLEST - 2 * _MARGIN) / tall)
        self._height = round(tall * self._scale) + 2 * _MARGIN

    def place(self, point: Point) -> Point:
        x = _WIDTH / 2 + (point[0] - self._centre[0]) * self._scale
        return round(x, 1), round(self._height / 2 - (point[1] - self._centre[1]) * self._scale, 1)

    def path(self, lines: Iterable[Line], style: str, width: float, tip: str = "") -> Markup:
        """Returns the lines as one shape. Their ends are round, so a line of no length is a dot."""
        moves = ("M{:g} {:g}L{:g} {:g}".format(*self.place(a), *self.place(b)) for a, b in lines)
        title = [tag("title", tip)] if tip else []
        return tag("path", *title, style=style, d="".join(moves), stroke_width=f"{width:.1f}")

    def label(self, text: str, point: Point, style: str = "") -> Markup:
        """Returns a name beside a point, on the side that has more room."""
        x, y = self.place(point)
        is_left = x < _WIDTH / 2
        where = {"x": f"{x + (7 if is_left else -7):g}", "y": f"{y - 6:g}"}
        return tag("text", brief(text, 24), style=style, text_anchor="start" if is_left else "end", **where)

    def figure(self, title: str, marks: Iterable[Markup], notes: Iterable[Markup]) -> Markup:
        airport = self._airport
        runways = [(runway.start, runway.end) for runway in airport.runways.values()]
        steps = ((segment.start, segment.end) for segment in airport.segments if segment.runway is None)
        ground = [
            self.path(runways, "ground", 6),
            self.path((line_of(airport, s) for s in steps), "ground", 1.5),
        ]
        names = []
        for name, runway in airport.runways.items():
            x, y = self.place(runway.start)
            names.append(tag("text", brief(name, 12), x=f"{x:g}", y=f"{y + 4:g}", text_anchor="middle"))
        about = {"viewBox": f"0 0 {_WIDTH} {self._height}", "role": "img", "aria_label": title}
        drawing = tag("svg", *ground, *marks, *names, style="map", **about)
        return tag("figure", tag("figcaption", title), drawing, *notes)


def change_maps(study: Comparison, name: str) -> list[Markup]:
    """Returns a scenario's maps, or none if it has the baseline's layout and rules."""
    before, after = study.scenarios[BASELINE], study.scenarios[name]
    altered = alterations(before, after)
    maps = [_altered(after.airport, altered)] if altered else []
    old, new = study.runs[BASELINE], study.runs[name]
    if (altered or has_other_rules(before, after)) and not (old.failure or new.failure):
        airports = after.airport, before.airport
        maps.append(_moved("Where fuel moves", airports, _difference(old.fuel_at, new.fuel_at, 0.05), _fuel))
        delay = _difference(old.delay_at, new.delay_at, 0.5)
        maps.append(_moved("Where delay moves", airports, delay, duration))
    return maps


def _altered(airport: Airport, altered: Sequence[Alteration]) -> Markup:
    sheet = _Sheet(airport, [point for each in altered for line in each.lines for point in line])
    marks, named = [], defaultdict(list)
    for sort, name, lines in altered:
        is_spot = all(start == end for start, end in lines)
        marks.append(sheet.path(lines, f"{sort} spot" if is_spot else sort, 9 if is_spot else 4, name))
        named[sort].append(name or "unnamed pavement")
    for _, name, lines in altered[: 2 * _MOST_NAMED]:
        (x0, y0), (x1, y1) = lines[len(lines) // 2]
        marks.append(sheet.label(name, ((x0 + x1) / 2, (y0 + y1) / 2), "name"))
    notes = (_note(sort, sort.capitalize(), brief(", ".join(names), 90)) for sort, names in named.items())
    return sheet.figure("What changes", marks, notes)


def _difference(old: Mapping[Step, float], new: Mapping[Step, float], least: float) -> dict[Step, float]:
    changes = {place: new.get(place, 0.0) - old.get(place, 0.0) for place in {**old, **new}}
    return {place: change for place, change in changes.items() if abs(change) >= least}


def _moved(
    title: str, airports: Sequence[Airport], changes: Mapping[Step, float], written: Callable[[float], str]
) -> Markup:
    """Returns the map of the changes in one measure. A place is looked for in each airport in turn."""
    points = [(node.x, node.y) for airport in airports for node in airport.nodes.values()]
    points += [end for runway in airports[0].runways.values() for end in (runway.start, runway.end)]
    sheet = _Sheet(airports[0], points)
    by_name: dict[str, float] = defaultdict(float)
    densities: list[tuple[float, Line]] = []
    for place, change in changes.items():
        paved = [each for each in airports if place in each.steps or place[::-1] in each.steps]
        airport = next(iter(paved or [each for each in airports if place[0] in each.nodes]), None)
        if airport is not None and place[1] in airport.nodes:  # another day's layout may have other nodes
            line = line_of(airport, place)
            by_name[place_name(airport, place)] += change
            densities.append((change / max(math.dist(*line), 50.0), line))
    return sheet.figure(title, _bands(sheet, densities), _largest(by_name, written))


def _bands(sheet: _Sheet, densities: Sequence[tuple[float, Line]]) -> Iterator[Markup]:
    """Yields one shape for each colour and width, the widest last. Width goes by the square root."""
    top = max((abs(density) for density, _ in densities), default=0.0)
    bands: dict[tuple[int, str], list[Line]] = defaultdict(list)
    for density, line in densities:
        if width := round(_WIDEST_LINE * math.sqrt(abs(density) / top)):
            bands[width + 3 * (line[0] == line[1]), "less" if density < 0 else "more"].append(line)
    for (width, side), lines in sorted(bands.items()):
        yield sheet.path(lines, side, width)


def _largest(by_name: Mapping[str, float], written: Callable[[float], str]) -> Iterator[Markup]:
    """Yields a line on the places that gain most, and one on those that lose most."""
    ranked = sorted(by_name.items(), key=lambda pair: -abs(pair[1]))
    for side, sign in (("less", -1), ("more", 1)):
        own = [f"{name}, {written(abs(change))}" for name, change in ranked if sign * change > 0]
        if own:
            yield _note(side, side.capitalize(), "; ".join(own[:_MOST_NAMED]))
    if not ranked:
        yield tag("p", "No change.")


def _note(style: str, word: str, text: str) -> Markup:
    return tag("p", tag("b", f"{word}: ", style=style), text)


def _fuel(kilograms: float) -> str:
    return f"{figure(kilograms)} kg" if kilograms < 10_000 else f"{figure(kilograms / 1000)} t"
