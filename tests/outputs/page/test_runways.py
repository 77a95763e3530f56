"""What the page shows of runways and stands."""

import pytest

from taxidsl.domain.clock import clock
from taxidsl.outputs.pages.html_file import document
from taxidsl.outputs.pages.report.partial_airport import survey
from tests.outputs.page.pages import data_of, go_to, names, page_of, painted, row, settle, tab
from tests.verification.plans import TEN, fly, plan_of, text_of
from tests.verification.runway_field import LAYOUT, STRIP, operational, paper

FLIGHTS = """
arrival A1: B738 from 09 to S3 at 10:00
departure D1: B738 from S1 to 09 ready 9:50
tow T1: B738 from H to S2 ready 10:05
departure D2: B738 from S3 to 27 ready 11:00 after A1
"""
PARKED, DEPARTURE, TUG = "566b80", "4cc2ff", "f4f7fa"


def planned(scenario, takeoff=TEN - 120):
    flights = (
        fly(scenario, "A1", "r3 a3 S3"),
        fly(scenario, "D1", "S1 a0 r0", end=takeoff),
        fly(scenario, "T1", "H x edge a2 a1 S2"),
        fly(scenario, "D2", "S3 a3 a4 r4"),
    )
    return scenario, plan_of(*flights, rules=scenario.settings.planning.rules)


def colour_at(page, spot):
    """Of the moving part of the map: red, green, blue and opacity."""
    settle(page)
    script = """([x, y]) => {
      const canvas = document.getElementById("traffic");
      const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
      copy.drawImage(canvas, 0, 0);
      return [...copy.getImageData(x, y, 1, 1).data];
    }"""
    return page.evaluate(script, spot)


def test_the_timeline_has_each_use_and_leads_to_its_flight(show):
    page = show(page_of(*planned(operational(FLIGHTS + "closure 09/27 from 10:20 to 10:30"))))
    assert page.inner_text("#verdict") == "No rule is broken (operational rules)"
    assert page.locator("#panel-Overview tr", has_text="09/27").locator("td").all_inner_texts() == list("121")
    go_to(page, "10:01")
    lane = page.get_by_role("group", name="Runway 09/27")
    uses = [block.get_attribute("title").split(",")[0] for block in lane.get_by_role("button").all()]
    assert uses == ["Take-off of D1", "Landing of A1", "Crossing of T1"]
    lane.get_by_role("button", name="Landing of A1, 09:59:15").click()
    assert (page.inner_text("h2.flight"), page.input_value("#clock")[:5]) == ("A1", "09:59")
    assert row(page.locator("#flight"), "Landing, 09/27")[0] == "09:59:15"
    go_to(page, "10:20")
    view = page.locator("#board .view").bounding_box()
    assert lane.locator(".closed").bounding_box()["x"] == pytest.approx(view["x"] + view["width"] / 2, abs=1)
    assert painted(page, "traffic", "ff6b6b") is not None
    page.mouse.click(view["x"] + view["width"] / 2 - 54, view["y"] + 8)
    assert page.input_value("#clock") in ("10:18:59", "10:19:00", "10:19:01")
    assert "Runway 09/27 is closed" in tab(page, "Notices").inner_text()


def test_a_landing_takes_the_strip_and_rolls_in_before_it_taxis(show):
    page = show(page_of(*planned(operational(FLIGHTS))))
    go_to(page, "9:58:55")
    end = names(page)["27"]
    spot = [end["x"] - 100, end["y"]]
    assert "A1" not in names(page)
    assert colour_at(page, spot)[3] == 0
    places = []
    for time in ("9:59:20", "9:59:35", "9:59:50"):
        go_to(page, time)
        places.append(names(page)["A1"]["x"])
    assert places[1] - places[0] > places[2] - places[1] > 0
    red, green, blue, opacity = colour_at(page, spot)
    assert opacity > 0
    assert green > max(red, blue)
    page.locator("#traffic").hover(position=dict(zip("xy", spot, strict=True)))
    assert "Landing of A1" in page.inner_text("#tip")


