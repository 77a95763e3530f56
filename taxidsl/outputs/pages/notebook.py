"""Writes a plan's summary as a piece of HTML, which takes its looks from the notebook around it."""

from collections.abc import Iterable
from html import escape

from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.text import visible
from taxidsl.outputs import summary
from taxidsl.outputs.pages.charts import drawn_table

_MOST_LINES = 8
# Or Jupyter would typeset whatever stands between two dollar signs in a name.
_NO_MATHEMATICS = "tex2jax_ignore mathjax_ignore"


def summary_html(plan: Plan, scenario: Scenario | None = None) -> str:
    title, *rules = summary.heading(plan, scenario)
    rows = summary.totals(plan)
    parts = [
        f'<div class="{_NO_MATHEMATICS}">',
        f"<p><b>{_text([title])}</b><br>{_text(rules)}</p>",
        *(drawn_table(rows) if rows else ()),
        *(_section(lines) for lines in summary.details(plan, scenario) if lines),
        "</div>",
    ]
    return "\n".join(parts)


def _section(lines: list[str]) -> str:
    """Returns the lines as a paragraph, or folded under the first if there are many."""
    if len(lines) <= _MOST_LINES:
        return f"<p>{_text(lines)}</p>"
    return f"<details><summary>{_text(lines[:1])}</summary>{_text(lines[1:])}</details>"


def _text(lines: Iterable[str]) -> str:
    return "<br>".join(escape(visible(line)) for line in lines)
