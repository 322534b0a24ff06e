"""The output folder, which a build changes all at once or not at all.

Files are written to a hidden folder inside it and then renamed into place. A manifest lists the files that builds have
written, with their digests, so a later build knows its own from the user's, and which of its own were edited since.
A file that already holds what a build would write is not touched, and stays whose it was.
"""

import errno
import hashlib
import json
import logging
import os
import secrets
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path, PurePosixPath
from typing import ParamSpec

from cq_reflector.errors import warn
from cq_reflector.solver.errors import DesignError

MANIFEST = ".cq-reflector.json"
EDITED = "edited"
"""The folder that takes an output file which the user has changed, when a build replaces it."""
_STAGE_PREFIX = ".cq-reflector-build-"
_NO_ROOM = {getattr(errno, name, None) for name in ("ENOSPC", "EDQUOT", "EFBIG")} - {None}
"""A write that fails for one of these reasons does not name its file."""
_SHARING_VIOLATION = 32
"""Windows' number for the error that a file is open in another program."""

_Arguments = ParamSpec("_Arguments")


@dataclass(frozen=True)
class Stage:
    """A build in progress: it writes under `files`, and `publish` moves them to `folder`."""

    folder: Path
    root: Path
    foreign_errors: list[Exception] = field(default_factory=list)

    @property
    def files(self) -> Path:
        return self.root / "new"

    def guarded(self, callback: Callable[_Arguments, object]) -> Callable[_Arguments, None]:
        """Wrap a function of the user's, so that its errors reach the user as they are."""

        def call(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> None:
            try:
                callback(*arguments, **keywords)
            except Exception as error:
                self.foreign_errors.append(error)
                raise

        return call

    def check_still_ours(self) -> None:
        """Raise if another build has finished in this folder since this one began. It removes this one's files."""
        if not (self.root / "old").is_dir():
            cause = "another build wrote here meanwhile" if self.folder.is_dir() else "it was removed during the build"
            raise DesignError(str(self.folder), cause, "Build again, and give each build its own folder")

    def refuse_to_replace(self, names: Iterable[str]) -> None:
        """Raise if one of these staged files would take the place of a different one that no build wrote."""
        own = _read_manifest(self.folder)
        for name in names:
            path = self.folder / name
            is_ours = path.is_file() and (name in own or _digest(path) == _digest(self.files / name))
            if os.path.lexists(path) and not is_ours:
                raise DesignError(
                    str(path), "a build would replace this, but did not write it", "Move it, or choose another folder"
                )

    def is_unchanged(self, name: str) -> bool:
        """Tell whether the last build had the same for this file."""
        last = _read_manifest(self.folder) | _read_manifest(self.folder, "found")
        return _digest(self.files / name) in last.get(name, ())

    def publish(self, still_holds: Callable[[str], bool]) -> list[Path]:
        """Move the files into place. Earlier files that were not written again go, unless `still_holds` their name."""
        self.check_still_ours()
        with _blaming(self.folder):
            return self._publish(still_holds)

    def _publish(self, still_holds: Callable[[str], bool]) -> list[Path]:
        staged = sorted(path for path in self.files.rglob("*") if path.is_file())
        new = {path.relative_to(self.files).as_posix(): [_digest(path)] for path in staged}
        self.refuse_to_replace(new)
        own = {name: digests for name, digests in _read_manifest(self.folder).items() if (self.folder / name).is_file()}
        found_before = _read_manifest(self.folder, "found")
        staying = {name for name in own.keys() - new.keys() if still_holds(name)}
        present = {name: _digest(self.folder / name) for name in own | new if (self.folder / name).is_file()}
        same = {name for name in new if [present.get(name)] == new[name]}
        found = {name: new[name] for name in same if present[name] not in own.get(name, ())}
        written = {name: digests for name, digests in new.items() if name not in same}
        kept = {name: digests for name, digests in own.items() if name in staying | same}
        edited = {name for name in own.keys() - kept.keys() if present[name] not in own[name]}
        leaving = {name: self.root / "old" / name for name in own.keys() - kept.keys() - edited}
        leaving |= {name: _unused(self.folder / EDITED / name) for name in edited & new.keys()}
        # Should the power fail between two renames, the next build still knows both sets as its own.
        self._write_manifest(own | {name: own.get(name, []) + digests for name, digests in written.items()}, {})
        try:
            _rename_all(
                [(self.folder / name, place) for name, place in sorted(leaving.items())]
                + [(self.files / name, self.folder / name) for name in written]
            )
        except BaseException:
            self._write_manifest(own, found_before)
            raise
        self._write_manifest(kept | {name: new[name] for name in new.keys() - found.keys()}, found)
        self._tidy(leaving)
        warn(
            f"{self.folder / name} was edited since the last build: that version is now {leaving[name]}."
            if name in new
            else f"{self.folder / name} is not part of this build, but was edited, so it is left in place."
            for name in sorted(edited)
        )
        return [self.folder / name for name in new]

    def _write_manifest(self, files: dict[str, list[str]], found: dict[str, list[str]]) -> None:
        """Record the `files` that builds wrote, and those that this one `found` in place and did not write."""
        draft, content = self.root / MANIFEST, {"format": 1, "files": files, "found": found}
        draft.write_text(json.dumps(content, indent=1, sort_keys=True), encoding="utf-8")
        draft.replace(self.folder / MANIFEST)

    def _tidy(self, names: Iterable[str]) -> None:
        """Remove folders that are now empty, and what killed builds left behind."""
        for parent in {(self.folder / name).parent for name in names} - {self.folder}:
            with suppress(OSError):
                parent.rmdir()
        for leftover in self.folder.glob(f"{_STAGE_PREFIX}*"):
            # This goes first, so that a build which is still running there learns why its other files vanish.
            shutil.rmtree(leftover / "old", ignore_errors=True)
            shutil.rmtree(leftover, ignore_errors=True)


@contextmanager
def staged(folder: Path) -> Iterator[Stage]:
    """Give a stage for a build. Unless the block calls `publish`, the folder stays as it was.

    A system error becomes a `DesignError` if it concerns the folder. Any other error passes as it is.
    """
    made: list[Path] = []
    stage = None
    try:
        with _blaming(folder):
            made = [path for path in (folder, *folder.parents) if not path.exists()]
            folder.mkdir(parents=True, exist_ok=True)
            stage = Stage(folder, _new_stage(folder))
            _name_held_files(folder)
        yield stage
    except Exception as error:
        if stage is None or isinstance(error, DesignError | Warning) or error in stage.foreign_errors:
            raise
        stage.check_still_ours()
        if isinstance(error, OSError) and _concerns(error, folder):
            raise _unwritable(folder, error) from error
        raise
    finally:
        if stage is not None:
            shutil.rmtree(stage.root, ignore_errors=True)
        for path in made:
            with suppress(OSError):
                path.rmdir()


def _name_held_files(folder: Path) -> None:
    """Say at once which files cannot be replaced, while there is time to close them. Warnings come only at the end."""
    for path in (folder / name for name in _read_manifest(folder)):
        if _is_held(path):
            logging.getLogger(__name__).warning(
                "Warning: %s is open in another program. Close it now: the build fails if it must change this file.",
                path,
            )


def _is_held(path: Path) -> bool:
    """Tell whether another program keeps a file from being moved, as Excel and PDF viewers do on Windows."""
    try:
        path.replace(path)
    except OSError as error:
        return getattr(error, "winerror", None) == _SHARING_VIOLATION
    return False


@contextmanager
def _blaming(folder: Path) -> Iterator[None]:
    """Wrap work that touches nothing but the folder, so that each of its system errors is the folder's."""
    try:
        yield
    except OSError as error:
        raise _unwritable(folder, error) from error


def _concerns(error: OSError, folder: Path) -> bool:
    if not isinstance(error.filename, str | bytes | os.PathLike):
        return error.errno in _NO_ROOM
    return Path(os.fsdecode(error.filename)).resolve().is_relative_to(folder.resolve())


def _unwritable(folder: Path, error: OSError) -> DesignError:
    if getattr(error, "winerror", None) == _SHARING_VIOLATION:
        return DesignError(os.fsdecode(error.filename), "another program holds it open", "Close it, and build again")
    is_taken = isinstance(error, FileExistsError | NotADirectoryError)
    remedy = "Choose another folder"
    if error.errno in _NO_ROOM:
        remedy = "Make room on the disk, or choose another folder"
    elif isinstance(error, PermissionError):
        remedy += ", or close any program that holds one of its files open"
    reason = "a file stands where a folder is needed" if is_taken else error.strerror or error
    return DesignError(str(folder), f"the output cannot be written here ({reason})", remedy)


def as_written(folder: Path, prefix: str) -> list[Path]:
    """Return the files whose names start with `prefix`, if a build wrote them and nobody has edited them since."""
    own = {folder / name: digests for name, digests in _read_manifest(folder).items() if name.startswith(prefix)}
    return [path for path, digests in own.items() if path.is_file() and _digest(path) in digests]


def _new_stage(folder: Path) -> Path:
    """Make the hidden folder. With `tempfile.mkdtemp`, its files would stay private to this user on Windows."""
    root = folder / f"{_STAGE_PREFIX}{secrets.token_hex(4)}"
    for name in ("new", "old"):
        (root / name).mkdir(parents=True)
    return root


def _rename_all(moves: list[tuple[Path, Path]]) -> None:
    started = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            started.append((source, target))
            source.rename(target)
    except BaseException:
        for source, target in reversed(started):
            if not source.exists():
                target.rename(source)
        raise


def _read_manifest(folder: Path, part: str = "files") -> dict[str, list[str]]:
    """A damaged manifest owns nothing, and no manifest owns anything outside its folder."""
    try:
        files = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))[part]
        return {name: list(digests) for name, digests in files.items() if _is_inside(name)}
    except (FileNotFoundError, ValueError, LookupError, TypeError, AttributeError):
        return {}


def _is_inside(name: str) -> bool:
    path = PurePosixPath(name)
    return not path.is_absolute() and ".." not in path.parts and not set(name) & set("\\:\0")


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _unused(path: Path) -> Path:
    numbered = (path.with_stem(f"{path.stem}-{number}") if number > 1 else path for number in count(1))
    return next(candidate for candidate in numbered if not candidate.exists())
