"""The size and memory that are forecast before meshing, over those that are measured."""

from measure import run

from fe_tubesheet import load_study
from fe_tubesheet.analyses.size import memory_needed

for model, refinement in (
    ("solid_3d", 0.5),
    ("solid_3d", 1),
    ("solid_3d", 1.3),
    ("esp_anisotropic", 4),
):
    settings = {
        "analysis.models": [model],
        "analysis.error_estimate": "false",
        "mesh.refinement": refinement,
    }
    cost, results = run("pfbr", *(f"{key}={value}" for key, value in settings.items()))
    unknowns = results.rows[0]["dofs"]
    forecast = load_study(results.study).check()[0][f"unknowns, {model}"]
    memory = memory_needed(forecast, model == "solid_3d") / 1e9
    print(
        f"{model:<16}{unknowns:>9,} unknowns {cost}   forecast over measured: "
        f"unknowns {forecast / unknowns:.2f}, memory {memory / cost.gigabytes:.2f}"
    )
