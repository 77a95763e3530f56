"""This module decodes a schedule by the encoding that its mapping names, or that its words point to."""

from contextlib import suppress

from taxidsl.domain.diagnostic import Span
from taxidsl.files.source import decode, encoding_of
from taxidsl.inputs.schedules.rows import quoted, refusal
from taxidsl.inputs.schedules.spec import ScheduleSpec

_CODE_PAGES = ("gb18030", "cp950", "cp932", "euc_jp", "cp949", "cp874", *(f"cp125{n}" for n in "210345678"))
_WORDS_FOR_FLIGHT = ("航班", "班機", "便名", "편명", "항공", "Рейс", "рейс")
_TOP = 2**16


def decoded(data: bytes, spec: ScheduleSpec, file: str) -> tuple[str, str | None]:
    """Returns a file's text, and its code page if that was guessed. Raises InputError if it is not text.

    Unless the mapping names an encoding, the one is taken in which most of the mapping's own words appear.
    """
    guessed = encoding_of(data)
    is_unicode = guessed.startswith("utf")
    # A byte-order mark is certain, and a borrowed mapping was written for another file.
    if spec.encoding and not (is_unicode and (spec.borrowed or guessed != "utf-8")):
        return _decoded_as(data, spec.encoding, file, spec.spans.get("encoding") or Span(file)), None
    if is_unicode:
        return decode(data, file), None
    own = [heading for column in spec.columns for heading in column.headers]
    own += [word for test in spec.filters for word in (test.column, *test.values)]
    own = [word for word in (*own, *(entry.old for entry in spec.replacements)) if not word.isascii()]
    scores = {}
    for page in dict.fromkeys((guessed, *_CODE_PAGES)):
        with suppress(UnicodeError):
            top = data.decode(page)[:_TOP]
            scores[page] = sum(word in top for word in own), sum(word in top for word in _WORDS_FOR_FLIGHT)
    page = max(scores, key=scores.__getitem__)
    return _decoded_as(data, page, file, Span(file)), page


def _decoded_as(data: bytes, encoding: str, file: str, span: Span) -> str:
    try:
        return decode(data.decode(encoding).encode(), file)
    except UnicodeError as error:
        line = data[: getattr(error, "start", 0)].count(b"\n") + 1
        hint = "correct the mapping's `encoding`, or save the file as UTF-8"
        raise refusal("not-text", f"this line is not {encoding} text", Span(file, line), hint) from None
    except (LookupError, ValueError):
        hint = "use a name such as utf-8, cp1252, gbk or shift_jis"
        raise refusal("bad-mapping", f"there is no encoding named {quoted(encoding)}", span, hint) from None
