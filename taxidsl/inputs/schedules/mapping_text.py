"""This module writes a mapping as text that the user can paste into the airport's file."""

import re
from collections.abc import Sequence

from taxidsl.domain.text import as_lines
from taxidsl.inputs.schedules.spec import ScheduleSpec

CHECK = "  # CHECK: "
_KEPT_KEYS = ("sheet", "encoding", "airport", "zone", "written_in", "day", "date_order", "time_format")


def statement(spec: ScheduleSpec, file: str, lines: Sequence[str]) -> str:
    """Returns a hint that ends with a `flights from` statement: the simple keys of `spec`, and `lines`."""
    stated = {key: name(value) for key in (*_KEPT_KEYS, "stand_in") if (value := getattr(spec, key))}
    if spec.dates:
        stated["dates"] = names(spec.dates)
    proposed = {line.partition(":")[0] for line in lines}
    block = [*(f"{key}: {value}" for key, value in stated.items() if key not in proposed), *lines]
    advice = "paste this into the airport's file"
    if spec.columns or spec.filters or spec.offsets or spec.defaults or spec.replacements:
        advice += ", with any blocks that you have there"
    if any(CHECK in line for line in lines):
        advice += ", and look at each CHECK"
    opening = f"flights from {_quoted(spec.written or file)} {{"
    return as_lines([f"{advice}:", opening, *(f"  {line}" for line in block), "}"])


def name(text: str) -> str:
    """Returns the text as a name of the language, in quotes if it needs them."""
    is_plain = re.fullmatch(r"(?!inf|nan)[A-Za-z]\w*|\d{4}-\d\d-\d\d", text, re.ASCII)
    return text if is_plain else _quoted(text)


def names(texts: Sequence[str]) -> str:
    return name(texts[0]) if len(texts) == 1 else f"[{', '.join(map(name, texts))}]"


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
