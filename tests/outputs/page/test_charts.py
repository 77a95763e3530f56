"""The bars and curves of a study's page, as a browser draws them."""

import pytest

from taxidsl.outputs.pages.html_file import document
from taxidsl.outputs.pages.study.charts import Charts, Dot


def attributes(page, selector, *names):
    script = "(all, names) => all.map((each) => names.map((name) => each.getAttribute(name)))"
    return page.eval_on_selector_all(selector, script, names)


def test_bars_are_to_scale_on_either_side_of_zero_and_a_delay_is_no_gain(show):
    charts, figures = Charts(), [(3.0, "3"), (-1.0, "-1")]
    body = charts.bars(figures, is_cost=False) + charts.bars(figures, is_cost=True, least=8.0)
    page = show(document("", charts.data, "study", "".join(body)))
    assert attributes(page, "rect", "class", "x", "width") == [
        ["less", "25.0%", "75.0%"],
        ["more", "0.0%", "25.0%"],
        ["more", "12.5%", "37.5%"],
        ["less", "0.0%", "12.5%"],
    ]


def test_curves_are_to_scale_and_their_labels_stay_text(show):
    charts, labels = Charts(), ("<b>", "</script>", "c")
    sets = [(1, 2, 4), (1000.1, 1000.2, 1000.4), (-3e-3, -2e-3, 0)]
    body = [charts.curve("", "kg", map(Dot, labels, (0, 1, 3), ys), "x") for ys in sets]
    page = show(document("", charts.data, "study", "".join(body)))
    for number in range(len(sets)):
        dots = attributes(page, f"#curve-{number} circle", "cx", "cy")
        (x0, y0), (x1, y1), (x2, y2) = (map(float, dot) for dot in dots)
        assert (x2 - x0, y0 - y2) == pytest.approx((3 * (x1 - x0), 3 * (y0 - y1)))
        assert 0 < y2 < y0 < 250
    assert page.locator("#curve-0 title").all_text_contents()[:2] == ["<b>: 1.00 kg", "</script>: 2.00 kg"]
