"""The page in Chromium, used as its reader would use it."""

import math
from dataclasses import replace

import pytest

from taxidsl import loads
from taxidsl.domain.clock import clock
from taxidsl.domain.events import Cancellation, Change, Stop
from taxidsl.domain.plan import Incident, Refusal, Visit
from taxidsl.inputs.schedules.stamps import stamp_of
from taxidsl.outputs.explanations.explanation import explain
from taxidsl.outputs.pages.html_file import document
from taxidsl.outputs.pages.report.partial_airport import survey
from taxidsl.prepare import load
from tests.outputs.page.pages import (
    airport_page,
    changed,
    collisions,
    drawn,
    go_to,
    morning,
    names,
    page_of,
    painted,
    row,
    settle,
    tab,
)
from tests.support import CASES
from tests.verification.plans import ACROSS, FLEET, OUT, TEN, beside, field, fly, plan_of, stopped, text_of

DEPARTURE, HOLDING, RED, HOTTEST, WAITING = "4cc2ff", "ffb347", "ff6b6b", "fcfab2", "ff8fd0"


@pytest.fixture
def page(show):
    return show(page_of(*morning()))


def test_it_opens_at_the_peak_with_the_verdict_totals_and_windows(page):
    plan, panel = morning()[1], page.get_by_role("tabpanel", name="Overview")
    fuel, alone = plan.totals["fuel_kg"], plan.unimpeded["fuel_kg"]
    assert page.inner_text("#verdict") == "No rule is broken (the paper's rules)"
    assert page.inner_text("#count") == "2 under way"
    assert {"KL1", "BA2", "18", "36", "A", "B", "S1"} <= names(page).keys()
    assert row(panel, "Fuel") == [f"{fuel:.0f} kg", f"{alone:.0f} kg", f"+{100 * (fuel / alone - 1):.2f} %"]
    assert panel.locator("table", has_text="before the start").locator(".link").all_inner_texts() == ["KL1"]
    assert not panel.locator(".chart").is_visible()
    panel.get_by_text("Planning time per window (1 over the deadline)").click()
    assert row(panel, "optimal") == ["2", "250 ms"]
    assert panel.locator(".tiles .error").inner_text().split() == ["1", "over", "the", "deadline"]
    assert panel.locator(".stems.over").get_attribute("d").count("M") == 1


def test_an_aircraft_is_drawn_where_the_plan_has_it(show):
    scenario = field("departure D: B738 from S1 to R ready 10:00")
    flight, time = stopped(scenario, fly(scenario, "D", OUT), "b", 0.4, 30)
    page = show(page_of(scenario, plan_of(flight, events=(Stop(time, "D", 30),))))
    go_to(page, clock(time + 15))
    x, y = painted(page, "traffic", HOLDING)
    pixels_a_metre = page.locator("#scale").bounding_box()["width"] / int(
        page.inner_text("#scale").split()[0]
    )
    box = page.locator("#map").bounding_box()
    # The map is centred on (500 m, 0 m), and the stop is 200 m further east.
    assert (x, y) == pytest.approx(
        (box["width"] / 2 + 200 * pixels_a_metre, box["y"] + box["height"] / 2), abs=3
    )
    page.mouse.click(x, y)
    assert row(page.locator("#flight"), "between two nodes") == [clock(time), "30 s"]


def test_playing_moves_the_aircraft_and_stops_at_the_end(page):
    go_to(page, "10:19")
    before = painted(page, "traffic", DEPARTURE)
    page.select_option("#speed", "60")
    page.get_by_role("button", name="Play").click()
    page.locator('#time[aria-valuetext="10:20:45"]').wait_for()  # the take-off has the runway until then
    page.get_by_role("button", name="Play").wait_for()
    go_to(page, "10:20")
    assert painted(page, "traffic", DEPARTURE)[0] > before[0] + 100


def test_playing_draws_the_map_in_every_frame(page):
    page.select_option("#speed", "1")
    page.click("#play")
    settle(page)
    drawings = page.evaluate("""async () => {
      const frame = () => new Promise(requestAnimationFrame);
      await frame();
      const before = window.drawings;
      for (let i = 0; i < 10; i++) await frame();
      return window.drawings - before;
    }""")
    assert drawings == 10


def test_a_flights_panel_tells_its_route_holds_and_whom_it_gave_way_to(page):
    tab(page, "Flights").get_by_role("button", name="KL1").click()
    panel = page.locator("#flight")
    assert "via E, A" in panel.locator(".clearance").inner_text()
    assert row(panel, "at b")[1] == "5.0 s"
    assert panel.locator(".chart .held").count() == 1
    assert painted(page, "ground", HOLDING) is not None
    panel.get_by_role("button", name="BA2").first.click()
    at_the_junction = morning()[1].flights[1].visits[1].arrive
    assert page.input_value("#clock") == clock(at_the_junction)
    assert panel.locator("h2.flight").inner_text() == "BA2"
    assert "It gives way to nobody." in panel.inner_text()
    assert painted(page, "ground", HOLDING) is None