def test_an_aircraft_is_parked_and_then_pushed_back_tail_first(show):
    page = show(page_of(*planned(operational(FLIGHTS + "stands { pushback: 240 s, engine_start: 90 s }"))))
    go_to(page, "11:00:05")
    page.mouse.move(*painted(page, "traffic", DEPARTURE))
    scale = page.inner_text("#scale")
    page.mouse.wheel(0, -1000)
    page.locator("#scale", has_not_text=scale).wait_for()
    first = painted(page, "traffic", DEPARTURE)
    assert painted(page, "traffic", PARKED) is None
    go_to(page, "11:01:00")
    later = painted(page, "traffic", DEPARTURE)
    assert first[1] < later[1] > painted(page, "traffic", TUG)[1]  # it goes south, and its nose points north
    go_to(page, "11:03")
    in_the_lane = painted(page, "traffic", DEPARTURE)
    go_to(page, "11:04")
    assert painted(page, "traffic", DEPARTURE) == in_the_lane
    page.mouse.move(*in_the_lane)
    assert "starting its engines" in page.inner_text("#tip")
    go_to(page, "10:30")
    page.mouse.move(*painted(page, "traffic", PARKED))
    assert page.inner_text("#tip").splitlines()[::2] == ["B738 on stand S3", "leaves as D2 at 11:00:00"]


def test_a_stand_shows_one_aircraft_at_a_time():
    scenario = operational("arrival A1: B738 from 09 to S3 at 10:00\narrival A2: B738 from 09 to S3 at 11:00")
    first, second = (fly(scenario, name, "r3 a3 S3") for name in ("A1", "A2"))
    stays = data_of(page_of(scenario, plan_of(first, second)))["plan"]["parked"]
    assert [stay[1:] for stay in stays] == [
        [round(first.end, 2), second.start, "A1", None],
        [round(second.end, 2), None, "A2", None],
    ]


def test_a_paper_plan_counts_and_marks_what_the_operational_rules_forbid(show):
    page = show(page_of(*planned(paper(FLIGHTS.replace("9:50", "9:50 slot 9:59:30")), takeoff=TEN - 30)))
    assert page.inner_text("#verdict") == "No rule is broken (the paper's rules); 1 operational breach"
    for name in ("Overview", "Notices"):
        assert "forbid 1 runway conflict; turn them on with planning {" in tab(page, name).inner_text()
    go_to(page, "10:00")
    assert page.locator("#board .clashes").all_inner_texts() == ["A1", "D1"]


def test_added_pavement_is_shown_only_where_it_is_used():
    scenario = operational("departure D1: B738 from S to 09 ready 9:00", STRIP)
    data = data_of(page_of(scenario, plan_of(fly(scenario, "D1", "S a r 09.start"))))
    assert [node["name"] for node in data["airport"]["nodes"]] == ["S", "a", "r", "09.start"]
    assert [segment.get("runway") for segment in data["airport"]["segments"]] == [None, None, "09/27"]
    assert data["plan"]["heat"]["fuel_kg"][2] > 0


def test_an_airport_alone_has_its_strips_and_displaced_thresholds(show, tmp_path):
    layout = LAYOUT.replace("r3, r4] }", "r3, r4], strip: 60 m, end 27 { displaced: 300 m } }")
    path = tmp_path / "field.tx"
    path.write_text(text_of("planning { rules: operational }", layout))
    text = document(*survey(path)[0].content)
    airport = data_of(text)["airport"]
    assert [runway["strip"] for runway in airport["runways"]] == [60, 90]
    assert not any("runway" in segment for segment in airport["segments"])
    page = show(text)
    bar, ends = painted(page, "ground", "f4f7fa"), names(page)
    assert 0.8 < (bar[0] - ends["09"]["x"]) / (ends["27"]["x"] - ends["09"]["x"]) < 0.95


def test_the_keyboard_reaches_a_crossing(show):
    page = show(page_of(*planned(operational(FLIGHTS))))
    go_to(page, "9:58")
    for key in ("Shift+Tab", "Shift+Tab", "ArrowRight", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    assert page.evaluate("document.activeElement.title").startswith("Crossing of T1")
    assert page.inner_text("h2.flight") == "T1"
    page.keyboard.press("/")
    page.keyboard.type("crossing")
    assert page.locator(".row b").all_inner_texts() == ["T1"]


def test_a_caution_leads_to_its_moment_and_stand(show):
    scenario = operational("arrival A1: B738 from 09 to S3 at 10:00\narrival A2: B738 from 09 to S3 at 11:00")
    first, second = (fly(scenario, name, "r3 a3 S3") for name in ("A1", "A2"))
    page = show(page_of(scenario, plan_of(first, second, rules="operational")))
    page.locator("#panel-Overview .notice").get_by_role("button", name="Show").click()
    assert page.input_value("#clock") == clock(second.end)
    box = page.locator("#map").bounding_box()
    middle = [box["width"] / 2, box["y"] + box["height"] / 2]
    assert painted(page, "traffic", "ffb347") == pytest.approx(middle, abs=5)
