"""The records and the fields of an elastic model."""

from collections.abc import Sequence

from ...analyses.vessel.equivalent_plate import plate_constants
from ...analyses.vessel.stresses import ModelStresses
from ...model.methods import MeshModel
from ..assessing import CheckedModel
from ..mesh_settings import MeshSettings
from .fatigue import add_fatigue, usage_of_elements, worst_at_each_place
from .governing import add_governing
from .outcome import Outcome, Record, row_of
from .rows import PlateResult, plate_results

# These lists are also saved for the new condition and the added cases, under names that end in
# _added. The plain names thus keep one record for each place in each listed load case.
ADDED_LISTS = ("ligaments", "radial", "lines", "tubes", "hot_spots")


def add_model(
    settings: MeshSettings, by_condition: Sequence[CheckedModel], outcome: Outcome
) -> None:
    """Adds one sheet's records. Rows and fields cover the first condition and the listed cases."""
    for model in by_condition:
        stresses, is_first = model.stresses, model is by_condition[0]
        usages = worst_at_each_place(model.usages)
        add_fatigue(stresses, usages, None if is_first else model.condition, outcome)
        if is_first:
            add_governing(stresses, model.cases, outcome)
        for case, result in zip(model.cases, plate_results(stresses, model.cases), strict=True):
            labels = {"load_case": result.load_case, "model": result.model}
            if not (is_first and case.assessed_case.listed):
                for name, columns in result.lists.items():
                    if name in ADDED_LISTS:
                        outcome.extend(
                            f"{name}_added", labels | {"condition": model.condition}, columns
                        )
                continue
            for name, columns in result.lists.items():
                outcome.extend(name, labels, columns)
            outcome.rows.append(labels | _row(settings, stresses, result))
            for step, (time, field) in enumerate(result.fields.items(), 1):
                instant = {} if time is None else {"step": step, "time": time}
                shown = usage_of_elements(stresses, usages, field) if usages else field
                outcome.fields.append((labels | instant, shown))


def _row(settings: MeshSettings, stresses: ModelStresses, result: PlateResult) -> Record:
    sheet, model = stresses.sheet, stresses.model
    row = {"holes": len(sheet.holes)} | row_of(result)
    row["intensity"] = settings.options.intensity
    row["through_thickness_bending"] = settings.options.through_thickness_bending
    if model.has_real_holes:
        return row | {"symmetry": sheet.holes.symmetric(settings.symmetry)[0].name}
    constants = plate_constants(sheet)
    row |= {"constants": constants.source, "e_ratio": constants.e_ratio, "nu_eff": constants.nu}
    if model is not MeshModel.ISOTROPIC_PLATE:
        row |= {"ez_ratio": constants.ez_ratio, "gz_ratio": constants.gz_ratio}
    return row