def test_flights_can_be_found_and_sorted(page):
    panel = tab(page, "Flights")
    panel.get_by_label("Sort by").select_option("taxiing time")
    longest = sorted(morning()[1].flights, key=lambda flight: flight.start - flight.end)
    assert panel.locator(".row b").all_inner_texts() == [flight.id for flight in longest]
    for query, found in {"b77w": ["AF3"], "arrival s2": ["KL1"], "18/36 dep": ["AF3"], "(": []}.items():
        page.fill("#search", query)
        assert panel.locator(".row b").all_inner_texts() == found


def test_dragging_pans_and_the_wheel_zooms_about_the_pointer(page):
    go_to(page, "10:19")
    before = names(page)["AF3"]
    page.mouse.move(300, 200)
    page.mouse.down()
    page.mouse.move(240, 230)
    page.mouse.up()
    after = names(page)["AF3"]
    assert (after["x"] - before["x"], after["y"] - before["y"]) == pytest.approx((-60, 30), abs=1)
    scale, spot = page.inner_text("#scale"), painted(page, "traffic", DEPARTURE)
    page.mouse.move(*spot)
    page.mouse.wheel(0, -400)
    page.locator("#scale", has_not_text=scale).wait_for()
    assert math.dist(painted(page, "traffic", DEPARTURE), spot) < 40
    page.click("#zoom-fit")
    assert names(page)["AF3"]["x"] == pytest.approx(before["x"], abs=1)


def test_two_fingers_zoom(page):
    go_to(page, "9:00")
    touch = page.context.new_cdp_session(page)
    before = names(page)
    for kind, reach in (("touchStart", 100), ("touchMove", 125), ("touchMove", 150)):
        points = [{"x": 400 + side * reach, "y": 300, "id": side + 1} for side in (-1, 1)]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        settle(page)
    after = names(page)
    apart = [labels["S2"]["y"] - labels["S1"]["y"] for labels in (before, after)]
    assert apart[1] / apart[0] == pytest.approx(1.5, abs=0.15)


def test_the_delay_layer_points_at_the_segment_where_time_is_lost(page):
    assert painted(page, "ground", HOTTEST) is None
    panel = tab(page, "Hotspots")
    panel.get_by_role("button", name="Delay").click()
    assert panel.locator("tbody th").all_inner_texts() == ["A", "A: c – b"]
    assert "Delay per 100 m" in page.inner_text("#legend")
    page.mouse.move(*painted(page, "ground", HOTTEST))
    assert page.inner_text("#tip").splitlines()[:2] == ["Taxiway A", "c ↔ b, 500 m"]


def test_the_keyboard_is_enough(page):
    keys = page.keyboard
    keys.press("/")
    keys.type("af3")
    keys.press("Enter")
    assert page.inner_text("h2.flight") == "AF3"
    keys.press("Escape")
    assert page.evaluate("document.activeElement.id") == "search"
    go_to(page, "10:05")
    keys.press("Tab")
    for key in ("PageUp", "ArrowRight"):
        keys.press(key)
    assert page.input_value("#clock") == "10:15:10"
    keys.press("Space")
    assert page.get_attribute("#play", "aria-label") == "Pause"
    keys.press("Space")
    page.focus("#traffic")
    before = names(page)["n"]["x"]
    keys.press("ArrowLeft")
    assert names(page)["n"]["x"] == pytest.approx(before + 80)
    page.get_by_role("tab", name="Flights").press("ArrowRight")
    assert page.get_by_role("tabpanel", name="Hotspots").is_visible()


def test_a_narrow_window_needs_no_sideways_scrolling(show):
    page = show(page_of(*morning("closure B from 9:00 to 11:00")), width=340, height=640)
    for name in ("Overview", "Hotspots", "Notices", "Flights"):
        tab(page, name)
        assert page.evaluate("document.documentElement.scrollWidth") == 340
    page.locator(".row").first.click()
    assert page.evaluate("document.documentElement.scrollWidth") == 340
    assert "KL1" in names(page)
    map_box, title = (page.locator(part).bounding_box() for part in ("#map", "h2.flight"))
    assert 0 <= map_box["y"] < map_box["y"] + map_box["height"] < title["y"] < 640 - title["height"]


