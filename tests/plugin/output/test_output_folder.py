"""A build changes the output folder all at once, and touches only its own files."""

import errno
import json
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from cq_reflector import DesignError, DesignWarning
from cq_reflector.output.folder import MANIFEST, staged

FIRST = {"design.toml": "1", "step/a.step": "1", "stl/a.stl": "1"}
SECOND = {"design.toml": "2", "step/b.step": "2", "flat/b.dxf": "2"}


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def build(folder, files, still_holds=lambda name: False):
    with staged(folder) as stage:
        write(stage.files, files)
        return stage.publish(still_holds)


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != MANIFEST)
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


@pytest.fixture
def out(tmp_path):
    folder = tmp_path / "мої файли [1]" / "out"
    assert build(folder, FIRST) == [folder / name for name in FIRST]
    return folder


def test_a_rebuild_removes_its_stale_files_and_no_others(out):
    others = {"notes.txt": "mine", "step/bracket.step": "mine", "photos/a.stl": "mine"}
    write(out, others)
    build(out, SECOND)
    assert contents(out) == SECOND | others
    assert {path.name for path in out.iterdir()} == {MANIFEST, "design.toml", "step", "flat", "notes.txt", "photos"}


def test_files_that_still_hold_stay_the_builds_own(out):
    build(out, SECOND, lambda name: name.startswith("stl/"))
    assert contents(out) == SECOND | {"stl/a.stl": "1"}
    build(out, SECOND)
    assert contents(out) == SECOND


def test_a_file_of_the_users_is_not_replaced(out):
    write(out, {"flat/b.dxf": "mine"})
    with pytest.raises(DesignError, match=r"b\.dxf: a build would replace this, but did not write it"):
        build(out, SECOND)
    assert contents(out) == FIRST | {"flat/b.dxf": "mine"}


def test_a_file_of_the_users_stays_theirs_if_a_build_would_write_the_same(out):
    mine = {"inputs/logo.dxf": "mine"}
    write(out, mine)
    for _ in range(2):
        build(out, FIRST | mine)
    with staged(out) as stage:
        write(stage.files, mine)
        assert stage.is_unchanged("inputs/logo.dxf")
    with pytest.raises(DesignError, match="did not write it"):
        build(out, {"inputs/logo.dxf": "another logo"})
    build(out, SECOND)
    assert contents(out) == SECOND | mine


def test_an_edit_stays_the_users_if_a_build_would_write_the_same(out):
    write(out, {"step/a.step": "edit"})
    build(out, FIRST | {"step/a.step": "edit"})
    with pytest.warns(DesignWarning, match="left in place"):
        build(out, SECOND)
    assert contents(out) == SECOND | {"step/a.step": "edit"}


@contextmanager
def held_open(path, monkeypatch):
    """Hold a file as Excel does. Only Windows keeps an open file from being moved, so elsewhere that is imitated."""

    def refusing(move):
        def call(source, target):
            if source == path:
                error = PermissionError(errno.EACCES, "The file is being used by another process", str(source))
                error.winerror = 32
                raise error
            return move(source, target)

        return call

    for name in ("rename", "replace") if sys.platform != "win32" else ():
        monkeypatch.setattr(Path, name, refusing(getattr(Path, name)))
    with path.open("rb"):
        yield


def test_a_file_that_is_held_open_is_named_at_the_start_and_matters_only_if_it_changes(out, monkeypatch, caplog):
    changed = FIRST | {"design.toml": "2"}
    with held_open(out / "stl" / "a.stl", monkeypatch):
        with staged(out):
            assert len(caplog.messages) == 1 and "a.stl is open in another program" in caplog.messages[0]
        build(out, changed)
        with pytest.raises(DesignError, match=r"a\.stl: another program holds it open"):
            build(out, FIRST | {"stl/a.stl": "2"})
    assert contents(out) == changed


def test_edits_to_an_output_are_never_lost(out):
    write(out, {"design.toml": "edit", "step/a.step": "edit"})
    with pytest.warns(DesignWarning, match="edited") as warned:
        build(out, SECOND)
    assert len(warned) == 2
    write(out, {"design.toml": "again"})
    with pytest.warns(DesignWarning, match=r"design-2\.toml"):
        build(out, SECOND)
    assert contents(out) == SECOND | {
        "step/a.step": "edit",
        "edited/design.toml": "edit",
        "edited/design-2.toml": "again",
    }


