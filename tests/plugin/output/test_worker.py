"""The worker gives what this process would have given, and never outlives its block."""

import multiprocessing
import os
import time
from functools import partial

import pytest

from cq_reflector import DesignError
from cq_reflector.output import worker
from cq_reflector.output.groups import chosen_outputs
from cq_reflector.output.worker import begin, worker_pool


@pytest.fixture(autouse=True)
def two_cores_and_no_cadquery(monkeypatch):
    monkeypatch.setattr(worker, "usable_cores", lambda: 2)
    monkeypatch.setattr(worker, "require_cadquery", os.getpid)


def test_a_refusal_in_the_worker_is_raised_here_and_leaving_the_block_ends_a_task():
    with worker_pool() as pool:
        assert pool.submit(os.getpid).result() != os.getpid()
        with pytest.raises(DesignError, match=r"^only: "):
            begin(partial(chosen_outputs, "nothing"), pool)()
        begin(partial(time.sleep, 3600), pool)
    assert not multiprocessing.active_children()


def test_the_task_is_done_here_if_the_worker_dies(tmp_path):
    with worker_pool() as pool:
        pool.submit(os._exit, 1)
        for name in ("before it died", "after it died"):
            begin((tmp_path / name).touch, pool)()
            assert (tmp_path / name).exists()


def test_one_core_gets_no_worker(monkeypatch):
    monkeypatch.undo()
    monkeypatch.setenv(worker.CORES_VARIABLE, "1")
    with worker_pool() as pool:
        assert pool is None
