"""`taxidsl example`."""

import re
import shlex
from pathlib import Path
from typing import Annotated

import typer

from taxidsl.apps.cli.common import fail, tell
from taxidsl.files.disk import shipped, write_text

_HOUR = "--from 8:00 --to 9:00"

# What each example is, and what to run next. {} stands for its file.
EXAMPLES = {
    "demo": ("Four stands and a runway, with traffic that has to give way", "plan {} -o plan.json"),
    "regional": ("A regional field with tows, a closure and a runway crossing", "plan {} -o plan.json"),
    "schiphol": ("A schematic Schiphol, with a day of 1,283 flights", f"plan {{}} {_HOUR} -o plan.json"),
    "new-taxiway": ("A study: what the regional field gains by a new taxiway", "compare {} -o study.html"),
    "winter-morning": ("De-icing on two pads, with a holdover limit", "plan {} -o plan.json"),
    "savings": (
        "Scenarios for any airport: what planning and tugs save against today",
        "compare AIRPORT.tx {} -o savings.html",
    ),
    "paper-study": (
        "Scenarios for any airport: the paper's weights",
        "compare AIRPORT.tx {} -o study.html",
    ),
    "taxi-modes": ("Scenarios for any airport: ways of taxiing", "compare AIRPORT.tx {} -o modes.html"),
}


def command(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="The example to copy. Without it, all are listed.")
    ] = None,
    folder: Annotated[Path, typer.Argument(metavar="[FOLDER]", help="Where to put it.")] = Path(),
    force: Annotated[bool, typer.Option("--force", help="Replace files of the same names.")] = False,
) -> None:
    """List the airports and studies that come with taxidsl, or copy one to start from."""
    if name is None:
        for each, (about, _) in EXAMPLES.items():
            print(f"{each:<{max(map(len, EXAMPLES))}}  {about}")
        print("\nCopy one with: taxidsl example NAME [FOLDER]")
        return
    name = name.lower().removesuffix(".tx")
    if name not in EXAMPLES:
        raise typer.BadParameter(f"there is no example {name!r}; choose from {', '.join(EXAMPLES)}")
    copies = {folder / file: text for file, text in _with_includes(f"{name}.tx").items()}
    differing = (path for path in copies if path.exists() and path.read_bytes() != copies[path].encode())
    if (in_the_way := list(differing)) and not force:
        for path in in_the_way:
            tell(f"{path}: error: the file exists, and differs from the example")
        fail("Nothing was copied. Name another folder, or replace with --force.")
    folder.mkdir(parents=True, exist_ok=True)
    for path, text in copies.items():
        write_text(path, text)
        print(f"Wrote {path}")
    print("Next: taxidsl " + EXAMPLES[name][1].format(shlex.quote(str(folder / f"{name}.tx"))))


def _with_includes(file: str) -> dict[str, str]:
    texts = {file: (shipped("airports") / file).read_text(encoding="utf-8")}
    for included in re.findall(r'^include "(.+?)"', texts[file], re.MULTILINE):
        texts |= _with_includes(included)
    return texts
