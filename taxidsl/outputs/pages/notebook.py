"""Writes a plan's summary as a piece of HTML, which takes its looks from the notebook around it."""

from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.text import visible
from taxidsl.outputs import summary
from taxidsl.outputs.pages.markup import paragraph, table, tag

# Without these classes, Jupyter would typeset whatever stands between two dollar signs in a name.
_NO_MATHEMATICS = "tex2jax_ignore mathjax_ignore"


def summary_html(plan: Plan, scenario: Scenario | None = None) -> str:
    title, *rules = map(visible, summary.heading(plan, scenario))
    parts = [tag("p", tag("b", title)), paragraph(rules)]
    if rows := summary.totals(plan):
        parts.append(table(rows))
    parts += [paragraph(list(map(visible, lines))) for lines in summary.details(plan, scenario) if lines]
    return str(tag("div", *parts, style=_NO_MATHEMATICS))
