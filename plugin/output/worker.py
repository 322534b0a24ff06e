"""The command's second process, which draws the sheets while the first one writes the other files.

Open CASCADE holds Python's global lock while it works, so a thread would gain nothing. The worker only saves time: if
it cannot be started, or dies, its task is done in the first process.
"""

import multiprocessing
import os
import signal
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager, suppress

from cq_reflector.errors import DesignWarning, require_cadquery

CORES_VARIABLE = "CQ_REFLECTOR_CORES"


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    limit = os.environ.get(CORES_VARIABLE, "")
    return min(cores, int(limit)) if limit.isdecimal() else cores


@contextmanager
def worker_pool() -> Iterator[ProcessPoolExecutor | None]:
    """Give a pool of one process that is loading CadQuery, or None. Leaving the block ends the process at once."""
    pool = None
    try:
        with suppress(OSError, NotImplementedError):
            if usable_cores() > 1:
                pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _prepare)
                pool.submit(require_cadquery)
        yield pool
    finally:
        if pool:
            for process in multiprocessing.active_children():
                process.kill()
            pool.shutdown()


def begin(task: Callable[[], None], pool: ProcessPoolExecutor | None) -> Callable[[], None]:
    """Give the task to the pool, if there is one. Return a call that finishes the task, and raises its errors."""
    try:
        future = pool.submit(task) if pool else None
    except (BrokenExecutor, OSError):
        future = None

    def finish() -> None:
        if future is None or isinstance(future.exception(), BrokenExecutor):
            task()
        else:
            future.result()

    return finish


def _prepare() -> None:
    """Leave Ctrl-C and the design's warnings to the first process, and never outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.simplefilter("ignore", DesignWarning)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
