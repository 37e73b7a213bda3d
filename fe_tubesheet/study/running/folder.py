"""The replacement of a folder's results all at once, which leaves the user's own files alone.

A run writes to a hidden folder. One rename marks that folder as complete, and its files are then
moved into place. If the run is killed, the next process to find the mark finishes the move. If a
file cannot be moved, as on Windows while Excel has it open, every move is undone.
"""

import itertools
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from ...errors import InputError, warn
from .lock import FolderInUseError, locked

INDEX = "results.json"
_MANIFEST = ".written"  # lists the files that belong to the results
_COMPLETE = ".complete"
_INCOMING = ".incoming-"
_EARLIER = ".earlier"  # in the complete folder: holds the earlier results that were displaced


class _UndoneError(InputError):
    """Raised when new results could not be moved into place, and the earlier ones are intact."""


def new_folder(parent: Path, prefix: str) -> Path:
    """Makes a uniquely named folder with the usual permissions. mkdtemp's would be private."""
    folder = parent / f"{prefix}{secrets.token_hex(4)}"
    folder.mkdir()
    return folder


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """Yields a folder to write into. Its files replace the earlier results if no error occurs."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _finish_waiting(folder)
        _remove_abandoned(folder)
        stage = new_folder(folder, f"{_INCOMING}{os.getpid()}-")
    except OSError as error:
        raise InputError(f"{folder} cannot hold results: {error.strerror}.") from None
    try:
        yield stage
        names = [path.relative_to(stage).as_posix() for path in stage.rglob("*") if path.is_file()]
        (stage / _MANIFEST).write_text("\n".join(sorted(names)), encoding="utf-8")
        stage.rename(folder / _COMPLETE)
    except BaseException:
        shutil.rmtree(stage, ignore_errors=True)
        raise
    _finish(folder)


def _remove_abandoned(folder: Path) -> None:
    """Removes the hidden folders of runs whose process has ended."""
    for stage in folder.glob(f"{_INCOMING}*"):
        owner = stage.name.split("-")[1]
        if owner.isdecimal() and not psutil.pid_exists(int(owner)):
            shutil.rmtree(stage, ignore_errors=True)


def _manifest(folder: Path) -> set[str]:
    """Returns the names of the result files that a folder lists, except any outside it."""
    try:
        names = (folder / _MANIFEST).read_text(encoding="utf-8").splitlines()
    except (OSError, ValueError):
        return set()
    return {name for name in names if (folder / name).resolve().is_relative_to(folder.resolve())}


def finish_interrupted(folder: Path) -> None:
    """Moves complete results into place, if any are waiting and no run is about to move them."""
    if (folder / _COMPLETE).is_dir():
        with suppress(FolderInUseError), locked(folder):
            _finish_waiting(folder)


def _finish_waiting(folder: Path) -> None:
    if (folder / _COMPLETE).is_dir():
        try:
            _finish(folder)
        except _UndoneError as error:
            warn(f"An interrupted run's results were waiting. {error}")


def _finish(folder: Path) -> None:
    """Moves complete results into place, or undoes the move and raises an InputError."""
    stage = folder / _COMPLETE
    try:
        if (stage / _MANIFEST).exists():
            _move_in(folder, stage)
    except OSError as error:
        name = Path(error.filename or "").name or "A file"
        cause = (
            f"{name} in {folder} cannot be replaced: {error.strerror or error}. If another "
            "program, such as Excel, has it open, close it and run again."
        )
        try:
            _undo(folder, stage)
        except OSError:
            raise InputError(f"{cause} Until then, do not use the folder's files.") from None
        shutil.rmtree(stage, ignore_errors=True)
        raise _UndoneError(
            f"{cause} The earlier results are as they were, and what was solved is saved."
        ) from None
    shutil.rmtree(stage, ignore_errors=True)


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)


def _move_in(folder: Path, stage: Path) -> None:
    """Moves the staged files into the folder. It can resume an interrupted move or `_undo`."""
    earlier = {name for name in _manifest(folder) if (folder / name).is_file()}
    new = _manifest(stage)
    waiting = {name for name in new if (stage / name).exists()}
    in_the_way = sorted(name for name in waiting | (earlier - new) if (folder / name).exists())
    for name in in_the_way:
        (folder / name).replace(folder / name)  # changes nothing, but fails if the file is open
    for name in in_the_way:
        if name in earlier:
            _move(folder / name, stage / _EARLIER / name)
        else:
            _set_aside(folder / name)
    for name in sorted(waiting, key=lambda name: name == INDEX):
        if (folder / name).parent.is_file():
            _set_aside((folder / name).parent)
        _move(stage / name, folder / name)
    (stage / _MANIFEST).replace(folder / _MANIFEST)


def _undo(folder: Path, stage: Path) -> None:
    for name in _manifest(stage):
        if not (stage / name).exists():
            _move(folder / name, stage / name)
    for name in _manifest(folder):
        if (stage / _EARLIER / name).exists():
            _move(stage / _EARLIER / name, folder / name)
    (stage / _MANIFEST).unlink()


def _set_aside(path: Path) -> None:
    """Renames a user's file that is in the way of a result, and warns of that."""
    names = (path.with_name(f"{path.stem}.kept-{n}{path.suffix}") for n in itertools.count(1))
    kept = path.rename(next(name for name in names if not name.exists()))
    warn(f"{path} was not from an earlier run in this folder. It is kept as {kept.name}.")


@contextmanager
def replaced(path: Path) -> Iterator[Path]:
    """Yields a path to write to. Its file replaces `path` if no error occurs."""
    partial = path.parent / f"{_INCOMING}{os.getpid()}-{path.name}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield partial
        partial.replace(path)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
    finally:
        with suppress(OSError):
            partial.unlink()
