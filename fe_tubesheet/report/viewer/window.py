"""The child process that renders a field: to a picture, or in a window that takes keys."""

import json
import sys
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pyvista as pv

from ...errors import InputError
from ...study.running.results import read_results
from ...tables.fields import FieldFile
from ...tables.table import Column
from .display import Display
from .field_selection import LABELS, FieldSelection, copies, steps_of
from .scene import Scene
from .viewer import BAD_INPUT

SIZE = 1280, 900
KEYS = (
    "up/down field   left/right step   c case   m model   b sheet   "
    "n point   x clip   d deform   o whole   a angle   h hide   right click: ligament"
)
VIEWS = (None, "plan", "side")


def _next(values: list[Any], now: Any, by: int) -> Any:
    """Returns the value `by` places after `now`, going round from the last to the first."""
    return values[(values.index(now) + by) % len(values)]


class Controls(Display):
    """A display that responds to keys and to a right click."""

    def change(self, **changes: Any) -> None:
        self.selection = replace(self.selection, **changes)
        self.draw()
        if changes.keys() & {"whole", "view", "hide_cylinders"}:
            self.aim()
        self.plotter.render()

    def next_field(self, by: int) -> None:
        self.change(field=_next(self.scene.names, self.selection.field or "tresca", by))

    def _next_record(self, label: Column[Any], by: int) -> FieldFile:
        """Returns the field that has this label's next value, and is most like the shown one."""
        now, fields = self.scene.record, list(self.results.tables.fields)
        if label is FieldFile.step:
            fields = steps_of(now, fields)
        elif label is not FieldFile.point:
            fields = [field for field in fields if field.point == now.point]
        wanted = _next(list(dict.fromkeys(map(label.of, fields))), label.of(now), by)
        return max(
            (field for field in reversed(fields) if label.of(field) == wanted),
            key=lambda field: [column.of(field) == column.of(now) for column in LABELS],
        )

    def next_result(self, label: Column[Any], by: int) -> None:
        """Shows the next value of a label, and keeps the other choices that still apply."""
        selection, record = self.selection, self._next_record(label, by)
        is_same_model = record.model == self.scene.record.model
        self.scene = Scene(self.results, record)
        self.change(
            field=selection.field if selection.field in self.scene.names else None,
            ligament=selection.ligament
            if (selection.ligament or 0) <= len(self.ligaments)
            else None,
            clip=selection.clip if is_same_model else None,
        )
        if not is_same_model:
            self.aim()

    def next_clip(self) -> None:
        """Cuts through the perforated zone's middle across z, x and y in turn, and then not."""
        zone = grid = self.scene.grid
        if "perforated" in grid.cell_data:
            zone = grid.extract_cells(grid["perforated"] > 0)
        axes = [axis for axis in (2, 0, 1) if np.ptp(grid.points[:, axis])]
        plane = self.plane
        if plane and plane[0] in axes:
            axes = axes[axes.index(plane[0]) + 1 :]
        self.change(clip=f"{'xyz'[axes[0]]}={zone.center[axes[0]]:.4f} mm" if axes else None)

    def next_view(self) -> None:
        self.change(view=_next(list(VIEWS), self.selection.view, 1))

    def pick(self, point: np.ndarray) -> None:
        """Selects the ligament that is nearest to the point, or to any of its mirror images."""
        if not self.ligaments:
            return
        undeformed = self.surface["place"][self.surface.find_closest_point(point), :2]
        images = undeformed @ copies(self.scene.record)
        middles = np.array([self.place_of(ligament) for ligament in self.ligaments])
        distances = np.linalg.norm(middles[:, None] - images, axis=2).min(axis=1)
        self.change(ligament=int(distances.argmin()) + 1)

    def listen(self) -> None:
        actions = {
            "Down": partial(self.next_field, 1),
            "Up": partial(self.next_field, -1),
            "Right": partial(self.next_result, FieldFile.step, 1),
            "Left": partial(self.next_result, FieldFile.step, -1),
            "c": partial(self.next_result, FieldFile.load_case, 1),
            "b": partial(self.next_result, FieldFile.sheet, 1),
            "m": partial(self.next_result, FieldFile.model, 1),
            "n": partial(self.next_result, FieldFile.point, 1),
            "x": self.next_clip,
            "a": self.next_view,
            "h": lambda: self.change(hide_cylinders=not self.selection.hide_cylinders),
            "d": lambda: self.change(deform=None if self.selection.deform else True),
            "o": lambda: self.change(whole=not self.selection.whole),
        }
        for key, action in actions.items():
            self.plotter.clear_events_for_key(key)
            self.plotter.add_key_event(key, lambda action=action: action())
        self.plotter.enable_surface_point_picking(
            self.pick, show_message=False, show_point=False, picker="cell"
        )
        self.plotter.add_text(KEYS, position="lower_edge", font_size=7, color="dimgray")


def main() -> int:
    folder, options, picture = json.loads(sys.argv[1])
    plotter = pv.Plotter(off_screen=bool(picture), window_size=list(SIZE), title="fe-tubesheet")
    try:
        window = Controls(plotter, read_results(folder), FieldSelection(**options))
        window.draw()
    except InputError as error:
        print(error)
        return BAD_INPUT
    plotter.add_axes()
    window.aim()
    if not picture:
        window.listen()
    plotter.show(screenshot=picture or False, title=plotter.render_window.GetWindowName())
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
