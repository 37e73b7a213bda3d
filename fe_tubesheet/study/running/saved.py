"""The finished points that are kept in a result folder until their whole study is solved."""

import hashlib
import logging
import shutil
from contextlib import suppress
from pathlib import Path

from ..study import Study
from .point import PARTIAL, fingerprint

SAVED = ".points"
_CLAIM = "needed-by-"

log = logging.getLogger(__name__)


class SavedPoints:
    """The saved points of one study, each in a folder named by the fingerprint of its inputs.

    Studies that have a point in common share it. Each leaves a claim in the point's folder, and the
    last of them to finish removes the point.
    """

    def __init__(self, study: Study, results_folder: Path) -> None:
        self._folder = results_folder.absolute() / SAVED
        self.targets = [self._folder / fingerprint(point) for point in study.points]
        names = "".join(sorted({target.name for target in self.targets}))
        self._claim = _CLAIM + hashlib.sha256(names.encode()).hexdigest()[:16]

    def claim(self, target: Path) -> None:
        """Records that this study needs a saved point."""
        (target / self._claim).touch()

    def release(self) -> None:
        """Removes the study's points, apart from those that an unfinished study needs."""
        for target in self.targets:
            with suppress(OSError):
                (target / self._claim).unlink()
            if not any(target.glob(f"{_CLAIM}*")):
                shutil.rmtree(target, ignore_errors=True)
        for abandoned in self._folder.glob(f"{PARTIAL}*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        with suppress(OSError):
            self._folder.rmdir()
        if kept := len(list(self._folder.glob("*"))):
            log.info("saved points of unfinished runs are kept in %s: %d", self._folder, kept)
