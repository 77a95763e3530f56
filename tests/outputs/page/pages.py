"""Plans to draw, and ways to read what a page shows."""

import json
import re
from dataclasses import replace
from itertools import combinations

from taxidsl.domain.plan import EMISSION_KEYS, Window
from taxidsl.outputs.pages.html_file import document
from taxidsl.outputs.pages.report import airport_content, plan_content
from taxidsl.verification import verify
from tests.verification.plans import ACROSS, IN, OUT, TEN, beside, field, fly, plan_of, visit_at

FLIGHTS = """
runway 18/36 { from: (1100 m, -400 m), to: (1100 m, 600 m), nodes: [X, R] }
arrival KL1: B738 from X to S2 at 10:00
arrival BA2: E190 from s to n at 10:00:20
departure AF3: B77W from S1 to R ready 10:10 slot 10:20
"""


def morning(more=""):
    """A sound plan, in which KL1 slows down and holds at b until BA2 is well past c."""
    scenario = field(FLIGHTS + more)
    crossing, leaving = fly(scenario, "BA2", ACROSS), fly(scenario, "AF3", OUT)
    free, held = fly(scenario, "KL1", IN), fly(scenario, "KL1", IN, holds={"b": 5})
    short = visit_at(crossing, "c").leave + 30.01 - visit_at(held, "c").arrive
    yielding = fly(scenario, "KL1", IN, holds={"b": 5}, slower={"c": short})
    flights = beside(yielding, free), beside(crossing, crossing), beside(leaving, leaving)
    unimpeded = {key: sum(flight.unimpeded.emissions[key] for flight in flights) for key in EMISSION_KEYS}
    windows = (
        Window(TEN - 60, 0.25, "optimal"),
        Window(TEN, 0.01, "optimal"),
        Window(TEN + 540, 17, "fallback"),
    )
    return scenario, plan_of(*flights, unimpeded=unimpeded, windows=windows)


def changed(plan, **changes):
    """With these changes to its first flight."""
    return replace(plan, flights=(replace(plan.flights[0], **changes), *plan.flights[1:]))


def page_of(scenario, plan):
    return document(*plan_content(scenario, plan, verify(scenario, plan)))


def airport_page(airport, findings, scenario=None):
    return document(*airport_content(airport, findings, scenario))


def data_of(text):
    return json.loads(re.search(r'<script id="data" type="application/json">(.*?)</script>', text)[1])


def settle(page):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")


def drawn(page):
    settle(page)
    return page.evaluate("window.drawn")


def names(page):
    return {label["text"]: label for label in drawn(page)}


def collisions(labels):
    def meet(a, b):
        across, down = abs(a["x"] - b["x"]), abs(a["y"] - b["y"])
        return across < (a["width"] + b["width"]) / 2 and down < (a["height"] + b["height"]) / 2

    return [(a["text"], b["text"]) for a, b in combinations(labels, 2) if meet(a, b)]


def painted(page, canvas, colour):
    """The middle of the pixels of one colour, in the window, or None if there are none."""
    settle(page)
    script = """([id, [red, green, blue]]) => {
      const canvas = document.getElementById(id), { left, top } = canvas.getBoundingClientRect();
      const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
      copy.drawImage(canvas, 0, 0);
      const { data, width } = copy.getImageData(0, 0, canvas.width, canvas.height);
      let [count, x, y] = [0, 0, 0];
      for (let i = 0; i < data.length; i += 4) {
        if (data[i] !== red || data[i + 1] !== green || data[i + 2] !== blue || data[i + 3] < 255) continue;
        [count, x, y] = [count + 1, x + ((i / 4) % width), y + Math.floor(i / 4 / width)];
      }
      return count ? [left + x / count, top + y / count] : null;
    }"""
    return page.evaluate(script, [canvas, list(bytes.fromhex(colour))])


def go_to(page, time):
    page.fill("#clock", time)
    page.press("#clock", "Enter")


def tab(page, name):
    page.get_by_role("tab", name=name).click()
    return page.get_by_role("tabpanel", name=name)


def row(panel, title):
    return panel.locator(f'tr:has(th:text-is("{title}")) td').all_inner_texts()
