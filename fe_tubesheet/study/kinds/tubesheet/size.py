"""The causes of a 3D tubesheet model's size, and the smaller models that could replace it."""

from collections.abc import Iterator
from dataclasses import replace

from ....analyses.vessel.loads.instants import skin_depth
from ....meshing.sector import SectorSizing
from ....model.input.table import listed
from ....model.methods import MeshModel
from ....model.vessel.sides import JUNCTION_KEYS, Side
from .keys import TubesheetKeys
from .sheet_inputs import inputs_by_sheet, mesh_settings

NOTABLE_SHARE = 0.25  # of the unknowns


def smaller_models(study: TubesheetKeys) -> list[tuple[str, ...]]:
    """Returns analysis.models with the hybrid in place of solid_3d, then a plate for both."""

    def replacing(larger: set[MeshModel], smaller: MeshModel) -> tuple[str, ...]:
        return tuple(dict.fromkeys(smaller.value if m in larger else m for m in models))

    models = study.analysis.models
    options = [
        replacing({MeshModel.SOLID}, MeshModel.HYBRID),
        replacing({MeshModel.SOLID, MeshModel.HYBRID}, MeshModel.RECOVERED_PLATE),
    ]
    return [option for option in options if option != models]


def causes_of_size(study: TubesheetKeys) -> list[str]:
    """Returns a clause for each feature that makes the front sheet's 3D model much larger."""
    solids = [model for model in study.analysis.meshed if model.has_real_holes]
    if not solids:
        return []
    inputs = inputs_by_sheet(study)["front"]
    model = MeshModel.SOLID if MeshModel.SOLID in solids else MeshModel.HYBRID
    sizing = mesh_settings(study, inputs).sizing(model, inputs.conditions[0])
    sizing = replace(sizing, skin=skin_depth(sizing.sheet, inputs.cases))
    causes = [*_symmetry(study, sizing), *_costly_features(sizing)]
    if study.rear is not None:
        causes.append("both sheets are solved together")
    if study.history or study.limit_cases or study.analysis.shakedown:
        causes.append("an inelastic analysis factorises the whole mesh")
    return causes


def _symmetry(study: TubesheetKeys, sizing: SectorSizing) -> Iterator[str]:
    mirrors = sizing.graph.sector.mirrors
    if mirrors < replace(sizing, symmetry="auto").graph.sector.mirrors:
        yield f'analysis.symmetry is "{sizing.symmetry}", though a smaller sector would serve'
    elif mirrors < 2:
        what = "holes and the passes' temperatures" if study.drilling.passes else "holes"
        planes, meshed = ("only one", "half the") if mirrors else ("no", "the whole")
        yield f"the {what} have {planes} plane of symmetry, so {meshed} plate is meshed"


def _costly_features(sizing: SectorSizing) -> Iterator[str]:
    """Yields each feature without which the forecast has notably fewer unknowns."""
    sheet = sizing.sheet
    shapes = [
        f"{name}.{key}"
        for name, side in sheet.cylinders.items()
        for key in JUNCTION_KEYS
        if getattr(side, key)
    ]
    square: dict[str, Side] = {
        name: side.model_copy(update=dict.fromkeys(JUNCTION_KEYS))
        for name, side in sheet.cylinders.items()
    }
    flat = sheet.plate.model_copy(update={"pass_groove": None})
    without = {
        "plate.pass_groove": replace(sizing, sheet=sheet.model_copy(update={"plate": flat})),
        "the thin thermal skin of a transient": replace(sizing, skin=float("inf")),
    }
    if shapes:
        without[listed(shapes)] = replace(sizing, sheet=sheet.model_copy(update=square))
    unknowns = sum(sizing.unknowns())
    for feature, simpler in without.items():
        if (share := 1 - sum(simpler.unknowns()) / unknowns) > NOTABLE_SHARE:
            yield f"the fine mesh for {feature} makes {share:.0%} of the unknowns"
    if (share := sizing.graph.exposed.mean()) > 2 * NOTABLE_SHARE:
        yield (
            f"{share:.0%} of the holes border the rim, a lane or a tie rod, "
            "where the solver cannot reuse one hole's mesh"
        )
