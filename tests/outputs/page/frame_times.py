"""A benchmark: how smoothly a report plays at its peak.

python -m tests.outputs.page.frame_times report.html
"""

import shutil
import sys
from pathlib import Path
from statistics import median, quantiles

from playwright.sync_api import sync_playwright

from tests.outputs.page.conftest import QUIET

FRAMES = 600
INTERVALS = """async ([frames, zooming]) => {
  const times = [];
  for (let i = 0; i <= frames; i++) {
    times.push(await new Promise(requestAnimationFrame));
    const wheel = { deltaY: Math.floor(i / 60) % 2 ? 15 : -15, clientX: 600, clientY: 600 };
    if (zooming) document.getElementById("traffic").dispatchEvent(new WheelEvent("wheel", wheel));
  }
  return times.slice(1).map((time, i) => time - times[i]);
}"""


def measure(page, path, zooming):
    page.goto(path.resolve().as_uri())
    opened = page.evaluate("performance.getEntriesByType('navigation')[0].loadEventEnd")
    under_way = page.inner_text("#count")
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def busy():
        metrics = session.send("Performance.getMetrics")["metrics"]
        return next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")

    page.select_option("#speed", "5")
    page.click("#play")
    before = busy()
    intervals = page.evaluate(INTERVALS, [FRAMES, zooming])
    return (
        f"opened in {opened:.0f} ms with {under_way}; between frames, median {median(intervals):.1f} ms, "
        f"99th percentile {quantiles(intervals, n=100)[98]:.1f} ms; "
        f"main thread {1000 * (busy() - before) / FRAMES:.1f} ms a frame"
    )


if __name__ == "__main__":
    report = Path(sys.argv[1])
    print(f"{report.stat().st_size / 1e6:.2f} MB")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        for name, zooming in (("playing", False), ("playing and zooming", True)):
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            print(f"{name}: {measure(page, report, zooming)}")
            page.close()