def test_late_flights_closures_incidents_and_events_are_listed(show):
    scenario, plan = morning("closure B from 10:05 to 10:10")
    late = replace(fly(scenario, "AF3", OUT, end=TEN + 1300), cause="the tug came late")
    plan = plan_of(
        *plan.flights[:2],
        late,
        events=(Change(TEN, "AF3", start=TEN + 660),),
        refused=(Refusal(Cancellation(TEN + 5, "KL1"), "it is under way"),),
        incidents=(Incident(TEN + 9, ("BA2",), "a hare on the taxiway"),),
    )
    page = show(page_of(scenario, plan))
    assert page.inner_text("#verdict") == "No rule is broken (the paper's rules); 1 late flight"
    assert painted(page, "traffic", RED) is None
    panel = tab(page, "Notices")
    for words in ("the tug came late", "a hare", "Refused: it is under way", "AF3 is now due at 10:11:00"):
        assert words in panel.inner_text()
    panel.get_by_role("button", name="Show 10:05:00").click()
    assert painted(page, "traffic", RED) is not None


def test_a_breach_leads_to_its_time_and_place(show):
    scenario = load(CASES / "crossing.tx")
    plan = plan_of(fly(scenario, "A1", "X1 c S1"), fly(scenario, "A2", "X2 c S2"))
    page = show(page_of(scenario, plan))
    assert page.inner_text("#verdict") == "Rejected: 1 breach (the paper's rules)"
    page.get_by_role("button", name="Show 10:01").click()
    assert page.input_value("#clock") == clock(plan.flights[0].visits[1].arrive)
    box = page.locator("#map").bounding_box()
    assert painted(page, "traffic", RED) == pytest.approx(
        [box["width"] / 2, box["y"] + box["height"] / 2], abs=3
    )


def test_no_faulty_flight_breaks_the_page(show):
    scenario, plan = morning()
    first, visits = plan.flights[0], plan.flights[0].visits
    faults = [
        {"visits": ()},
        {"visits": visits[:1]},
        {"visits": visits[::-1]},
        {"visits": visits[::2]},
        {"visits": (Visit("nowhere", TEN, TEN), Visit("elsewhere", TEN + 9, TEN + 9))},
        {"visits": (*visits[:-1], Visit("S2", 9e10, 9e10, ((-9e10, 1e200),)))},
        {"aircraft": "Zeppelin", "kind": "tow", "emissions": {}, "unimpeded": None},
        {"unimpeded": replace(first.unimpeded, route=("nowhere", "a"))},
    ]
    for fault in faults[:-1]:
        assert "Rejected" in page_of(scenario, changed(plan, **fault))
    faulty = [replace(first, id=f"F{i}", **fault) for i, fault in enumerate(faults)]
    page = show(page_of(scenario, replace(plan, flights=(*plan.flights, first, *faulty), totals={})))
    panel = tab(page, "Flights")
    for i in range(1, len(faults)):
        panel.get_by_text(f"F{i}", exact=True).click()
        settle(page)
        assert page.inner_text("h2.flight") == f"F{i}"
        assert "NaN" not in panel.inner_html()
        page.keyboard.press("Escape")


def test_names_stay_text(show):
    name = """</script><b id='x'>$data "&amp;" <!-- \\ é"""
    quoted = '"' + name.replace('"', '""') + '"'
    scenario = loads(f"""{FLEET}
        airport {quoted}
        stand {quoted} at (0 m, 0 m)
        node __proto__ at (500 m, 0 m)
        taxiway {quoted}: __proto__ -> {quoted}
        closure {quoted} from 11:00 to 12:00
        arrival {quoted}: B738 from __proto__ to {quoted} at 10:00""")
    visits = Visit("__proto__", TEN, TEN), Visit(name, TEN + 70, TEN + 70)
    page = show(page_of(scenario, plan_of(replace(morning()[1].flights[0], id=name, visits=visits))))
    assert (page.inner_text("h1"), page.title()) == (name, f"{name} · taxidsl")
    assert f"Taxiway {name} is closed" in tab(page, "Notices").inner_text()
    assert name in tab(page, "Hotspots").inner_text()
    tab(page, "Flights").locator(".row").click()
    assert page.inner_text("h2.flight") == name
    assert name[:21] + "…" in names(page)
    assert page.locator("#x").count() == 0


def test_an_empty_plan_and_an_empty_airport(show):
    page = show(page_of(field(""), plan_of()))
    assert page.inner_text("#subtitle") == "Taxi plan for 0 flights"
    assert not page.is_visible("#player")
    assert "0 kg" in tab(page, "Hotspots").inner_text()
    assert {"A", "S1"} <= names(page).keys()
    page = show(airport_page(loads("").airport, []))
    page.click("#zoom-in")
    assert (page.inner_text("#verdict"), drawn(page)) == ("Nothing to draw", [])


def test_a_plan_of_six_days(show):
    scenario = field("\n".join(f"arrival F{hour}: B738 from s to n at {hour}:00" for hour in range(144)))
    page = show(page_of(scenario, plan_of(*(fly(scenario, f"F{hour}", ACROSS) for hour in range(144)))))
    go_to(page, "130:01")
    assert "F130" in names(page)
    assert "120:00" in page.locator("#ticks span").all_inner_texts()
    panel = tab(page, "Flights")
    panel.get_by_role("button", name="Show more (84 left)").click()
    assert panel.locator(".row").count() == 120


