"""PFBR tubesheet (SMiRT 21, Division III, paper 787).

"Second code" is a separate program with 20-node hexahedra, run on up to 650,000 unknowns and good
to about 0.5%. CalculiX gave its deflection to four digits.

- The paper's text gives neither the support nor the lengths of channel and shell. The study's
  arrangement was picked from four as the one nearest the paper's plate results. So agreement with
  the paper shows consistency, and is not independent proof.
- The paper does not say where it measures deflection from. From the channel's bore, its 0.509,
  0.467, 0.472 and 0.491 are up to 6% below ours.
- Its results for the modified rule and its curve of K were not available. K comes from our cell.
- Its 547 holes are the lattice points inside the 790.5 mm circle. The outermost are on 783.5 mm.
"""

from collections.abc import Iterator

from .checks import Check, row, run_example, worst

COLUMNS = ("deflection", "deflection_from_bore", "pm", "pm_pb")
SECOND_CODE = {
    ("esp_isotropic", "net"): (0.573, 0.509, 35.8, 186.2),
    ("esp_anisotropic", "net"): (0.558, 0.494, 32.0, 185.1),
    ("solid_3d", "net"): (0.557, 0.493, 32.1, 194.1),
    ("solid_3d", "net_with_hole_pressure"): (0.567, 0.502, 46.1, 210.3),
}
PAPER = {"net": (32.4, 194.3), "net_with_hole_pressure": (47.2, 212.2)}


def checks() -> Iterator[Check]:
    rows = run_example("pfbr", {"analysis.error_estimate": False}).rows
    for (model, case), values in SECOND_CODE.items():
        found, tolerance = row(rows, model=model, load_case=case), 0.015 if "3d" in model else 0.02
        for name, value in zip(COLUMNS, values, strict=True):
            yield Check(f"{model}, {case}, {name}", found[name], value, tolerance, "second code")
    for case, stresses in PAPER.items():
        solid = row(rows, model="solid_3d", load_case=case)
        for name, value in zip(COLUMNS[2:], stresses, strict=True):
            yield Check(f"solid_3d, {case}, {name}", solid[name], value, 0.04, "paper, Table 3")
        plate = row(rows, model="esp_anisotropic", load_case=case)
        name = f"esp_anisotropic, {case}, pm_pb_modified"
        yield Check(name, plate["pm_pb_modified"], stresses[1], 0.03, "paper's 3D, Table 3")
    yield worst(
        "Reactions against the exact load",
        (
            Check(r["model"], r["equilibrium_error"], 0, 1e-4, "statics", absolute=True)
            for r in rows
        ),
    )
