"""The size and memory that are forecast before meshing, over those that are measured."""

from measure import SOLID, run

from fe_tubesheet import load_study

for study, *settings in (
    ("pfbr", *SOLID),
    ("pfbr", *SOLID, "mesh.refinement=1.3"),
    ("pfbr", *SOLID, "analysis.symmetry=quarter"),
    ("pfbr", *SOLID, "analysis.models=['hybrid_3d']"),
    ("pfbr", *SOLID, "analysis.models=['esp_anisotropic']", "mesh.refinement=4"),
    ("pfbr_transient", *SOLID),
    ("mixed_holes", *SOLID),
):
    cost, results = run(study, *settings)
    row, facts = results.rows[0], load_study(results.study).check()[0]
    unknowns, memory = (
        facts[f"unknowns, {row['model']}"] / row["dofs"],
        facts["memory"] / 1e9 / cost.gigabytes,
    )
    print(
        f"{study:<16}{row['dofs']:>9,} unknowns {cost}   forecast over measured: "
        f"unknowns {unknowns:.2f}, memory {memory:.2f}"
    )
