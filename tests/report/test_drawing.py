"""The dimensioned section that `check --picture` draws."""

import math

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread
from samples import STUDIES, sheet
from test_cladding import CLADDING
from test_junctions import SHAPED
from test_pass_grooves import GROOVE, LANE

from fe_tubesheet.report.figures.drawing import SectionDrawing
from fe_tubesheet.report.figures.outline import metal_outline


def test_the_section_writes_every_size_that_was_given():
    plate = GROOVE | {"cladding": CLADDING, "corrosion_shell_side": 1.5}
    figure = Figure()
    SectionDrawing(sheet(**SHAPED, plate=plate, drilling=LANE)).draw(figure, "The section")
    written = {" ".join(text.get_text().split()) for panel in figure.axes for text in panel.texts}
    assert written >= {
        *("60", "Ø330 plate", "Ø190 channel's bore", "Ø310 shell's bore", "channel wall 15"),
        *("fillet R10", "outer fillet R6", "hub 30 thick, 50 long", "cladding 5"),
        *("relief groove R8 12 deep, 16 wide", "pass groove 12 deep, 10 wide", "corrosion 1.5"),
    }


def test_the_drawn_outline_has_the_fillets_and_the_grooves_area():
    def area(**sides):
        radius, z = metal_outline(sheet(**sides)).T
        return abs(radius @ np.roll(z, 1) - z @ np.roll(radius, 1)) / 2

    short = {"length": 12}  # so that each is drawn whole
    plain = area(channel=short, shell=short)
    groove = {"relief_groove": {"radius": 8}}
    shaped = area(channel=short | {"fillet_radius": 10}, shell=short | groove)
    assert shaped - plain == pytest.approx(100 * (1 - math.pi / 4) - 32 * math.pi, rel=5e-3)


def test_check_draws_a_section_of_each_sheet(command):
    arguments = ["check", STUDIES / "fixed_tubesheet.toml", "--picture=both.png"]
    assert command(*arguments, "--set=rear.plate.thickness=45")[0] == 0
    picture = imread("both.png")[..., :3]
    assert all(third.min() < 0.1 for third in np.split(picture, 3, axis=1))
    assert picture.shape[1] == 3 * picture.shape[0]
