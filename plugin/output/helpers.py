"""Helper processes, which put the machine's other cores to work.

Open CASCADE holds Python's global lock while it works, so threads would gain nothing. A helper is started in one of
two ways. A fork begins at once and has all the solids, but it is safe only on Linux and outside programs such as
CQ-editor. Elsewhere the helper is a new Python process, which takes only work that needs no CadQuery. It is not
started by `multiprocessing`, because that would run the user's script a second time.

A helper only saves time. If it cannot be started, or fails in any way, its work is done in this process instead. So
errors are raised here, just as they would be without helpers.
"""

import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from enum import Enum, auto
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, Any, TypeVar

from cq_reflector.editor import in_editor
from cq_reflector.errors import DesignWarning, warn
from cq_reflector.solver.errors import DesignError

Result = TypeVar("Result")
Announce = Callable[[str, float], None]
Work = Callable[[Announce], Iterator[Any]]
"""A function that gives its results one after another, and reports its progress to its argument."""

CORES_VARIABLE = "CQ_REFLECTOR_CORES"
MOST_FORKS = 3
"""More would gain nothing: one task, the assembly's sheets, is a third of all the work."""
PROGRESS_STEPS = 20
"""A helper reports each stage this often, so that its reports do not fill the pipe while nobody reads them."""
RARE_COLLECTIONS = 200_000
"""Most objects live until the end, so a helper looks for garbage only after this many new ones."""
GIVING_WAY = 5
"""How much lower a fork's priority is. Its threads must not slow the first process, which the build waits for."""
_TICKET = 2
"""The bytes that hold the number of a task."""

# The new process finds the same modules as this one does, also where a script has changed `sys.path`.
_START = (
    "import pickle, sys; sys.path[:], work = pickle.load(sys.stdin.buffer);"
    f" from {__name__} import serve; serve(pickle.loads(work))"
)


class Start(Enum):
    """How a helper is started, if at all."""

    NONE = auto()
    FORK = auto()
    NEW_PROCESS = auto()


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    limit = os.environ.get(CORES_VARIABLE, "")
    return min(cores, int(limit)) if limit.isdecimal() else cores


def safe_start(is_own_process: bool) -> Start:
    """Choose the quickest way that is safe here. In `is_own_process`, no thread runs but that of our progress bar."""
    if usable_cores() < 2:
        return Start.NONE
    has_windows = in_editor() or any(name.endswith(".QtCore") for name in list(sys.modules))
    if sys.platform == "linux" and not has_windows and (is_own_process or threading.active_count() == 1):
        return Start.FORK
    # In a frozen or embedding program, `sys.executable` is that program and not Python.
    is_python = Path(sys.executable or "").name.lower().startswith("python") and not getattr(sys, "frozen", False)
    return Start.NEW_PROCESS if is_python else Start.NONE


@contextmanager
def in_helper(work: Work, start: Start, announce: Announce) -> Iterator[Iterator[Any]]:
    """Begin the work in a helper, and give an iterator over its results. Leaving the block ends the helper.

    `announce` is called in this process, while it waits for a result. The helper's design warnings are raised here.
    """
    with ExitStack() as stack:
        answers = None
        if start != Start.NONE:
            with suppress(OSError):
                answers = stack.enter_context(_forked(work) if start == Start.FORK else _spawned(work))
        yield _results(answers, work, announce)


def share_out(tasks: Sequence[Callable[[], Result]], start: Start, on_begin: Callable[[int], None]) -> list[Result]:
    """Do the tasks, with forks if those are safe, and return their results in order. Put the longest tasks first.

    Each process takes the next task that is free. `on_begin` gets the number of each one that this process takes.
    """
    done: dict[int, Result] = {}
    with ExitStack() as stack:
        if start == Start.FORK and len(tasks) > 1:
            tickets = stack.enter_context(_tickets(len(tasks)))
            count = min(usable_cores() - 1, MOST_FORKS, len(tasks) - 1)
            forks = [
                stack.enter_context(in_helper(partial(_take_tasks, tasks, tickets, os.getpid()), start, _ignore))
                for _ in range(count)
            ]
            for number in _taken(tickets):
                on_begin(number)
                done[number] = tasks[number]()
            for fork in forks:
                done |= next(fork)
    for number, task in enumerate(tasks):
        if number not in done:
            on_begin(number)
            done[number] = task()
    return [done[number] for number in range(len(tasks))]


