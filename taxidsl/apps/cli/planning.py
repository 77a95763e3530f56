"""What `plan` and `simulate` share: a progress bar, and verifying, writing and summing up the result."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import typer

from taxidsl.apps.cli.common import deliver, exit_status, is_standard_output, tell
from taxidsl.apps.cli.inputs import made_from
from taxidsl.domain.clock import clock
from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario


def hand_over(plan: Plan, scenario: Scenario, flights: Path | None, output: Path | None) -> int:
    """Verifies and writes the plan, prints its summary, and returns the exit status.

    A plan with a breach that no incident excuses is not written, and ends the command.
    """
    from taxidsl.outputs.formats.plan_file import dumps
    from taxidsl.outputs.summary import summary
    from taxidsl.verification import operational_caution, verify

    plan = made_from(plan, scenario, flights)
    verdict = verify(scenario, plan)
    status = exit_status(verdict, plan)
    if verdict.unexcused:
        what = "plan" if plan.flown is None else "flown day"
        tell(f"error: the {what} breaks a rule, so it was not written. Please report this fault in taxidsl.")
        raise typer.Exit(status)
    if output is not None:
        deliver(output, dumps(plan))
    stream = sys.stderr if is_standard_output(output) else sys.stdout
    print(summary(plan, scenario), file=stream)
    if caution := operational_caution(verdict):
        heading = "Caution" if scenario.operational else "Under the paper's rules"
        print(f"\n{heading}: {caution}", file=stream)
    return status


@contextmanager
def progress_bar(doing: str, flights: int) -> Iterator[Callable[[float, int], None]]:
    """Yields a function that shows, on a terminal, the time of day reached and the number of flights done."""
    if not sys.stderr.isatty():
        yield lambda now, done: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    columns = (
        TextColumn("{task.description}"),
        BarColumn(),
        MofNCompleteColumn(),
        "flights",
        TimeElapsedColumn(),
    )
    drawn = 0.0
    with Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False, auto_refresh=False
    ) as bar:
        task = bar.add_task(doing, total=flights)

        def show(now: float, done: int) -> None:
            """Redraws the bar. A thread of the bar's own would keep the planner from forking."""
            nonlocal drawn
            bar.update(task, completed=done, description=f"{doing} {clock(now)}")
            if time.monotonic() - drawn > 0.1:
                bar.refresh()
                drawn = time.monotonic()

        yield show
