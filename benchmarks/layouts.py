"""The cost of reading a layout: the usual number of holes, ten times as many, and a refusal."""

import tempfile
import time
import warnings
from pathlib import Path

import ezdxf
import numpy as np

from fe_tubesheet import InputError, Pattern, load_study
from fe_tubesheet.model.perforation.holes import drill, lattice

PATTERN = {"pitch": 25.4, "hole_diameter": 19.25}
USUAL = 1200.0  # mm across: about 2,000 holes


def write_table(path: Path, centres: np.ndarray) -> None:
    rows = [f"{n},{x:.4f},{y:.4f},19.25,Tube" for n, (x, y) in enumerate(centres, 1)]
    path.write_text("\n".join(["No.,x,y,diameter,Type", *rows]))


def write_circles(path: Path, centres: np.ndarray) -> None:
    document = ezdxf.new(units=4)
    for centre in centres:
        document.modelspace().add_circle(centre, 9.625)
    document.modelspace().add_circle((0, 0), abs(centres).max() + 100)
    document.saveas(path)


def write_blocks(path: Path, centres: np.ndarray) -> None:
    """Each hole is a block, with its tube's bore."""
    document = ezdxf.new(units=4)
    tube = document.blocks.new("TUBE")
    for radius in (9.625, 7.4):
        tube.add_circle((0, 0), radius)
    for centre in centres:
        document.modelspace().add_blockref("TUBE", centre)
    document.saveas(path)


def write_too_many(path: Path) -> None:
    """Blocks of ten blocks, which would expand to 10^18 circles."""
    document = ezdxf.new(units=4)
    document.blocks.new("B0").add_circle((0, 0), 1)
    for level in range(1, 19):
        block = document.blocks.new(f"B{level}")
        for n in range(10):
            block.add_blockref(f"B{level - 1}", (n, 0))
    document.modelspace().add_blockref("B18", (0, 0))
    document.saveas(path)


def seconds(path: Path, holes: int | None) -> float:
    """The least processor time of three loads. With no `holes`, the file must be refused."""
    study = {
        "kind": "tubesheet",
        "pattern": PATTERN,
        "plate": {"thickness": 100, "outer_diameter": 5000},
        "drilling": {"holes": path},
        "material": {"youngs_modulus": 200000, "poissons_ratio": 0.3},
        "load_case": [{"name": "pressure", "tube_side_pressure": 1}],
    }
    times = []
    for _ in range(3):
        drill.cache_clear()
        start = time.process_time()
        try:
            found = len(load_study(study).points[0].inputs.holes)
        except InputError:
            found = None
        times.append(time.process_time() - start)
        assert found == holes
    return min(times)


warnings.simplefilter("ignore")
with tempfile.TemporaryDirectory() as folder:
    layouts = [lattice(Pattern(**PATTERN), USUAL * scale) for scale in (1, 10**0.5)]
    print(f"{len(layouts[0]):,} and {len(layouts[1]):,} holes")
    forms = {"table.csv": write_table, "circles.dxf": write_circles, "blocks.dxf": write_blocks}
    for name, write in forms.items():
        path, costs = Path(folder, name), []
        for centres in layouts:
            write(path, centres)
            costs.append(seconds(path, len(centres)))
        print(f"{name:<14}{costs[0]:6.2f} s {costs[1]:6.2f} s, ratio {costs[1] / costs[0]:.1f}")
    write_too_many(path)
    print(f"refusing 10^18 circles: {seconds(path, None):.2f} s")
    circle = "0\nCIRCLE\n10\n0\n20\n0\n40\n1\n"
    path.write_text(f"0\nSECTION\n2\nENTITIES\n{circle * 1_000_000}0\nENDSEC\n0\nEOF\n")
    print(f"refusing a million circles, each written out: {seconds(path, None):.2f} s")
    path.write_bytes(bytes(31_000_000))
    print(f"refusing 31 MB: {seconds(path, None):.2f} s")
