"""The bars that open a study's page: a row for each scenario, and a column for each thing that it saves."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape


@dataclass(frozen=True, slots=True)
class Bar:
    """`beside` is the same by a second method, which gets a thinner bar."""

    value: float
    text: str
    beside: float | None = None
    beside_text: str = ""


@dataclass(frozen=True, slots=True)
class Column:
    """Where it `is_a_cost`, less is better."""

    title: str
    unit: str
    bars: Sequence[Bar]
    is_a_cost: bool = False


@dataclass(frozen=True, slots=True)
class Board:
    heading: str
    names: Sequence[str]
    columns: Sequence[Column]
    notes: Sequence[str]


def drawn_board(board: Board) -> Iterator[str]:
    """As a table, so that it reads aloud and prints. Every text is escaped here."""
    titles = "".join(
        f'<th scope="col">{escape(c.title)} <small>{escape(c.unit)}</small></th>' for c in board.columns
    )
    yield f'<h2>{escape(board.heading)}</h2>\n<div class="table board"><table>'
    yield f"<thead><tr><td></td>{titles}</tr></thead>\n<tbody>"
    cells = [list(_cells(column)) for column in board.columns]
    for name, *row in zip(board.names, *cells, strict=True):
        yield f'<tr><th scope="row">{escape(name)}</th>{"".join(row)}</tr>'
    yield "</tbody>\n</table></div>"
    yield from (f"<p>{escape(note)}</p>" for note in board.notes)


def _cells(column: Column) -> Iterator[str]:
    values = [0.0, *(value for bar in column.bars for value in (bar.value, bar.beside or 0.0))]
    low, span = min(values), (max(values) - min(values)) or 1.0

    def line(value: float, text: str, style: str) -> str:
        side = "less" if (value < 0) == column.is_a_cost else "more"
        left, width, zero = (100 * part / span for part in (min(value, 0.0) - low, abs(value), -low))
        return (
            f'<div class="{style}"><span>{escape(text)}</span><svg aria-hidden="true">'
            f'<rect class="{side}" x="{left:.1f}%" width="{width:.1f}%" height="100%"/>'
            f'<line x1="{zero:.1f}%" x2="{zero:.1f}%" y2="100%"/></svg></div>'
        )

    for bar in column.bars:
        beside = "" if bar.beside is None else line(bar.beside, bar.beside_text, "bar beside")
        yield f"<td>{line(bar.value, bar.text, 'bar')}{beside}</td>"
