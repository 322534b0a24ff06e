"""Progress is shown on the standard error stream. A terminal gets a bar, and a log gets a line now and then."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

LOG_INTERVAL = 5.0
"""A log gets a line after this many seconds."""

Report = Callable[[str, float], None]


@contextmanager
def shown_progress() -> Iterator[Report]:
    """Give a function that shows the name of a stage and the fraction of it that is done."""
    if not sys.stderr.isatty():
        yield _logged()
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=4) as bar:
        task = bar.add_task("Starting", total=1)
        # A task that has once reached its total would stop its clock.
        yield lambda stage, fraction: bar.update(task, description=stage, completed=min(fraction, 0.999))


def _logged() -> Report:
    """Give a function that logs progress. A stage that is soon over prints nothing."""
    quiet_since: dict[str, float] = {}

    def report(stage: str, fraction: float) -> None:
        now = time.monotonic()
        if now - quiet_since.setdefault(stage, now) >= LOG_INTERVAL:
            quiet_since[stage] = now
            print(f"{stage}: {fraction:.0%}", file=sys.stderr, flush=True)

    return report
