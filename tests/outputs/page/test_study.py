"""A study's page, as a browser draws and prints it."""

import io
import re
import unicodedata
from dataclasses import replace

import pytest
from pypdf import PdfReader

from taxidsl.apps.study.changes import changes
from taxidsl.apps.study.study_files import load_scenarios
from taxidsl.domain.plan import EMISSION_KEYS
from taxidsl.outputs.comparison import totals
from taxidsl.outputs.comparison.run import Run
from taxidsl.outputs.comparison.study import as_planned
from taxidsl.outputs.pages.html_file import document
from taxidsl.outputs.pages.study import study_page
from taxidsl.outputs.pages.study.alterations import alterations
from taxidsl.outputs.pages.study.charts import Charts, Dot
from taxidsl.outputs.tables.hotspots import by_place
from tests.support import ROOT
from tests.verification.plans import IN, field, fly, plan_of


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


def page_of(scenarios, runs):
    said = {name: changes(scenarios["baseline"], each) for name, each in list(scenarios.items())[1:]}
    return study_page(as_planned(scenarios, runs, (None, None)), said)


def large_run(size, flights=1245):
    """The figures of a large airport's day, times `size`. The page does not ask whether they agree."""
    masses = dict.fromkeys(EMISSION_KEYS, 4_103_034.8 * size)
    figures = masses | {measure.key: 817_861.7 * size for measure in totals.MEASURES if measure.unit == "s"}
    times = {"delay": 50_000 * size, "elapsed": 900_000 * size, "departures": 623, "towed": 100}
    return Run(figures, figures, flights, masses={"actions": masses, "icao": masses}, **times)


def test_every_column_of_the_savings_shows_on_a_screen_and_on_five_pages(show):
    scenarios, _ = load_scenarios(ROOT / "airports" / "demo.tx", ROOT / "airports" / "savings.tx", None)
    runs = {}
    for number, name in enumerate(scenarios):
        days = tuple(large_run(1 - number / 20 + seed * (number + 1) / 200) for seed in (-1, 0, 1))
        runs[name] = replace(days[1], seeds=days)
    page = show(page_of(scenarios, runs), width=1280)
    assert page.evaluate(
        "[...document.querySelectorAll('.table')].every((t) => t.scrollWidth <= t.clientWidth)"
    )
    assert not re.search(r"\bsearch\b|[{}_]", page.inner_text("body"))
    sheets = PdfReader(io.BytesIO(page.pdf(format="A4"))).pages
    assert len(sheets) <= 5
    text = unicodedata.normalize("NFKC", "".join(sheet.extract_text() for sheet in sheets))  # ligatures
    printed = "".join(text.split())
    cells = page.locator(".table th, .table td span, .table:not(.board) td").all_inner_texts()
    assert re.fullmatch(
        r"-5.00 %\n±[\d.]+ %", page.locator(".table:not(.board) tr").nth(2).locator("td").nth(2).inner_text()
    )
    assert "Delay added" in " ".join(cells)
    assert [cell for cell in cells if "".join(cell.split()) not in printed] == []


def test_every_curve_shows_the_baseline_and_seconds_look_small(show):
    scenarios, _ = load_scenarios(ROOT / "airports" / "new-taxiway.tx", None, None)
    runs = {name: large_run(1, 1000 + len(each.flights)) for name, each in scenarios.items()}
    runs["baseline"] = replace(runs["baseline"], delay=53_000)
    page = show(page_of(scenarios, runs))
    curves = page.locator("figure:has(.chart)")
    assert curves.count() == 12 == curves.filter(has=page.locator(".level, .baseline")).count()
    growth = page.locator("section", has_text="growth in traffic").locator("figure").nth(1)
    today, *grown = (float(dot.get_attribute("cy")) for dot in growth.locator("circle").all())
    assert len(grown) == 3
    assert all(0 < y - today < 15 for y in grown)


def test_a_map_shows_what_is_built_and_where_fuel_and_delay_move(show):
    flight = "arrival A1: B738 from X to S2 at 10:00\n"
    scenarios = {
        "baseline": field(flight),
        "<b>": field(flight + 'taxiway "<i>": c -> S2\nclosure B from 9:00 to 11:00'),
        "no map": field(flight + "objective { NOx: 1 }"),
    }
    flown = [(IN, {"m": 40}), ("X b c S2", {}), (IN, {})]
    runs = {}
    for (name, scenario), (route, holds) in zip(scenarios.items(), flown, strict=True):
        plan = plan_of(fly(scenario, "A1", route, holds=holds))
        fuel_at, delay_at = by_place(scenario, plan)
        assert sum(fuel_at.values()) == pytest.approx(plan.totals["fuel_kg"])
        runs[name] = replace(large_run(1), fuel_at=fuel_at, delay_at=delay_at)
    page = show(page_of(scenarios, runs))
    assert page.locator("h3").all_inner_texts() == ["<b>"]
    what, fuel, delay = page.locator("figure:has(.map)").all()
    assert what.locator("p").all_inner_texts() == ["Built: <i>", "Closed: B"]
    assert what.locator("path.built").bounding_box()["width"] > 50
    less, more = fuel.locator("p").all_inner_texts()
    assert less.startswith("Less: taxiway A, ")
    assert more.startswith("More: taxiway <i>, ")
    assert delay.locator("p").all_inner_texts() == ["Less: taxiway A, 46 s"]
    assert (delay.locator("path.less").count(), delay.locator("path.more").count()) == (1, 0)


@pytest.mark.parametrize(
    ("statement", "sort", "name"),
    [
        ("stand S9 at (0 m, 90 m)", "built", "S9"),
        ("runway 18/36 { from: (0 m, 900 m), to: (900 m, 900 m) }", "built", "18/36"),
        ("rule slow: all keep below 5 kt in A", "changed", "rule slow"),
        ("closure C from 1:00 to 2:00", "closed", "C"),
    ],
)
def test_alterations_have_their_places(statement, sort, name):
    assert [each[:2] for each in alterations(field(""), field(statement))] == [(sort, name)]
    undone = "removed" if sort == "built" else "changed"
    assert [each[:2] for each in alterations(field(statement), field(""))] == [(undone, name)]
