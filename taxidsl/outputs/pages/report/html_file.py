"""Joining the page's markup, styles, scripts and data into one file."""

import base64
import hashlib
import html
import json
from importlib.resources import files
from string import Template
from typing import Any, NamedTuple

from taxidsl.domain.substances import TABLE

Data = dict[str, Any]

_STYLES = ("page.css", "map.css", "player.css", "runways.css", "panels.css", "narrow.css")
_SCRIPTS = (
    "format.js",
    "dom.js",
    "state.js",
    "airport.js",
    "flight.js",
    "roll.js",
    "view.js",
    "labels.js",
    "ground.js",
    "rules.js",
    "runways.js",
    "parked.js",
    "traffic.js",
    "heat.js",
    "map.js",
    "player.js",
    "board.js",
    "charts.js",
    "overview.js",
    "flights.js",
    "notices.js",
    "watch.js",
    "main.js",
)
"""They become one module, in this order, and so share their top-level names."""


class Content(NamedTuple):
    name: str
    data: Data


def document(name: str, data: Data) -> str:
    """All in ASCII, so that no terminal, mail program or server can mistake its encoding."""
    script = "\n".join([_substances(), *map(_asset, _SCRIPTS)]).encode("ascii", "backslashreplace").decode()
    style = "\n".join(map(_asset, _STYLES))
    policy = f"default-src 'none'; img-src data:; style-src {_digest(style)}; script-src {_digest(script)}"
    page = Template(_asset("page.html")).substitute(
        name=html.escape(name),
        policy=f"{policy}; connect-src 'self'" if "watched" in data else policy,
        style=style,
        script=script,
        # Without a `<`, no name can end the element that holds the data.
        data=json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
    )
    return page.encode("ascii", "xmlcharrefreplace").decode()


def _substances() -> str:
    """The table of substances, as the scripts' first constant."""
    rows = [{"key": each.key, "name": each.typeset or each.title, "unit": each.unit} for each in TABLE]
    return f"const SUBSTANCES = {json.dumps(rows)};"


def _asset(name: str) -> str:
    return (files("taxidsl.outputs.pages.report") / "assets" / name).read_text(encoding="utf-8")


def _digest(source: str) -> str:
    """How a Content Security Policy names the one script or style sheet that it allows."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"
