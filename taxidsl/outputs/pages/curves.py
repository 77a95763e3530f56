"""A line through the runs of a sweep, as SVG."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from typing import NamedTuple

from taxidsl.domain.text import brief

_WIDTH, _HEIGHT = 440, 250
_LEFT, _RIGHT, _TOP, _BOTTOM = 62, 412, 24, 204
_LETTER, _LINE = 7, 14
_LONGEST_LABEL = 16


class Dot(NamedTuple):
    label: str
    x: float
    y: float


@dataclass(frozen=True, slots=True)
class Curve:
    """The `dots` are joined in their order. Their labels are the x axis, unless that `is_measured`."""

    title: str
    x_title: str
    y_unit: str
    dots: tuple[Dot, ...]
    is_measured: bool = False


def drawn(curve: Curve) -> Iterator[str]:
    xs, ys = [dot.x for dot in curve.dots], [dot.y for dot in curve.dots]
    across, up = _ticks(xs) if curve.is_measured else [min(xs), max(xs)], _ticks(ys)
    points = [(_along(x, across, _LEFT, _RIGHT), _along(y, up, _BOTTOM, _TOP)) for _, x, y in curve.dots]
    yield f"<figure>\n<figcaption>{escape(curve.title)}</figcaption>"
    yield f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{escape(curve.title)}">'
    for tick in up:
        y = _along(tick, up, _BOTTOM, _TOP)
        yield f'<line class="grid" x1="{_LEFT}" x2="{_RIGHT}" y1="{y:.1f}" y2="{y:.1f}"/>'
        yield _text(_LEFT - 8, y + 4, _figure(tick, up), "end", "axis")
    for tick in across if curve.is_measured else ():
        yield _text(
            _along(tick, across, _LEFT, _RIGHT), _BOTTOM + 18, _figure(tick, across), "middle", "axis"
        )
    yield _text((_LEFT + _RIGHT) / 2, _HEIGHT - 8, brief(curve.x_title, 50), "middle", "axis")
    yield f'<polyline points="{" ".join(f"{x:.1f},{y:.1f}" for x, y in points)}"/>'
    labelled: list[tuple[float, float, int]] = []
    for dot, (x, y) in zip(curve.dots, points, strict=True):
        said = f"{dot.label}: {dot.y:z,.2f} {curve.y_unit}"
        yield f'<circle class="less" cx="{x:.1f}" cy="{y:.1f}" r="4"><title>{escape(said)}</title></circle>'
        label, at = brief(dot.label, _LONGEST_LABEL), y - 9 if curve.is_measured else _BOTTOM + 18
        half = _LETTER * len(label) // 2
        x = min(max(x, half), _WIDTH - half)
        if all(abs(x - a) > half + other or abs(at - b) > _LINE for a, b, other in labelled):
            labelled.append((x, at, half))
            yield _text(x, at, label, "middle", "label" if curve.is_measured else "axis")
    yield "</svg>\n</figure>"


def _text(x: float, y: float, text: str, anchor: str, style: str) -> str:
    return f'<text class="{style}" x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(text)}</text>'


def _along(value: float, ticks: Sequence[float], start: float, end: float) -> float:
    span = ticks[-1] - ticks[0]
    return start + (end - start) * ((value - ticks[0]) / span if span else 0.5)


def _ticks(values: Sequence[float]) -> list[float]:
    """A few round numbers that enclose the values. Differences too small to print stay too small to see."""
    low, high = min(values), max(values)
    span = (
        max(high - low, 0.002 * max(abs(low), abs(high))) if round(high - low, 6) or round(high, 6) else 1.0
    )
    power = 10.0 ** math.floor(math.log10(span / 4))
    step = next(power * times for times in (1, 2, 5, 10) if power * times >= span / 4)
    first = math.floor(low / step)
    return [step * i for i in range(first, max(math.ceil(high / step), first + 2) + 1)]


def _figure(tick: float, ticks: Sequence[float]) -> str:
    decimals = max(0, -math.floor(math.log10(ticks[1] - ticks[0]) + 1e-6))
    return f"{tick:z,.{decimals}f}"
