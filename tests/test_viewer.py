import math
import subprocess

import numpy as np
import pytest
from matplotlib.image import imread
from samples import study

from fe_tubesheet import run
from fe_tubesheet.report import viewer
from fe_tubesheet.report.scene import Scene


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return run(study(analysis={"error_estimate": False}), tmp_path_factory.mktemp("out"))


@pytest.fixture(scope="module")
def scene(results):
    return Scene(results, viewer.choose(results, viewer.Choice()))


def test_vtk_reads_the_cells_the_right_way_round(scene):
    plate = (math.pi * 165**2 - 19 * math.pi * 9**2) * 60
    cylinders = math.pi * (130**2 - 95**2 + 165**2 - 155**2) * 100
    volumes = scene.grid.compute_cell_sizes()["Volume"]
    assert volumes.min() > 0
    assert 12 * volumes.sum() == pytest.approx(plate + cylinders, rel=0.01)


@pytest.mark.parametrize("name", ["hoop", "radial", "srz", "ur", "tresca"])
def test_the_whole_plate_repeats_the_sector(scene, name):
    sector, whole = (scene.values(scene.surface(whole), name)[0] for whole in (False, True))
    np.testing.assert_allclose(whole, np.tile(sector, 12), atol=1e-5 * abs(sector).max())


def test_with_no_screen_view_writes_a_picture(command, results, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    assert command("view", results.folder, "--field=ligament_pm_pb", "--whole", "--deform")[0] == 0
    middle = imread(results.folder / "view.png")[300:600, 400:900, :3]
    assert (np.ptp(middle, axis=2) > 0.3).mean() > 0.05


@pytest.mark.parametrize("option", ["--field=sxq", "--case=hot", "--model=beam", "--point=2"])
def test_an_unknown_choice_lists_the_known_ones(command, results, option):
    status, _, err = command("view", results.folder, option, "--screenshot=a.png")
    assert (status, "Choose from" in err) == (2, True)


def test_a_crash_of_the_renderer_gets_the_install_line(command, results, monkeypatch):
    monkeypatch.setattr(
        subprocess, "run", lambda *a, **k: subprocess.CompletedProcess(a, -11, "", "")
    )
    status, _, err = command("view", results.folder, "--screenshot=a.png")
    assert (status, "apt-get install libegl1" in err) == (1, True)
