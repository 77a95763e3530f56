"""The page of a flown day, in Chromium."""

from tests.outputs.page.pages import changed, go_to, page_of, row, settle, tab
from tests.verification.plans import flown_day, with_visit


def opened(show, scenario, plan):
    """The page with its flight chosen, that flight's panel, and a picture of the aircraft."""
    page = show(page_of(scenario, plan))
    panel = tab(page, "Flights")
    panel.locator(".row").click()
    go_to(page, "10:03")
    settle(page)
    return page, panel, page.evaluate("document.getElementById('traffic').toDataURL()")


def test_what_was_planned_stands_beside_what_happened(show):
    scenario, plan = flown_day()
    page, panel, picture = opened(show, scenario, plan)
    assert page.inner_text("#subtitle").startswith("Flown day with 1 flight")
    assert row(panel, "Fuel") == ["61.2 kg", "48.7 kg", "48.7 kg"]
    assert len(set(row(panel, "Reaches the runway"))) == 2
    assert row(tab(page, "Overview"), "Fuel")[:2] == ["61.2 kg", "48.7 kg"]

    elsewhere = with_visit(plan.flights[0].planned, "m", node="nowhere")
    _, panel, without = opened(show, scenario, changed(plan, planned=elsewhere))
    assert len(row(panel, "Reaches the runway")) == 1
    assert picture != without
