"""Collects the bars and curves of a study's page, which a script draws."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from taxidsl.domain.text import brief
from taxidsl.outputs.comparison.intervals import CHANCE
from taxidsl.outputs.pages.html_file import Data
from taxidsl.outputs.pages.markup import Markup, tag

_LEAST_SECONDS = 60.0
"""An axis of seconds is at least this long, so that a change of a few looks as small as it is."""


class Dot(NamedTuple):
    """A run on a curve. `margin` is half of y's 95 % interval. One that is not `joined` is off the line."""

    label: str
    x: float
    y: float
    margin: float | None = None
    joined: bool = True


class Level(NamedTuple):
    """A dashed line across a curve, such as the baseline's value."""

    label: str
    y: float


def figure_cell(text: str) -> Markup:
    """Returns a figure that stays on one line, with any margin, such as `±3 s`, in small type under it."""
    value, sign, margin = text.partition(" ±")
    _, *units = margin.removesuffix(CHANCE).split() or [""]
    if units and " " not in value:  # on one line, the two share their unit
        value += f" {units[-1]}"
    return tag("span", value, tag("small", sign + margin) if sign else "")


class Charts:
    """Collects the data that the page's script draws, and hands out the markup that it draws into."""

    def __init__(self) -> None:
        self.data: Data = {"curves": [], "scales": []}

    def bars(self, figures: Sequence[tuple[float, str]], is_cost: bool, least: float = 0.0) -> list[Markup]:
        """Returns a bar for each value and its text, all to one scale. Where it `is_cost`, less is better."""
        scale = len(self.data["scales"])
        values = [value for value, _ in figures]
        self.data["scales"].append({"values": values, "least": least, "is_cost": is_cost})
        return [tag("div", figure_cell(text), style="bar", data_scale=scale) for _, text in figures]

    def curve(
        self,
        title: str,
        unit: str,
        dots: Iterable[Dot],
        x_title: str,
        levels: Sequence[Level] = (),
        least_x: float | None = None,
    ) -> Markup:
        """Returns a figure with a line through the dots, whose y axis starts at zero.

        The dots' labels are the x axis, unless that is a scale from zero to at least `least_x`.
        """
        number, title = len(self.data["curves"]), f"{title} ({unit} a flight)"
        drawn = [
            dot._asdict() | {"label": brief(dot.label, 16), "tip": f"{dot.label}: {dot.y:z,.2f} {unit}"}
            for dot in dots
        ]
        curve = {"title": title, "x_title": brief(x_title, 50), "dots": drawn, "levels": levels}
        self.data["curves"].append(curve | {"least_x": least_x, "least_y": _LEAST_SECONDS * (unit == "s")})
        return tag("figure", tag("figcaption", title), id=f"curve-{number}")
