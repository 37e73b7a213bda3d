"""Single analyses within a running process, as a sweep's worker or a script meets them."""

import time
from collections.abc import Callable

from measure import STUDIES

import fe_tubesheet as ft


def seconds(solve: Callable[[float], object], repeats: int = 3) -> float:
    """The least of a few. Each has a slightly different size, so that nothing is reused."""
    times = []
    for repeat in range(repeats):
        start = time.perf_counter()
        solve(1 + 1e-5 * repeat)
        times.append(time.perf_counter() - start)
    return min(times)


def study(name: str, **settings: object) -> object:
    return ft.load_study(STUDIES / f"{name}.toml", settings).points[0].inputs


def pfbr(solve: Callable, size: float, *model: str) -> object:
    sheet = study("pfbr", **{"pattern.hole_diameter": 17.5 * size})
    return solve(sheet, sheet.load_case, *model, error_estimate=False)


steel, double = ft.Material(youngs_modulus=2e5, poissons_ratio=0.3), study("double_tubesheet")
cell = max(
    seconds(
        lambda size, t=t: ft.solve_bending_cell(
            ft.Pattern(pitch=1, hole_diameter=0.8 * size), steel, t
        )
    )
    for t in (0.05, 1, 10)
)
print(f"a bending cell with its estimate, slowest t/P   {cell:6.3f} s")
print(
    "a double tubesheet with its estimate            "
    f"{seconds(lambda _: ft.solve_double_tubesheet(double, double.load_case)):6.3f} s"
)
plate = seconds(lambda size: pfbr(ft.solve_equivalent_plate, size, "esp_recovered"))
solid = seconds(lambda size: pfbr(ft.solve_perforated_plate, size), 2)
print(f"PFBR by esp_recovered, its cell included        {plate:6.3f} s")
print(
    f"PFBR in 3D                                      {solid:6.3f} s, "
    f"{solid / plate:.0f} times as long"
)
