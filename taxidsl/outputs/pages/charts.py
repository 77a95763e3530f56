"""A page with a table, bar charts and curves, which needs no script and no network."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from importlib.resources import files

from taxidsl.outputs.pages.board import Board, drawn_board
from taxidsl.outputs.pages.curves import Curve, drawn

_WIDTH, _LABELS, _FIGURE, _ROW = 440, 130, 78, 22
_LONGEST_LABEL = 19
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
# Changes too small to print are drawn too small to see.
_LEAST_SPAN = {"%": 0.1, "s": 10.0}


@dataclass(frozen=True, slots=True)
class Chart:
    """Bars to either side of zero, where less is better. `None` stands for a missing figure."""

    title: str
    unit: str
    bars: tuple[tuple[str, float | None], ...]


def page(
    title: str,
    notes: Sequence[str],
    table: Sequence[Sequence[str]],
    charts: Sequence[Chart],
    changes: Sequence[tuple[str, Sequence[str]]] = (),
    sweeps: Sequence[tuple[str, Sequence[Curve]]] = (),
    board: Board | None = None,
    cautions: Sequence[str] = (),
    credit: str = "",
) -> str:
    """The first row of `table` is its heading. Every text is escaped here.

    `changes` are sentences under a scenario's name, and `sweeps` are curves under a heading. The
    `cautions` and the `board` come first, and the map's `credit` last.
    """
    style = files(__package__).joinpath("study_page.css").read_text(encoding="utf-8")
    lines = [
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        f"<title>{escape(title)}</title>\n<style>\n{style}</style>\n</head>\n<body>\n<h1>{escape(title)}</h1>",
        *(f'<p class="caution"><b>Caution:</b> {escape(caution)}</p>' for caution in cautions),
        *([*drawn_board(board), "<h2>All figures</h2>"] if board else []),
        *(f"<p>{escape(note)}</p>" for note in notes),
        *drawn_table(table),
        *_changes(changes),
        *(line for heading, curves in sweeps for line in _sweep(heading, curves)),
        *(["<h2>Against the baseline</h2>"] if charts else []),
        '<div class="charts">',
        *(line for chart in charts for line in _figure(chart)),
        "</div>",
        *([f"<footer>{escape(credit)}</footer>"] if credit else []),
        "</body>\n</html>\n",
    ]
    return "\n".join(lines)


def drawn_table(table: Sequence[Sequence[str]]) -> Iterator[str]:
    heading = "".join(f'<th scope="col">{escape(cell)}</th>' for cell in table[0])
    yield f'<div class="table"><table>\n<thead><tr>{heading}</tr></thead>\n<tbody>'
    for name, *cells in table[1:]:
        figures = "".join(f"<td>{escape(cell)}</td>" for cell in cells)
        yield f'<tr><th scope="row">{escape(name)}</th>{figures}</tr>'
    yield "</tbody>\n</table></div>"


def _changes(changes: Sequence[tuple[str, Sequence[str]]]) -> Iterator[str]:
    if changes:
        yield "<h2>What each scenario changes</h2>\n<dl>"
        for name, sentences in changes:
            yield f"<dt>{escape(name)}</dt><dd>{'<br>'.join(map(escape, sentences))}</dd>"
        yield "</dl>"


def _sweep(heading: str, curves: Sequence[Curve]) -> Iterator[str]:
    yield f'<h2>{escape(heading)}</h2>\n<div class="charts">'
    for curve in curves:
        yield from drawn(curve)
    yield "</div>"


def _figure(chart: Chart) -> Iterator[str]:
    values = [0.0, *(value for _, value in chart.bars if value is not None)]
    low, high = min(values), max(values)
    scale = (_WIDTH - _LABELS - _FIGURE) / max(high - low, _LEAST_SPAN.get(chart.unit, 1.0))
    zero, height = _LABELS - low * scale, _ROW * len(chart.bars)
    yield f"<figure>\n<figcaption>{escape(chart.title)}</figcaption>"
    yield f'<svg viewBox="0 0 {_WIDTH} {height}" role="img" aria-label="{escape(chart.title)}">'
    for i, (name, value) in enumerate(chart.bars):
        label = name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…"
        figure = "none" if value is None else f"{value:+z,.{2 if chart.unit == '%' else 0}f} {chart.unit}"
        yield f'<g transform="translate(0 {i * _ROW})"><title>{escape(f"{name}: {figure}")}</title>'
        yield f'<text y="15">{escape(label)}</text>'
        if value:
            side, left = "less" if value < 0 else "more", zero + min(value, 0.0) * scale
            yield f'<rect class="{side}" x="{left:.1f}" y="4" width="{abs(value) * scale:.1f}" height="14"/>'
        yield f'<text x="{_WIDTH}" y="15" text-anchor="end">{escape(figure)}</text></g>'
    yield f'<line x1="{zero:.1f}" x2="{zero:.1f}" y2="{height}"/>\n</svg>\n</figure>'
