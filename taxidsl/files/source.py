"""Reads and decodes users' text files."""

import codecs
import re
import stat
from pathlib import Path

from taxidsl.domain import limits
from taxidsl.domain.diagnostic import Diagnostic, InputError, Span
from taxidsl.files.watching import note_reading

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950"]


def read_text(path: Path, at: Span | None = None, limit: int = limits.FILE_BYTES) -> str:
    """Returns the text of a file in any usual encoding, with `\\n` for each line end.

    Raises `InputError`, located `at` the place that names the file, or else at the top of the file.
    """
    return decode(read_bytes(path, at, limit), str(path))


def read_bytes(path: Path, at: Span | None = None, limit: int = limits.FILE_BYTES) -> bytes:
    """Returns a file's bytes. Raises `InputError` if it cannot be read, or is larger than `limit`.

    A file that another names `at` some place must be a regular one, since a pipe might never end.
    """

    def refusal(code: str, message: str, hint: str = "") -> InputError:
        return InputError([Diagnostic(code, message, at or Span(str(path)), hint)])

    note_reading(path)
    try:
        status = path.stat()
        mode = status.st_mode
        if not (stat.S_ISREG(mode) or (at is None and stat.S_ISFIFO(mode))):
            what = "a folder" if stat.S_ISDIR(mode) else "a pipe or a device"
            raise refusal("unreadable-file", f"{path} is {what}, not a file")
        with path.open("rb") as file:
            data = file.read(limit + 1) if status.st_size <= limit else b""
    except FileNotFoundError:
        hint = "the path is relative to the file that names it" if at else ""
        raise refusal("missing-file", f"there is no file {path}", hint) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise refusal("unreadable-file", f"cannot read {path}: {reason}") from None
    if max(len(data), status.st_size) > limit:
        raise refusal("too-large", f"{path} is larger than the limit of {limit // 2**20} MB")
    return data


def decode(data: bytes, name: str) -> str:
    """Returns the text of these bytes, with `\\n` for each line end. `name` is the file's, for messages."""
    encoding = encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        message = f"the file is {encoding.removesuffix('-sig').upper()} text, but is damaged here"
        raise InputError([Diagnostic("not-text", message, Span(name, line), "save it as UTF-8")]) from None
    if "\0" in text:
        raise InputError([Diagnostic("not-text", "this is not a text file", Span(name))])
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def encode_like(original: bytes, text: str) -> bytes:
    """Returns `text` in the encoding and line ends of `original`, so a misjudged code page loses nothing."""
    encoding = encoding_of(original)
    if "\r\n" in original.decode(encoding):
        text = text.replace("\n", "\r\n")
    try:
        return text.encode(encoding)
    except UnicodeEncodeError:
        return text.encode()


def encoding_of(data: bytes) -> str:
    """Returns the encoding that a byte-order mark names, or else UTF-16, UTF-8 or a code page that fits."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    for encoding, high, low in (("utf-16-le", head[1::2], head[::2]), ("utf-16-be", head[::2], head[1::2])):
        if high.count(0) > len(high) / 2 and low.count(0) <= len(low) / 20:
            return encoding
    return "utf-8" if _fits(data, "utf-8") or _mostly_utf8(data) else _code_page(data)


def _mostly_utf8(data: bytes) -> bool:
    """Returns whether the bytes are damaged UTF-8, whose accents a code page would garble."""
    text = data[: 2**20].decode("utf-8", "replace")
    return len(re.findall(r"[^\x00-\x7f\ufffd]", text)) >= max(1, text.count("\ufffd"))


def _code_page(data: bytes) -> str:
    # A guess from a few accented letters is often wrong, so only whole words of another script get one.
    high = len(re.findall(rb"[\xa1-\xff]", data[: 2**20]))
    words = re.findall(rb"[\xa1-\xff]{3,}", data[: 2**20])
    if 2 * sum(map(len, words)) > high:
        from charset_normalizer import from_bytes

        lines = [line for line in data[: 2**20].splitlines() if not line.isascii()]
        best = from_bytes(b"\n".join(lines[:500]), cp_isolation=_OTHER_SCRIPTS).best()
        if best is not None and _fits(data, best.encoding):
            return best.encoding
    return next(page for page in ("cp1252", "cp1250", "latin-1") if _fits(data, page))


def _fits(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
