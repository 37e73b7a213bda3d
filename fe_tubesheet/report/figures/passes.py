"""A plate's holes, coloured by pass."""

from typing import Any

import numpy as np

from ...model.tubesheet import Tubesheet

# Okabe and Ito's colours, which stay apart for a colour-blind reader.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#f0e442", "#56b4e9", "#d55e00", "#555555")


def colour_passes(panel: Any, sheet: Tubesheet, scale: float = 1.0) -> None:
    """Fills the holes of a layout, and writes each pass's name in each of its regions."""
    from matplotlib.collections import EllipseCollection

    holes = sheet.holes
    if holes.passes is None:
        return
    sizes = scale * holes.diameters
    circles = EllipseCollection(
        sizes, sizes, 0, units="xy", offsets=scale * holes.centres, offset_transform=panel.transData
    )
    colours = [COLOURS[number % len(COLOURS)] for number in holes.passes.of_holes]
    panel.add_collection(circles).set(facecolor=colours, edgecolor="k", linewidth=0.3)
    box = {"facecolor": "w", "edgecolor": "k", "linewidth": 0.5, "pad": 2}
    for tube_pass in holes.passes.passes:
        for x, y in scale * np.array(tube_pass.contains):
            panel.text(
                x,
                y,
                tube_pass.name,
                ha="center",
                va="center",
                fontsize=8,
                bbox=box,
                parse_math=False,
            )
