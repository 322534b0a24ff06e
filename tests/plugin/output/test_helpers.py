"""Helpers give what this process would have given, and never outlive their block."""

import os
import sys
import warnings
from functools import partial
from pathlib import Path

import pytest

from cq_reflector import DesignError, DesignWarning
from cq_reflector.output import helpers
from cq_reflector.output.helpers import Start, in_helper, safe_start, share_out
from support.helper_work import dying, endless, refusing, talking

CAN_FORK = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux forks")
STARTS = pytest.mark.parametrize("start", [pytest.param(Start.FORK, marks=CAN_FORK), Start.NEW_PROCESS])


@STARTS
def test_results_progress_and_warnings_come_back_from_another_process(start):
    heard = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        with in_helper(talking, start, lambda *state: heard.append(state)) as results:
            process, text = next(results), next(results)
    assert process != os.getpid() and text == "x" * 300_000
    assert heard == [("Working", 0.5)]
    assert [(each.category, str(each.message)) for each in caught] == [(DesignWarning, "Mind this.")]


@STARTS
def test_a_refusal_is_raised_here(start):
    with in_helper(refusing, start, print) as results, pytest.raises(DesignError, match="key: cause"):
        next(results)


@STARTS
def test_the_rest_of_the_work_is_done_here_if_the_helper_dies(start):
    with in_helper(partial(dying, os.getpid()), start, print) as results:
        assert list(results) == ["first, in the helper", "second, here"]


def test_the_work_is_done_here_if_python_cannot_be_started(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "python"))
    with in_helper(partial(dying, os.getpid()), Start.NEW_PROCESS, print) as results:
        assert list(results) == ["first, here", "second, here"]


@CAN_FORK
@STARTS
def test_leaving_the_block_ends_the_helper(start):
    with in_helper(endless, start, print) as results:
        process = next(results)
    assert not Path(f"/proc/{process}").exists()


@CAN_FORK
def test_shared_tasks_come_back_in_order_and_one_that_fails_in_a_fork_is_done_here(monkeypatch):
    monkeypatch.setattr(helpers, "usable_cores", lambda: 2)
    here = os.getpid()

    def task(number, fails):
        """This process waits in its first task until the fork has begun one."""
        if os.getpid() != here:
            os.write(writing, b".")
            assert not fails
        elif not waited:
            waited.append(os.read(reading, 100))
        return number, os.getpid()

    for fails in (False, True):
        waited, (reading, writing) = [], os.pipe()
        numbers, processes = zip(*share_out([partial(task, n, fails) for n in range(6)], Start.FORK, id), strict=True)
        assert numbers == tuple(range(6))
        assert (set(processes) == {here}) == fails
        os.close(reading)
        os.close(writing)


def test_no_fork_is_made_where_it_is_unsafe(monkeypatch):
    monkeypatch.setattr(helpers, "usable_cores", lambda: 2)
    monkeypatch.setattr(sys, "platform", "linux")
    assert safe_start(is_own_process=True) == Start.FORK
    with monkeypatch.context() as editor:
        editor.setitem(sys.modules, "cq_editor", sys)
        assert safe_start(is_own_process=True) == Start.NEW_PROCESS
    with monkeypatch.context() as threads:
        threads.setattr(helpers.threading, "active_count", lambda: 2)
        assert safe_start(is_own_process=False) == Start.NEW_PROCESS
    monkeypatch.setattr(sys, "platform", "win32")
    assert safe_start(is_own_process=True) == Start.NEW_PROCESS
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    assert safe_start(is_own_process=True) == Start.NONE


def test_the_user_can_keep_a_build_to_one_core(monkeypatch):
    monkeypatch.setenv("CQ_REFLECTOR_CORES", "1")
    assert safe_start(is_own_process=True) == Start.NONE
