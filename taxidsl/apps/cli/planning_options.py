"""The options and checks that `plan` and `live` share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from taxidsl.apps.cli.common import LATE, WRONG_INPUT, is_one_of, tell, time_of_day
from taxidsl.domain.plan import Plan
from taxidsl.domain.settings import Search
from taxidsl.domain.text import visible

if TYPE_CHECKING:
    from taxidsl.verification import Verdict


_MOST_CAUTIONS = 2
_KEEP = "Keep the flights whose ready or exit time is {}."
From = Annotated[
    float | None,
    typer.Option("--from", metavar="TIME", parser=time_of_day, help=_KEEP.format("TIME or later")),
]
To = Annotated[
    float | None, typer.Option("--to", metavar="TIME", parser=time_of_day, help=_KEEP.format("before TIME"))
]
SearchOption = Annotated[
    Search | None,
    typer.Option(
        "--search",
        help="How each window is solved; practice taxis as airports do today. Default: the file's, or local.",
    ),
]
NoHolding = Annotated[
    bool, typer.Option("--no-holding", help="Never stop at a node: the paper's Degraded Mode.")
]


def check_period(start: float | None, end: float | None) -> None:
    if start is not None and end is not None and end <= start:
        raise typer.BadParameter("--to must be later than --from")


def check_writable(output: Path | None, *inputs: Path | None) -> None:
    """Raises before any work is done if the output is an input, a folder, or in no folder."""
    if output is None or str(output) == "-":
        return
    if is_one_of(output, *inputs):
        raise typer.BadParameter(f"{output} is an input, and would be overwritten")
    if output.is_dir():
        raise IsADirectoryError(0, "this is a folder, not a file", str(output))
    if not output.parent.is_dir():
        raise FileNotFoundError(0, f"there is no folder {output.parent}", str(output))


def exit_status(verdict: "Verdict", plan: Plan) -> int:
    """Prints any breaches and the first cautions, and returns the command's exit status."""
    if not verdict.ok:
        tell(str(verdict))
        return WRONG_INPUT
    for caution in verdict.cautions[:_MOST_CAUTIONS]:
        tell(visible(f"caution: {caution}"))
    if more := len(verdict.cautions[_MOST_CAUTIONS:]):
        tell(f"caution: `taxidsl verify` lists {more:,} more of these")
    return LATE if plan.late else 0
