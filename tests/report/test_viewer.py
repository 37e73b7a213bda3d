import math
import os
import re
import subprocess
import sys
import time
from dataclasses import replace

import numpy as np
import psutil
import pytest
from matplotlib.image import imread
from samples import COOLED, PRESSED, TRANSIENT, study

from fe_tubesheet import run
from fe_tubesheet.report.viewer import viewer
from fe_tubesheet.report.viewer.scene import Scene


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return run(study(analysis={"error_estimate": False}), tmp_path_factory.mktemp("out"))


@pytest.fixture(scope="module")
def scene(results):
    return Scene(results, viewer.choose(results, viewer.FieldSelection()))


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


@pytest.mark.parametrize("whole", [False, True])
def test_a_clipped_model_is_capped_at_its_plane(scene, whole):
    surface = scene.surface(whole, (2, 30.0))
    cap = surface.extract_cells(abs(surface.cell_centers().points[:, 2] - 30) < 1e-3)
    assert surface.bounds[5] == pytest.approx(30)
    metal = math.pi * (165**2 - 19 * 9**2)
    assert cap.compute_cell_sizes()["Area"].sum() == pytest.approx(
        metal / (1 if whole else 12), rel=0.01
    )


def test_hiding_the_cylinders_leaves_the_plate(scene):
    assert scene.surface(False).bounds[4:] == pytest.approx((-100, 160))
    assert scene.surface(False, hide_cylinders=True).bounds[4:] == pytest.approx((0, 60))


@pytest.mark.parametrize(
    ("units", "clip", "place"),
    [
        ("si", "z=2", 2),
        ("us", "z=2", 50.8),
        ("us", "Z = 30 mm", 30),
        ("si", "z=1 in", 25.4),
        ("us", "z=30", 30),
    ],
)
def test_a_clip_is_in_the_reports_units_unless_that_misses_the_model(results, units, clip, place):
    own = replace(results, study=results.study | {"report_units": units})
    assert viewer.FieldSelection(clip=clip).plane(own).within(160).place == pytest.approx(place)


def test_a_plan_is_round_and_a_side_view_is_not(command, results):
    shapes = []
    for view in ("plan", "side"):
        options = ["--whole", "--hide-cylinders", f"--view={view}", "--screenshot=a.png"]
        assert command("view", results.folder, *options)[0] == 0
        coloured = np.ptp(imread("a.png")[:760, 200:, :3], axis=2) > 0.1
        shapes.append(coloured.any(axis=1).sum() / coloured.any(axis=0).sum())
    assert shapes == pytest.approx([1, 60 / 330], abs=0.03)


@pytest.fixture
def screen(program):
    reader, writer = os.pipe()
    arguments = [
        program("Xvfb"),
        "-displayfd",
        str(writer),
        "-screen",
        "0",
        "1400x1000x24",
        "-noreset",  # or it restarts as each xdotool leaves, and may turn the viewer away
        "-nolisten",
        "tcp",
    ]
    with subprocess.Popen(arguments, pass_fds=[writer], stderr=subprocess.DEVNULL) as server:
        os.close(writer)
        with os.fdopen(reader) as display:
            yield os.environ | {"DISPLAY": f":{display.readline().strip()}"}
        server.terminate()


def test_a_real_window_switches_clips_and_picks(screen, program, tmp_path):
    settings = {
        "analysis.models": ["solid_3d"],
        "analysis.error_estimate": False,
        "mesh.refinement": 0.5,
    }
    results = run(
        study(**TRANSIENT) | {"load_case": [PRESSED, COOLED]}, tmp_path, settings=settings
    )

    def xdotool(*arguments):
        done = subprocess.run(
            [program("xdotool"), *arguments],
            env=screen,
            capture_output=True,
            text=True,
            check=False,
        )
        return done.stdout.strip()

    def shows(words, *repeated):
        for _ in range(300):
            if repeated:
                xdotool(*repeated)
            title = xdotool("search", "--name", "fe-tubesheet", "getwindowname")
            if words in title:
                return title
            time.sleep(0.1)
        pytest.fail(f"{title!r} never showed {words!r}")

    with subprocess.Popen(
        [sys.executable, "-m", "fe_tubesheet", "view", tmp_path], env=screen
    ) as shown:
        try:
            shows("tresca | solid_3d, pressed")
            window = xdotool("search", "--name", "fe-tubesheet")
            xdotool("mousemove", "--window", window, "640", "470", "windowfocus", window)
            # The window takes no event until its loop runs, and a second click does no harm.
            number, pm_pb = re.search(
                r"ligament (\d+).*Pm\+Pb ([\d.]+)", shows("ligament", "click", "3")
            ).groups()
            assert float(pm_pb) == pytest.approx(
                results.lists["ligaments"][int(number) - 1]["pm_pb"], rel=1e-3
            )
            for key, words in (
                ("Down", "mises"),
                ("c", "cooled, step 2"),
                ("Left", "step 1"),
                ("c", "pressed"),
                ("x", "clipped at z=30 mm"),
            ):
                xdotool("key", key)
                shows(words)
            xdotool("key", "q")
            assert shown.wait(30) == 0
        finally:
            for child in psutil.Process(shown.pid).children() if shown.poll() is None else ():
                child.kill()
