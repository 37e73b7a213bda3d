"""A study's results as typed tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from . import life, plastic, specimens, verdict, vessel
from .fields import FieldFileTable
from .rows import ResultTable
from .table import Record, Table


@dataclass(frozen=True, kw_only=True, repr=False)
class Tables:
    """A study's results, with one read-only table for each of its CSV files.

    Values are in mm, N, MPa, °C and hours, whatever units the report uses. A column such as
    `tables.ligaments.pm_pb` is a numpy array, with NaN for a missing number. Iterating over a table
    gives rows with the same attributes, with None for a missing value. `table.where(model=...)`
    selects rows, `table.columns()` gives each column's type, label and unit, and
    `pandas.DataFrame(table.to_records())` makes a data frame. A table that the study does not
    have is empty.

    A table whose name ends in `_added`, such as `ligaments_added`, has the same columns for the
    new condition and for the load cases that the assessment adds.

    Attributes:
        rows: The main results, with a row for each model and load case.
        checks: Every check that the verdict rests on.
        verdicts: The verdict at each point of a sweep.
        calculation: Every step of the code rules.
        criteria: Every limit of the code rules.
        ligaments: The stresses in every ligament of a 3D or recovered model.
        ligament_lines: The stresses on six lines of every meshed ligament.
        radial: An equivalent plate or a double tubesheet along its radius.
        lines: The stresses on the classification lines.
        hot_spots: The peak stress on each fillet and relief groove.
        tubes: The load on every tube.
        deflections: The plate's deflection along its radius.
        transient: Each solved instant of a thermal transient.
        classification_lines: Where the classification lines are.
        governing: The section that governs each model.
        governing_stress: The stress along that section.
        fatigue: The fatigue usage at each place.
        fatigue_history: The states of each part's governing point.
        fatigue_pairs: The counted pairs of those states.
        fatigue_curve: The fatigue curve that was used.
        creep_fatigue: The creep and fatigue damage at each place.
        creep_fatigue_cycles: The damage in each cycle of each part's governing point.
        creep_fatigue_history: Every step of those points.
        limits: The limit pressures.
        limit_curves: The load-deflection curves that end at them.
        shakedown: The shakedown factor of each cycle.
        bree: The Bree diagram of the worst cycle.
        history: Every step of the history of load.
        history_end: The last step of that history.
        multipliers: The hoop stress round a cell's hole.
        biaxiality: A cell's biaxiality multiplier.
        curves: An inelastic cell's tests, at the strains or times that they ask for.
        paths: Every step of those tests.
        loops: A cyclic plate's stress-strain loops.
        profile: A condenser's strip along its length.
        zones: The stiffness of that strip's zones.
        sheets: A double tubesheet's effective constants.
        fields: The index of a result folder's VTU files.
    """

    rows: ResultTable
    checks: verdict.CheckTable
    verdicts: verdict.PointVerdictTable
    calculation: verdict.CalculationTable
    calculation_added: verdict.CalculationTable
    criteria: verdict.CriterionTable
    criteria_added: verdict.CriterionTable
    ligaments: vessel.LigamentTable
    ligaments_added: vessel.LigamentTable
    ligament_lines: vessel.LigamentLineTable
    radial: vessel.RadialStationTable
    radial_added: vessel.RadialStationTable
    lines: vessel.LineTable
    lines_added: vessel.LineTable
    hot_spots: vessel.HotSpotTable
    hot_spots_added: vessel.HotSpotTable
    tubes: vessel.TubeLoadTable
    tubes_added: vessel.TubeLoadTable
    deflections: vessel.DeflectionTable
    transient: vessel.TransientTable
    classification_lines: vessel.ClassificationLineTable
    governing: vessel.GoverningSectionTable
    governing_stress: vessel.GoverningStressTable
    fatigue: life.FatiguePlaceTable
    fatigue_added: life.FatiguePlaceTable
    fatigue_history: life.FatigueStateTable
    fatigue_history_added: life.FatigueStateTable
    fatigue_pairs: life.FatiguePairTable
    fatigue_pairs_added: life.FatiguePairTable
    fatigue_curve: life.FatigueCurveTable
    fatigue_curve_added: life.FatigueCurveTable
    creep_fatigue: life.DamagePlaceTable
    creep_fatigue_added: life.DamagePlaceTable
    creep_fatigue_cycles: life.DamageCycleTable
    creep_fatigue_cycles_added: life.DamageCycleTable
    creep_fatigue_history: life.DamageStepTable
    creep_fatigue_history_added: life.DamageStepTable
    limits: plastic.LimitPressureTable
    limit_curves: plastic.LimitCurveTable
    shakedown: plastic.ShakedownTable
    shakedown_added: plastic.ShakedownTable
    bree: plastic.BreeTable
    history: plastic.HistoryStepTable
    history_end: plastic.LastStepTable
    multipliers: specimens.MultiplierTable
    biaxiality: specimens.BiaxialityTable
    curves: specimens.CurveTable
    paths: specimens.PathStepTable
    loops: specimens.LoopStepTable
    profile: specimens.StripStationTable
    zones: specimens.StripZoneTable
    sheets: specimens.SheetConstantsTable
    fields: FieldFileTable
    _lists: Mapping[str, Sequence[Record]] = field(compare=False)

    @classmethod
    def from_records(
        cls,
        rows: Sequence[Record],
        lists: Mapping[str, Sequence[Record]],
        fields: Sequence[Record] = (),
    ) -> Self:
        """Returns the tables of a study's dictionaries, which it neither copies nor changes.

        Args:
            rows: The main results, as in `Results.rows`.
            lists: The other records by the name of their list, as in `Results.lists`.
            fields: The index of the saved fields, as in `Results.fields`.
        """
        records = {**lists, "rows": rows, "fields": fields}
        tables: dict[str, Any] = {
            name: table_type(records.get(name, ()))
            for name, table_type in cls.__annotations__.items()
            if name != "_lists"
        }
        return cls(**tables, _lists=lists)

    def to_records(self) -> tuple[list[Record], dict[str, list[Record]]]:
        """Returns copies of the rows and the lists that the tables were made from."""
        lists = {name: list(map(dict, records)) for name, records in self._lists.items()}
        return self.rows.to_records(), lists

    def __repr__(self) -> str:
        filled = [name for name, table in vars(self).items() if isinstance(table, Table) and table]
        return f"<Tables: {', '.join(filled)}>"
