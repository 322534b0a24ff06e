"""The command's second process, which draws the sheets while the first one writes the other files.

Open CASCADE holds Python's global lock while it works, so a thread would gain nothing. The worker only saves time: if
it cannot be started, fails or dies, its task is done in the first process.
"""

import gc
import multiprocessing
import os
import pickle
import signal
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection

from cq_reflector.errors import DesignWarning, require_cadquery

CORES_VARIABLE = "CQ_REFLECTOR_CORES"


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    limit = os.environ.get(CORES_VARIABLE, "")
    return min(cores, int(limit)) if limit.isdecimal() else cores


class Worker:
    """A process that does tasks one by one.

    `ProcessPoolExecutor` is not used, because it signals by empty messages, on which it hangs under Wine.
    """

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, other_end = context.Pipe()
        self._process = context.Process(
            target=_serve, args=(other_end, require_cadquery, gc.get_threshold()), daemon=True
        )
        with other_end:
            self._process.start()
        self._courier = ThreadPoolExecutor(1)

    def submit(self, task: Callable[[], object]) -> Future[bool]:
        """Hand a task over without waiting. The result says whether it was done."""
        return self._courier.submit(self._deliver, pickle.dumps(task))

    def _deliver(self, task: bytes) -> bool:
        try:
            self._pipe.send_bytes(task)
            return bool(self._pipe.recv())
        except (EOFError, OSError):
            return False

    def end(self) -> None:
        self._process.kill()
        self._process.join()
        self._courier.shutdown()
        self._pipe.close()


@contextmanager
def second_process() -> Iterator[Worker | None]:
    """Give a worker that is loading CadQuery, or None. Leaving the block ends it at once."""
    worker = None
    try:
        with suppress(OSError):
            worker = Worker() if usable_cores() > 1 else None
        yield worker
    finally:
        if worker:
            worker.end()


def begin(task: Callable[[], object], worker: Worker | None) -> Callable[[], None]:
    """Give the task to the worker, if there is one. Return a call that finishes the task, and raises its errors."""
    is_done = worker.submit(task) if worker else None

    def finish() -> None:
        if is_done is None or not is_done.result():
            task()

    return finish


def _serve(pipe: Connection, load: Callable[[], object], garbage: tuple[int, ...]) -> None:
    """Do tasks until one fails. Ctrl-C, the design's warnings and all errors are left to the first process."""
    gc.set_threshold(*garbage)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.simplefilter("ignore", DesignWarning)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(Exception), pipe:
        load()
        while True:
            pipe.recv()()
            pipe.send(True)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
