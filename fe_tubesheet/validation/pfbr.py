"""PFBR tubesheet (SMiRT 21, Division III, paper 787).

"Second code" is a separate program with 20-node hexahedra, run on up to 650,000 unknowns and good
to about 0.5%. CalculiX gave its deflection to four digits.

- The paper's text gives neither the support nor the lengths of channel and shell. The study's
  arrangement was picked from four as the one nearest the paper's plate results. So agreement with
  the paper shows consistency, and is not independent proof.
- The paper does not say where it measures deflection from. From the channel's bore, its 0.509,
  0.467, 0.472 and 0.491 are up to 6% below ours.
- Its results for the modified rule and its curve of K were not available. K comes from our cell.
- Against our own 3D, the anisotropic plate's modified rule is 0.2% high without pressure in the
  holes and 3.1% high with it: the rule gives the ligament all of that pressure's load, and in 3D
  the rim takes a third. `esp_recovered` has no such error.
- Its 547 holes are the lattice points inside the 790.5 mm circle. The outermost are on 783.5 mm.
"""

from collections.abc import Iterator

from ..study.running.results import Results
from .checks import Comparison, row, run_example, worst

COLUMNS = ("deflection", "deflection_from_bore", "pm", "pm_pb")
SECOND_CODE = {
    ("esp_isotropic", "net"): (0.573, 0.509, 35.8, 186.2),
    ("esp_anisotropic", "net"): (0.558, 0.494, 32.0, 185.1),
    ("solid_3d", "net"): (0.557, 0.493, 32.1, 194.1),
    ("solid_3d", "net_with_hole_pressure"): (0.567, 0.502, 46.1, 210.3),
}
PAPER = {"net": (32.4, 194.3), "net_with_hole_pressure": (47.2, 212.2)}


def checks() -> Iterator[Comparison]:
    models = ["esp_isotropic", "esp_anisotropic", "esp_recovered", "hybrid_3d", "solid_3d"]
    results = run_example("pfbr", {"analysis.models": models})
    rows = results.rows
    for (model, case), values in SECOND_CODE.items():
        found = row(rows, model=model, load_case=case)
        tolerance = 0.015 if "3d" in model else 0.02
        for name, value in zip(COLUMNS, values, strict=True):
            yield Comparison(
                f"{model}, {case}, {name}", found[name], value, tolerance, "second code"
            )
    for case, stresses in PAPER.items():
        solid = row(rows, model="solid_3d", load_case=case)
        for name, value in zip(COLUMNS[2:], stresses, strict=True):
            yield Comparison(
                f"solid_3d, {case}, {name}", solid[name], value, 0.04, "paper, Table 3"
            )
        plate = row(rows, model="esp_anisotropic", load_case=case)
        name = f"esp_anisotropic, {case}, pm_pb_modified"
        yield Comparison(name, plate["pm_pb_modified"], stresses[1], 0.03, "paper's 3D, Table 3")
        yield from _against_3d(results, case)
    yield worst(
        "Reactions against the exact load",
        (
            Comparison(r["model"], r["equilibrium_error"], 0, 1e-4, "statics", absolute=True)
            for r in rows
        ),
    )


def _against_3d(results: Results, case: str) -> Iterator[Comparison]:
    solid, recovered, hybrid = (
        [r for r in results.lists["ligaments"] if (r["model"], r["load_case"]) == (model, case)]
        for model in ("solid_3d", "esp_recovered", "hybrid_3d")
    )
    largest = max(r["pm_pb"] for r in solid)
    edge = max(r["radius"] for r in solid)
    for name in COLUMNS[2:]:
        yield Comparison(
            f"esp_recovered, {case}, {name}", recovered[0][name], solid[0][name], 0.03, "our 3D"
        )
    inner, outer = [], []
    for real, plate, mixed in zip(solid, recovered, hybrid, strict=True):
        for name in COLUMNS[2:]:
            at = f"{name} of ligament {real['ligament']}"
            if real["radius"] <= 790.5 / 2 - 2 * 32.2:
                inner.append(
                    Comparison(
                        at, (plate[name] - real[name]) / largest, 0, 0.05, "our 3D", absolute=True
                    )
                )
            if real["radius"] > edge - 32.2:
                outer.append(Comparison(at, mixed[name], real[name], 0.03, "our 3D"))
    yield worst(f"esp_recovered, {case}, error over the largest Pm+Pb, two pitches inside", inner)
    yield worst(f"hybrid_3d, {case}, outermost", outer)
