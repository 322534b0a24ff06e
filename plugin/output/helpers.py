"""Helper processes, which do the work that needs no CadQuery on the machine's other cores.

Open CASCADE holds Python's global lock while it works, so threads would gain nothing. `multiprocessing` will not do
either: a fork is unsafe inside CQ-editor, and its other ways of starting run the user's script again. So a helper is a
plain Python process, which reads pickled calls from one pipe and writes the results to another.

A helper only saves time. If it cannot be started, or fails in any way, its call is made in this process instead. Errors
are therefore raised here, just as they would be without helpers.
"""

import os
import pickle
import subprocess
import sys
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from queue import SimpleQueue
from typing import Any, Generic, Self, TypeVar

from cq_reflector.errors import DesignWarning, warn
from cq_reflector.solver.errors import DesignError

Result = TypeVar("Result")
Progress = Callable[[str, float], None]

MOST_HELPERS = 2
"""More would only wait for the main process, which makes the solids and their views."""
CORES_VARIABLE = "CQ_REFLECTOR_CORES"
POLL_INTERVAL = 0.1
"""How often a waiting call passes on the helper's progress, in seconds."""

# The helper finds the same modules as this process does, also where a script has changed `sys.path`.
_START = f"import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); from {__name__} import serve; serve()"


@dataclass
class Job(Generic[Result]):
    """A call that a helper may be making. Without a `future`, it is made here when its result is first needed."""

    call: Callable[..., Result]
    progress: Progress | None
    future: "Future[tuple[Result, list[str]]] | None" = None
    latest: list[tuple[str, float]] = field(default_factory=list)

    def result(self) -> Result:
        """Wait for the call. The user's callback runs in this thread only, and design warnings are raised again."""
        while self.future and not wait([self.future], POLL_INTERVAL).done:
            if self.progress and self.latest:
                self.progress(*self.latest[-1])
        if self.future is None or self.future.exception():
            return self.call(progress=self.progress) if self.progress else self.call()
        result, messages = self.future.result()
        warn(messages)
        if isinstance(result, DesignError):
            raise result
        return result


class Helpers:
    """Up to `count` helper processes, each started when it is first needed. Leaving the `with` block ends them all."""

    def __init__(self, count: int) -> None:
        self._threads = ThreadPoolExecutor(count) if count else None
        self._idle: SimpleQueue[subprocess.Popen[bytes] | None] = SimpleQueue()
        self._processes: list[subprocess.Popen[bytes]] = []
        self.count = count
        self._unfinished: list[Future[Any]] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        for future in self._unfinished:
            future.cancel()
        for process in self._processes:
            process.kill()
        if self._threads:
            self._threads.shutdown()
        for process in self._processes:
            with suppress(OSError), process:
                pass

    def start(
        self, function: Callable[..., Result], *arguments: object, progress: Progress | None = None
    ) -> Job[Result]:
        """Begin `function(*arguments)`. If `progress` is given, the function gets it as a keyword."""
        job = Job(partial(function, *arguments), progress)
        if self._threads:
            self._unfinished = [future for future in self._unfinished if not future.done()]
            if len(self._unfinished) >= len(self._processes) and len(self._processes) < self.count:
                self._idle.put(self._new_process())
            request = pickle.dumps((job.call, progress is not None), pickle.HIGHEST_PROTOCOL)
            job.future = self._threads.submit(self._ask, request, job.latest)
            self._unfinished.append(job.future)
        return job

    def finish(self, jobs: Sequence[Job[Any]], progress: Callable[[float], None]) -> None:
        """Wait for all the jobs. The helpers work from the first one on, and this process from the last one back."""
        for done, job in enumerate(reversed(jobs)):
            progress(done / len(jobs))
            if job.future and job.future.cancel():
                job.future = None
            job.result()

    def _new_process(self) -> "subprocess.Popen[bytes] | None":
        try:
            process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                # The helper does no large linear algebra, and idle threads of that library would spin.
                env={"OPENBLAS_NUM_THREADS": "1"} | dict(os.environ),
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
            self._processes.append(process)
            assert process.stdin
            process.stdin.write(pickle.dumps([os.fspath(entry) for entry in sys.path]))
            process.stdin.flush()
        except OSError:
            return None
        return process

    def _ask(self, request: bytes, latest: list[tuple[str, float]]) -> tuple[Any, list[str]]:
        """Send a call to an idle helper and wait for its answer. This runs in a thread."""
        process = self._idle.get()
        try:
            if process is None or process.stdin is None or process.stdout is None:
                raise ChildProcessError("The helper could not be started")
            process.stdin.write(request)
            process.stdin.flush()
            while (answer := pickle.load(process.stdout))[0] == "progress":
                latest[:] = [answer[1]]
        except BaseException:
            self._idle.put(None)
            raise
        self._idle.put(process)
        if answer[0] == "failed":
            raise ChildProcessError("The call failed in the helper")
        return pickle.loads(answer[1]), answer[2]


def spare_cores() -> int:
    """How many helpers this machine has room for. A frozen program, such as a bundled editor, can start none."""
    if getattr(sys, "frozen", False) or not Path(sys.executable or "").name.lower().startswith("python"):
        return 0
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if (limit := os.environ.get(CORES_VARIABLE, "")).isdecimal():
        cores = min(cores, int(limit))
    return max(0, min(cores - 1, MOST_HELPERS))


def serve() -> None:
    """Answer calls until the main process closes the pipe. This is the whole life of a helper."""
    import gc

    # Whatever a library prints must not get in among the answers.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    gc.set_threshold(200_000)

    def send(*answer: object) -> None:
        answers.write(pickle.dumps(answer))
        answers.flush()

    while True:
        call, has_progress = pickle.load(sys.stdin.buffer)
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", DesignWarning)
                result = call(progress=lambda *state: send("progress", state)) if has_progress else call()
            messages = [str(each.message) for each in caught if issubclass(each.category, DesignWarning)]
            send("done", pickle.dumps(result, pickle.HIGHEST_PROTOCOL), messages)
        except DesignError as refusal:
            send("done", pickle.dumps(refusal), [])
        except Exception:
            send("failed")
