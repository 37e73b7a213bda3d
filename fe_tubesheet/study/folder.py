"""Replaces a folder's results all at once, and leaves the user's own files alone.

A run writes to a hidden folder. One rename marks that as complete, and its files are then moved
into place. Whoever finds the mark after a kill finishes the move.
"""

import itertools
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from ..errors import InputError, warn

INDEX = "results.json"
_MANIFEST = ".written"  # the files that belong to the results
_COMPLETE = ".complete"
_INCOMING = ".incoming-"


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """A folder to write into. Its files replace the earlier results if the block ends well."""
    made = [path for path in (folder, *folder.parents) if not path.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        finish_interrupted(folder)
        _remove_abandoned(folder)
        stage = Path(tempfile.mkdtemp(prefix=f"{_INCOMING}{os.getpid()}-", dir=folder))
    except OSError as error:
        raise InputError(f"{folder} cannot hold results: {error.strerror}.") from None
    try:
        yield stage
        names = [path.relative_to(stage).as_posix() for path in stage.rglob("*") if path.is_file()]
        (stage / _MANIFEST).write_text("\n".join(sorted(names)), encoding="utf-8")
        stage.rename(folder / _COMPLETE)
    except BaseException:
        shutil.rmtree(stage, ignore_errors=True)
        for path in made:
            with suppress(OSError):
                path.rmdir()
        raise
    finish_interrupted(folder)


def _remove_abandoned(folder: Path) -> None:
    for stage in folder.glob(f"{_INCOMING}*"):
        owner = stage.name.split("-")[1]
        if owner.isdecimal() and not psutil.pid_exists(int(owner)):
            shutil.rmtree(stage, ignore_errors=True)


def _manifest(folder: Path) -> set[str]:
    try:
        names = (folder / _MANIFEST).read_text(encoding="utf-8").splitlines()
    except (OSError, ValueError):
        return set()
    return {name for name in names if (folder / name).resolve().is_relative_to(folder.resolve())}


def finish_interrupted(folder: Path) -> None:
    """Moves complete results into place, if any are waiting."""
    stage = folder / _COMPLETE
    if not stage.is_dir():
        return
    earlier, new = _manifest(folder), _manifest(stage)
    for name in sorted(new, key=lambda name: name == INDEX):
        if (stage / name).exists():
            target = folder / name
            if target.exists() and name not in earlier:
                _set_aside(target)
            if target.parent.is_file():
                _set_aside(target.parent)
            target.parent.mkdir(exist_ok=True)
            (stage / name).replace(target)
    if new:
        for name in earlier - new:
            (folder / name).unlink(missing_ok=True)
        (stage / _MANIFEST).replace(folder / _MANIFEST)
    shutil.rmtree(stage)


def _set_aside(path: Path) -> None:
    names = (path.with_name(f"{path.stem}.kept-{n}{path.suffix}") for n in itertools.count(1))
    kept = path.rename(next(name for name in names if not name.exists()))
    warn(f"{path} was not from an earlier run in this folder. It is kept as {kept.name}.")


@contextmanager
def replaced(path: Path) -> Iterator[Path]:
    """A file to write, which takes the place of `path` if the block ends well."""
    partial = path.with_name(f"{_INCOMING}{os.getpid()}-{path.name}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield partial
        partial.replace(path)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
    finally:
        with suppress(OSError):
            partial.unlink()
