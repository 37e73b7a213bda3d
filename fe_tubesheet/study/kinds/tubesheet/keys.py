"""The keys of a `tubesheet` study, and the conflicts between them."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import AfterValidator, Field, StrictBool

from ....model.input.omitted import absent
from ....model.input.table import ConflictError, all_of
from ....model.input.units import Count
from ....model.loading.design import Design, Tema, Uhx, Wudt
from ....model.loading.loads import LoadCase, Stage
from ....model.loading.pass_loads import require_pass_temperatures
from ....model.materials.creep_fatigue import Repeat, require_repeat, require_stages
from ....model.materials.fatigue import LoadCycle, require_cycles
from ....model.methods import MeshModel
from ....model.options import Assessment, distinct
from ....model.perforation.symmetry import Symmetry
from ....model.rear import Rear, at_rear, front_sheet, rear_sheet
from ....model.tubesheet import Tubesheet
from ....pipeline.plates import PlateModel
from ....rules.registry import RULE_SETS, RuleName
from ...inputs import AssessedAnalysis, Inputs

if TYPE_CHECKING:
    Model = str
else:
    Model = Literal[PlateModel, "hybrid_3d", "solid_3d", RuleName]


class TubesheetAnalysis(AssessedAnalysis, Assessment):
    models: Annotated[tuple[Model, ...], Field(min_length=1), AfterValidator(distinct)] = absent(
        "No other models are asked for than esp_anisotropic and solid_3d.",
        ("esp_anisotropic", "solid_3d"),
    )
    symmetry: Symmetry = absent("No larger sector is asked for than the layout needs.", "auto")
    real_rings: Annotated[Count, Field(le=50)] = absent(
        "A hybrid has its usual three rings of real holes.", 3
    )
    limit_pressure: StrictBool | None = absent(
        "No limit analysis is made, except of a history's load cases."
    )
    shakedown: StrictBool = absent("No shakedown analysis is made.", False)

    @property
    def rules(self) -> list[str]:
        return [model for model in self.models if model in RULE_SETS]

    @property
    def meshed(self) -> list[MeshModel]:
        return [MeshModel(model) for model in self.models if model not in self.rules]


class TubesheetKeys(Tubesheet, Inputs):
    analysis: TubesheetAnalysis = absent("Each of its keys is left out.", TubesheetAnalysis())
    rear: Rear | None = absent(
        "The second sheet does not differ. If the TEMA type says that it does, that is an open "
        "check."
    )
    design: Design | None = absent("There are no load cases but the listed ones.")
    uhx: Uhx = absent("Each of its keys is left out.", Uhx())
    tema: Tema = absent("Each of its keys is left out.", Tema())
    wudt: Wudt = absent("Each of its keys is left out.", Wudt())
    load_case: Annotated[tuple[LoadCase, ...], Field(max_length=100)] = absent(
        "There are no load cases but those of design.", ()
    )
    cycle: Annotated[tuple[LoadCycle, ...], Field(max_length=200)] = absent(
        "The service is not cyclic.", ()
    )
    history: Annotated[tuple[Stage, ...], Field(max_length=200)] = absent(
        "No history of load is solved.", ()
    )
    repeat: Repeat | None = absent("The history does not repeat.")

    @property
    def cases(self) -> tuple[LoadCase, ...]:
        """The listed load cases, and then those of [design], renamed if their name is taken."""
        cases = list(self.load_case)
        for case in self.design.load_cases() if self.design else ():
            name = case.name
            while any(name == other.name for other in cases):
                name = f"design, {name}"
            cases.append(case.model_copy(update={"name": name}))
        return tuple(cases)

    @property
    def sheets(self) -> dict[str, Tubesheet]:
        """The tubesheets by end: "front", and "rear" if the study describes it."""
        if self.rear is None:
            return {"front": self}
        rear = rear_sheet(self, self.rear)
        return {"front": front_sheet(self, rear), "rear": rear}

    @property
    def limit_cases(self) -> list[LoadCase]:
        """The load cases under pressure whose limit pressure is to be found.

        They are all such cases if analysis.limit_pressure is true. If it is left out, they are
        those of the history, provided that the material has plasticity.
        """
        wanted, named = self.analysis.limit_pressure, {stage.load_case for stage in self.history}
        if wanted is False or not (wanted or self.material.plasticity):
            return []
        return [
            case for case in self.cases if (wanted or case.name in named) and any(case.pressures)
        ]

    def checks_of_keys(self) -> list[Callable[[], None]]:
        front = super().checks_of_keys()

        def both_ends() -> None:
            all_of(front)  # first, so that the rear does not repeat the front's conflicts
            self._require_rear()

        # Each reads its keys only when it is called, so that a faulty key stops no other check.
        return [
            both_ends,
            self._require_loads,
            self._require_laws,
            self._require_strength,
            self._require_cycle,
            lambda: require_pass_temperatures(self, self.load_case),
            lambda: require_cycles(self.cycle, self.cases),
            lambda: require_repeat(self.history, self.repeat),
        ]

    def _require_rear(self) -> None:
        if self.rear is None:
            if any(case.rear for case in self.cases):
                raise ConflictError("A load case's rear needs [rear], which may be empty")
            return
        if self.history:
            raise ConflictError("history cannot go with rear: two sheets are solved elastically")
        rear_sheet(self, self.rear)
        require_pass_temperatures(self, [at_rear(case) for case in self.cases if case.rear])

    def _require_loads(self) -> None:
        if not self.cases:
            raise ConflictError("The study needs a load_case, or design pressures under [design]")
        require_stages(self.history, self.cases)

    def _require_laws(self) -> None:
        if self.history and not (self.material.plasticity or self.material.creep):
            raise ConflictError("A history needs material.plasticity or material.creep")

    def _require_strength(self) -> None:
        has_strength = self.material.first_yield or self.material.has("design_stress")
        if self.analysis.limit_pressure and not has_strength:
            raise ConflictError(
                "analysis.limit_pressure needs material.design_stress, material.yield_stress or "
                "material.plasticity"
            )

    def _require_cycle(self) -> None:
        if self.analysis.shakedown and not (self.cycle and self.material.first_yield):
            raise ConflictError("analysis.shakedown needs a [[cycle]], and material.yield_stress")
