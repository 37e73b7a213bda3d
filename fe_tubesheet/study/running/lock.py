"""The lock that keeps a result folder to one run at a time.

The operating system holds the lock, so it is released however its process ends. A lock file that a
killed run leaves behind locks nothing.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ...errors import InputError

LOCK_FILE = ".lock"

log = logging.getLogger(__name__)


class FolderInUseError(InputError):
    """Raised when another run, or a search for a size, is using the folder."""


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Holds a folder's lock. A missing folder is made, and is removed again if it stays empty."""
    made = []
    try:
        try:
            made = [path for path in (folder, *folder.parents) if not path.exists()]
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder} cannot hold results: {error.strerror}.") from None
        with _holding(folder.absolute() / LOCK_FILE, folder):
            yield
    finally:
        for path in made:
            with suppress(OSError):
                path.rmdir()


@contextmanager
def _holding(path: Path, folder: Path) -> Iterator[None]:
    from filelock import FileLock, Timeout  # imported late, since only writing needs it

    lock = FileLock(path, blocking=False)
    try:
        lock.acquire()
    except Timeout:
        raise FolderInUseError(
            f"{folder} is in use by another run. Wait for that to end, or work in another folder."
        ) from None
    except OSError as error:  # some network disks have no locks
        log.info("%s cannot be locked (%s), so start no other run in it", folder, error.strerror)
    try:
        yield
    finally:
        if lock.is_locked:
            # The file is removed before the release, or it could be the next run's. Windows refuses
            # this, but there the release removes the file.
            with suppress(OSError):
                path.unlink()
            lock.release()
