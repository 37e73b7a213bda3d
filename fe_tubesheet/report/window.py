"""The child process that renders a field, in a window or to a picture."""

import json
import sys

import pyvista as pv

from ..errors import InputError
from ..study.results import Results, load_results
from .blocks import Units
from .scene import Scene
from .viewer import BAD_INPUT, Choice, caption, choose


def draw(plotter: pv.Plotter, results: Results, choice: Choice) -> None:
    record, units = choose(results, choice), Units(results)
    scene = Scene(results, record)
    surface = scene.surface(choice.whole)
    name = choice.field or "tresca"
    values, unit = scene.values(surface, name)
    values = units.value(values, unit)
    low, high = scene.limits(surface, name, values)
    scale = scene.scale(surface, choice.deform)
    surface.points = surface.points + scale * surface["displacement"]
    flat = scene.grid.GetCell(0).GetCellDimension() == 2
    bar = {"title": units.label(name, unit) + "\n", "fmt": "%.4g", "position_x": 0.2, "width": 0.6}
    plotter.add_mesh(
        surface,
        scalars=values,
        clim=(low, high),
        cmap="turbo",
        nan_color="lightgrey",
        lighting=not flat,
        ambient=0.35,
        diffuse=0.7,
        scalar_bar_args=bar,
    )
    lines = [caption(results, record)]
    if scale:
        lines.append(f"displacements x {scale:g}")
    if values.min() < low or values.max() > high:
        span = f"{values.min():.4g} to {values.max():.4g}"
        lines.append(f"colours span the perforated zone; the whole model has {span}")
    plotter.add_text("\n".join(lines), position=(12, 885 - 22 * len(lines)), font_size=9)
    plotter.add_axes()
    if record.get("axisymmetric"):
        plotter.view_xz()
    elif flat:
        plotter.view_xy()
    else:
        plotter.view_vector((0.15, -0.45, 1) if choice.whole else (-0.35, -1, 0.75), (0, 0, 1))
    plotter.camera.zoom(0.9 if flat else 1)


def main() -> int:
    folder, options, picture = json.loads(sys.argv[1])
    plotter = pv.Plotter(off_screen=bool(picture), window_size=[1280, 900], title="fe-tubesheet")
    try:
        draw(plotter, load_results(folder), Choice(**options))
    except InputError as error:
        print(error)
        return BAD_INPUT
    plotter.show(screenshot=picture or False)
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
