"""Builds pieces of HTML in which all text is escaped, so that no name can turn into markup."""

from collections.abc import Sequence
from html import escape


class Markup(str):
    """HTML that `tag` has made, and that is not escaped again."""

    __slots__ = ()


def tag(name: str, *children: str, style: str = "", **attributes: object) -> Markup:
    """Returns an element of the CSS class `style`. An underscore in an attribute's name becomes a hyphen."""
    opening = name + (f' class="{style}"' if style else "")
    for key, value in attributes.items():
        opening += f' {key.replace("_", "-")}="{escape(str(value))}"'
    content = "".join(child if isinstance(child, Markup) else escape(child) for child in children)
    return Markup(f"<{opening}>{content}</{name}>")


def table(rows: Sequence[Sequence[str]], style: str = "table") -> Markup:
    """Returns a table whose first row and first column are its headings."""
    heading = tag("tr", *(tag("th", cell, scope="col") for cell in rows[0]))
    body = []
    for name, *cells in rows[1:]:
        body.append(tag("tr", tag("th", name, scope="row"), *(tag("td", cell) for cell in cells)))
    return tag("div", tag("table", tag("thead", heading), tag("tbody", *body)), style=style)


def paragraph(lines: Sequence[str], most: int = 8) -> Markup:
    """Returns the lines as a paragraph. With more than `most`, the others are folded under the first."""
    if len(lines) > most:
        return tag("details", tag("summary", lines[0]), paragraph(lines[1:], len(lines)))
    return tag("p", Markup("<br>".join(map(escape, lines))))
