"""A real headless Chromium, whose pages note the text that they draw and fail on any error or request."""

import shutil

import pytest

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]

# A canvas has no elements to ask, so this keeps the text of the latest frame, with its boxes.
RECORDER = """
const { clearRect, fillText } = CanvasRenderingContext2D.prototype;
window.drawn = [];
window.drawings = 0;
CanvasRenderingContext2D.prototype.clearRect = function (...area) {
  window.drawn = [];
  window.drawings += this.canvas.id === "traffic";
  clearRect.apply(this, area);
};
CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
  const height = Number(/(\\d+)px/.exec(this.font)[1]);
  window.drawn.push({ text, x, y, width: this.measureText(text).width, height });
  fillText.call(this, text, x, y);
};
"""


@pytest.fixture(scope="module")
def browser():
    executable = shutil.which("chromium") or shutil.which("chromium-browser")
    if executable is None:
        pytest.skip("the browser tests need chromium on PATH")
    driver = pytest.importorskip("playwright.sync_api", reason="the browser tests need playwright")
    # Closed after each module: while it is open, no other test in this thread can run an event loop.
    with driver.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=QUIET)


@pytest.fixture
def show(browser, tmp_path):
    """Open a page's text from a file, as its reader would."""
    context, troubles = browser.new_context(offline=True), []
    context.add_init_script(RECORDER)

    def open_page(text, width=1200, height=760):
        path = tmp_path / "report.html"
        path.write_text(text, encoding="utf-8")
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": height})
        page.on("pageerror", lambda error: troubles.append(error.stack))
        page.on("console", lambda message: troubles.append(message.text))
        page.on("request", lambda request: request.url == path.as_uri() or troubles.append(request.url))
        page.goto(path.as_uri())
        return page

    yield open_page
    context.close()
    assert troubles == []
