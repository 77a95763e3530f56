"""A file's own rules on the page."""

from tests.outputs.page.pages import names, page_of, painted, tab
from tests.verification.plans import OUT, field, fly, plan_of

TEXT = """
departure D1: B738 from S1 to R ready 10:00
area "<i>bay" { corners: [(600 m, 200 m), (900 m, 200 m), (900 m, 400 m)], taxiways: B }
rule "<b>wash": all stop at m for 1 min
rule cap: at most 1 of all in "<i>bay"
"""


def test_areas_and_pads_are_drawn_and_the_rules_are_told(show):
    scenario = field(TEXT)
    page = show(page_of(scenario, plan_of(fly(scenario, "D1", OUT, holds={"m": 60}))))
    labels, pad, verge = names(page), painted(page, "ground", "6fe3e1"), painted(page, "ground", "43366b")
    assert "<i>bay" in labels
    assert abs(labels["m"]["x"] - pad[0]) < 60 and verge[1] > pad[1]
    assert "<b>wash\nall stop at m for 60 s" in tab(page, "Overview").inner_text()
    panel = tab(page, "Flights")
    panel.locator(".row").click()
    assert "Stops at m on A for 60 s\nRule <b>wash: all stop at m for 60 s" in panel.inner_text()
