import os
import shutil

import pytest
from hypothesis import HealthCheck, settings

from fe_tubesheet.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# The files that mostly run whole studies, or other programs.
SLOW = {
    *("cladding", "deck_laws", "docs", "exchanger", "export", "fatigue_studies", "input"),
    *("limit_load", "lines", "meshing", "output", "passes", "report", "size", "studies", "sweeps"),
    *("transients", "tubesheet", "two_sheets", "validation", "verdict", "verdict_properties"),
    "viewer",
}


def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.stem.removeprefix("test_") in SLOW:
            item.add_marker(pytest.mark.slow)


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs the command line in an empty folder; gives its status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return call


@pytest.fixture(scope="session")
def program():
    """Finds a program that `scripts/setup dev` installs on Debian. Elsewhere it may be missing."""

    def find(*names):
        missing = pytest.fail if os.environ.get("REQUIRE_PROGRAMS") else pytest.skip
        return next(filter(None, map(shutil.which, names)), None) or missing(f"needs {names[0]}")

    return find


@pytest.fixture(params=[(0.98, "passed"), (1.02, "failed")], ids=["under", "over"])
def side(request):
    """A share of a limit, and the status that it must get."""
    return request.param
