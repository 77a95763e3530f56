"""Joins a page's markup, styles, scripts and data into one HTML file."""

import base64
import hashlib
import html
import json
from importlib.resources import files
from string import Template
from typing import Any, NamedTuple

from taxidsl.domain.substances import TABLE

Data = dict[str, Any]

# The scripts of a page become one module, in this order, and so share their top-level names.
_COMMON_SCRIPTS = "format dom charts"
_SCRIPTS = {
    "report": "state airport flight roll view labels ground rules runways parked traffic heat map player "
    "board time_charts overview flights notices watch main",
    "study": "main",
}
_STYLES = {"report": "page map player runways panels narrow", "study": "page"}


class Content(NamedTuple):
    """What a report shows: the airport's `name`, and the `data` that its scripts draw."""

    name: str
    data: Data


def document(name: str, data: Data, sort: str = "report", body: str = "") -> str:
    """Returns a page of the `sort` "report" or "study". A study's page also has a `body` of markup.

    The page is all ASCII, so that no terminal, mail program or server can mistake its encoding.
    """
    scripts = [_substances(), _assets("common", _COMMON_SCRIPTS, "js"), _assets(sort, _SCRIPTS[sort], "js")]
    script = "\n".join(scripts).encode("ascii", "backslashreplace").decode()
    style = _assets(sort, _STYLES[sort], "css")
    policy = f"default-src 'none'; img-src data:; style-src {_digest(style)}; script-src {_digest(script)}"
    page = Template(_assets(sort, "page", "html")).substitute(
        name=html.escape(name),
        policy=f"{policy}; connect-src 'self'" if "watched" in data else policy,
        body=body,
        style=style,
        script=script,
        # Without a `<`, no name can end the element that holds the data.
        data=json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
    )
    return page.encode("ascii", "xmlcharrefreplace").decode()


def _substances() -> str:
    """Returns the table of substances as a constant for the scripts."""
    rows = [{"key": each.key, "name": each.typeset or each.title, "unit": each.unit} for each in TABLE]
    return f"const SUBSTANCES = {json.dumps(rows)};"


def _assets(folder: str, names: str, suffix: str) -> str:
    path = files("taxidsl.outputs.pages") / "assets" / folder
    return "\n".join((path / f"{name}.{suffix}").read_text(encoding="utf-8") for name in names.split())


def _digest(source: str) -> str:
    """Returns the hash by which a Content Security Policy allows one script or style sheet."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"