def serve(work: Work, answers: IO[bytes] | None = None) -> None:
    """Do the work and send all that it gives. This is the whole life of a helper."""
    if answers is None:
        # Whatever a library prints must not get in among the answers.
        answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    gc.set_threshold(RARE_COLLECTIONS)
    reported, lock = set(), threading.Lock()

    def send(kind: str, content: object) -> None:
        with lock:
            answers.write(pickle.dumps((kind, content), pickle.HIGHEST_PROTOCOL))
            answers.flush()

    def announce(stage: str, fraction: float) -> None:
        if (step := (stage, int(fraction * PROGRESS_STEPS))) not in reported:
            reported.add(step)
            send("progress", (stage, fraction))

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DesignWarning)
        try:
            for result in work(announce):
                send("warnings", [str(each.message) for each in caught if issubclass(each.category, DesignWarning)])
                caught.clear()
                send("result", result)
        except DesignError as refusal:
            send("refusal", refusal)


def _results(answers: IO[bytes] | None, work: Work, announce: Announce) -> Iterator[Any]:
    given = 0
    while answers:
        try:
            kind, content = pickle.load(answers)
        except (EOFError, OSError, pickle.UnpicklingError):
            break
        if kind == "progress":
            announce(*content)
        elif kind == "warnings":
            warn(content)
        elif kind == "refusal":
            raise content
        else:
            given += 1
            yield content
    yield from islice(work(announce), given, None)


@contextmanager
def _forked(work: Work) -> Iterator[IO[bytes]]:
    reading, writing = os.pipe()
    with os.fdopen(reading, "rb") as answers:
        with os.fdopen(writing, "wb") as pipe, warnings.catch_warnings():
            # Newer Pythons warn of a fork beside any thread, even an idle one of the linear algebra library.
            warnings.simplefilter("ignore", DeprecationWarning)
            if (child := os.fork()) == 0:
                try:
                    os.close(reading)
                    os.nice(GIVING_WAY)
                    serve(work, pipe)
                finally:
                    # The child must never return into its parent's code, nor run its parent's clean-up.
                    os._exit(0)
        try:
            yield answers
        finally:
            with suppress(OSError):
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)


@contextmanager
def _spawned(work: Work) -> Iterator[IO[bytes]]:
    request = pickle.dumps(([os.fspath(entry) for entry in sys.path], pickle.dumps(work)))
    with subprocess.Popen(
        [sys.executable, "-P", "-c", _START],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    ) as process:
        try:
            assert process.stdin and process.stdout
            with process.stdin:
                process.stdin.write(request)
            yield process.stdout
        finally:
            process.kill()


@contextmanager
def _tickets(count: int) -> Iterator[int]:
    """Give a pipe that holds the numbers of the tasks. Each number can be read by one process only."""
    reading, writing = os.pipe()
    os.write(writing, b"".join(number.to_bytes(_TICKET) for number in range(count)))
    os.close(writing)
    try:
        yield reading
    finally:
        os.close(reading)


def _taken(tickets: int) -> Iterator[int]:
    while ticket := os.read(tickets, _TICKET):
        yield int.from_bytes(ticket)


def _take_tasks(
    tasks: Sequence[Callable[[], Result]], tickets: int, parent: int, announce: Announce
) -> Iterator[dict[int, Result]]:
    """Give all the results at once: the parent is too busy to read them earlier. Stop if the parent was killed.

    If a fork fails, this runs in the parent, and gives nothing.
    """
    yield {number: tasks[number]() for number in _taken(tickets) if os.getppid() == parent}


def _ignore(stage: str, fraction: float) -> None:
    """A task reports no progress of its own."""