def test_names_never_collide_on_an_airport_of_3000_nodes(show):
    lines = []
    for j in range(50):
        lines += [f"{'stand' if i % 4 else 'node'} P{i}.{j} at ({70 * i} m, {60 * j} m)" for i in range(60)]
        lines.append(f"taxiway Lane{j}: " + " <-> ".join(f"P{i}.{j}" for i in range(60)))
    page = show(airport_page(loads("\n".join(lines)).airport, []))
    for _ in range(4):
        labels = drawn(page)
        assert len(labels) > 10
        assert collisions(labels) == []
        page.press("#traffic", "+")
    assert any(text.startswith("P") for text in names(page))


def test_a_click_on_a_mark_opens_its_finding(show, tmp_path):
    path = tmp_path / "field.tx"
    path.write_text(text_of("taxiway F: p -> m -> nowhere"))
    page = show(document(*survey(path)[0].content))
    assert tab(page, "Airport").locator("tbody th").all_inner_texts() == ["A", "B", "C", "E", "F"]
    page.mouse.click(*painted(page, "traffic", RED))
    assert "there is no node named nowhere" in page.inner_text(".notice.chosen")
    assert page.inner_text("#verdict") == "1 error"


def test_a_wait_on_the_stand_is_a_delay_and_the_panel_says_all_that_explain_does(show):
    scenario = field("""
        stands { apu: on }
        tugs pool { count: 1 }
        departure W: B738 from S1 to R ready 10:00
        departure T: B738 from S2 to R ready 9:00""")
    waiting = beside(fly(scenario, "W", OUT, start=TEN + 877), fly(scenario, "W", OUT))
    with_tug = scenario.towed_by({"T": "pool-1"})
    slow = beside(fly(with_tug, "T", "S2 a m c b R", slower={"c": 4}), fly(with_tug, "T", "S2 a m c b R"))
    plan = plan_of(replace(slow, tug="pool-1"), waiting)
    page = show(page_of(scenario, plan))
    delays = tab(page, "Overview").locator("table", has_text="before the start")
    assert delays.locator("tbody tr > *").all_inner_texts() == [
        "W",
        *["14 min 37 s"] * 2,
        "T",
        "4.0 s",
        "0 s",
    ]
    assert painted(page, "traffic", WAITING) is None
    delays.get_by_role("button", name="W").click()
    assert (page.input_value("#clock"), page.inner_text("#waiting")) == ("10:00:00", "1 ready, waiting")
    assert "W" in names(page)
    assert painted(page, "traffic", WAITING) is not None
    [wait] = explain(scenario, plan, "W").delays
    assert f"Cost: 877.0 s, {wait.fuel:.2f} kg of fuel" in page.inner_text("#flight")
    assert wait.fuel > 1
    page.keyboard.press("Escape")
    page.get_by_label("Sort by").select_option("delay")
    assert page.locator(".row b").all_inner_texts() == ["W", "T"]
    page.locator(".row").last.click()
    assert explain(scenario, plan, "T").remarks[1].startswith("Tug pool-1")
    for remark in explain(scenario, plan, "T").remarks:
        assert remark in page.inner_text("#flight")


def test_the_clock_reads_times_as_a_schedule_does(page):
    page.click("#clock")
    for typed in ("1005", "10.06", "10h07", "101030", "10:11:12", "10:13 am", "1014 LT"):
        page.keyboard.type(typed)  # each takes the place of the one before
        page.keyboard.press("Enter")
        assert page.input_value("#clock") == clock(stamp_of(typed).seconds)
    go_to(page, "soon")
    assert page.evaluate("document.getElementById('clock').validationMessage").startswith("Type a time")
    page.keyboard.press("Tab")
    assert page.input_value("#clock") == "10:14:00"


def test_keys_keep_their_usual_work(page):
    page.locator("summary").press("Space")
    assert page.locator("#panel-Overview .chart").is_visible()
    assert page.get_attribute("#play", "aria-label") == "Play"
    panel = tab(page, "Hotspots")
    panel.locator(".link").first.press("Enter")
    assert page.evaluate("document.activeElement.textContent") == "A"
    assert panel.locator("table").first.locator("tbody th").all_inner_texts() == ["A", "E", "C"]
    assert "is on pavement without a name" in panel.inner_text()


def test_a_tooltip_goes_with_its_aircraft(page):
    go_to(page, "10:19")
    page.mouse.move(*painted(page, "traffic", DEPARTURE))
    assert "AF3" in page.inner_text("#tip")
    go_to(page, "10:10")
    settle(page)
    assert page.is_hidden("#tip") or "AF3" not in page.inner_text("#tip")
