"""The worker gives what this process would have given, and never outlives its block."""

import multiprocessing
import os
import time
from functools import partial
from pathlib import Path

import pytest

from cq_reflector import DesignError
from cq_reflector.output import worker
from cq_reflector.output.groups import chosen_outputs
from cq_reflector.output.worker import begin, second_process


@pytest.fixture(autouse=True)
def two_cores_and_no_cadquery(monkeypatch):
    monkeypatch.setattr(worker, "usable_cores", lambda: 2)
    monkeypatch.setattr(worker, "require_cadquery", os.getpid)


def test_a_large_task_is_done_in_the_worker_and_leaving_the_block_ends_a_task(tmp_path):
    with second_process() as other:
        begin(partial(Path.write_bytes, tmp_path / "large", bytes(5_000_000)), other)()
        begin(partial(exec, f"import os; open({str(tmp_path / 'id')!r}, 'w').write(str(os.getpid()))"), other)()
        begin(partial(time.sleep, 3600), other)
    assert (tmp_path / "large").stat().st_size == 5_000_000 and int((tmp_path / "id").read_text()) != os.getpid()
    assert not multiprocessing.active_children()


def test_a_refusal_in_the_worker_is_raised_here():
    with second_process() as other, pytest.raises(DesignError, match=r"^only: "):
        begin(partial(chosen_outputs, "nothing"), other)()


def test_the_task_is_done_here_if_the_worker_dies(tmp_path):
    with second_process() as other:
        other.submit(partial(os._exit, 1))
        for name in ("before it died", "after it died"):
            begin((tmp_path / name).touch, other)()
            assert (tmp_path / name).exists()


def test_one_core_gets_no_worker(monkeypatch):
    monkeypatch.undo()
    monkeypatch.setenv(worker.CORES_VARIABLE, "1")
    with second_process() as other:
        assert other is None