def test_a_failed_build_leaves_no_trace(out, tmp_path):
    for folder in (out, tmp_path / "new" / "out"):
        with pytest.raises(ZeroDivisionError), staged(folder) as stage:
            write(stage.files, SECOND)
            raise ZeroDivisionError
    assert contents(out) == FIRST
    assert not (tmp_path / "new").exists()


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), PermissionError(13, "Permission denied")])
@pytest.mark.parametrize("step", range(6))
def test_a_failure_between_two_renames_is_undone(out, monkeypatch, failure, step):
    rename, calls = Path.rename, iter(range(99))

    def failing(source, target):
        if next(calls) == step:
            raise failure
        return rename(source, target)

    manifest = (out / MANIFEST).read_text()
    monkeypatch.setattr(Path, "rename", failing)
    with pytest.raises((KeyboardInterrupt, DesignError)):
        build(out, SECOND)
    assert contents(out) == FIRST
    assert (out / MANIFEST).read_text() == manifest


KILLED = """
import os, pathlib, sys
from cq_reflector.output.folder import staged
rename, calls = pathlib.Path.rename, iter(range(99))
pathlib.Path.rename = lambda *paths: os._exit(9) if next(calls) == int(sys.argv[2]) else rename(*paths)
with staged(pathlib.Path(sys.argv[1])) as stage:
    for name in ("design.toml", "killed.csv"):
        (stage.files / name).write_text("killed")
    stage.publish(lambda name: False)
"""


@pytest.mark.parametrize("step", [0, 2, 4])
def test_the_next_build_clears_up_after_a_killed_one(out, step):
    assert subprocess.run([sys.executable, "-c", KILLED, out, str(step)]).returncode == 9
    build(out, SECOND)
    assert contents(out) == SECOND


def test_of_two_builds_at_once_the_slower_is_refused(out):
    with pytest.raises(DesignError, match="another build wrote here"), staged(out) as slower:
        build(out, SECOND)
        write(slower.files, {"design.toml": "3"})
        slower.publish(lambda name: False)
    assert contents(out) == SECOND


def test_a_build_whose_files_another_one_removed_names_that_cause(out):
    with pytest.raises(DesignError, match="another build wrote here"), staged(out) as slower:
        build(out, SECOND)
        (slower.files / "design.toml").write_text("3")
    assert contents(out) == SECOND


def test_only_its_own_errors_are_blamed_on_the_folder(out, tmp_path):
    def log(text):
        raise OSError(errno.ENOSPC, "The log's disk is full")

    with pytest.raises(OSError, match="log's disk"), staged(out) as stage:
        stage.guarded(log)("Solving")
    with pytest.raises(FileNotFoundError, match=r"font\.ttf"), staged(out):
        (tmp_path / "font.ttf").read_bytes()
    with pytest.raises(BrokenPipeError), staged(out):
        raise BrokenPipeError(errno.EPIPE, "Broken pipe")
    with pytest.raises(DesignError, match=r"No space.*Make room"), staged(out):
        raise OSError(errno.ENOSPC, "No space left on device")
    with pytest.raises(DesignError, match="cannot be written here"), staged(out) as stage:
        stage.files.write_text("This is a folder.")
    assert contents(out) == FIRST


def test_a_manifest_owns_nothing_outside_its_folder(out):
    manifest = json.loads((out / MANIFEST).read_text())
    write(out.parent, {"beside.txt": "1"})
    digests = manifest["files"]["design.toml"]
    manifest["files"] |= {"../beside.txt": digests, str(out.parent / "beside.txt"): digests}
    (out / MANIFEST).write_text(json.dumps(manifest))
    build(out, SECOND)
    assert (out.parent / "beside.txt").exists()


@pytest.mark.parametrize("name", ["design.toml", "design.toml/out"])
def test_a_file_in_place_of_the_folder_gets_a_plain_message(out, name):
    with pytest.raises(DesignError, match="the output cannot be written here"):
        build(out / name, SECOND)


def test_an_unwritable_folder_gets_a_plain_message(out, monkeypatch):
    def denied(path, mode):
        raise PermissionError(13, "Permission denied")

    # File modes do not stop root, so the refusal is put in the system call.
    monkeypatch.setattr(os, "mkdir", denied)
    with pytest.raises(DesignError, match=r"cannot be written here \(Permission denied\)"):
        build(out, SECOND)
    assert contents(out) == FIRST
