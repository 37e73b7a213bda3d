"""What every kind of study takes."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field as Bounds
from pydantic import StrictBool, model_validator

from ..assessment.verdict import Verdict
from ..model.input.omitted import absent
from ..model.input.table import ConflictError, Table
from ..model.options import MeshOptions, Waiver, distinct
from ..model.project import Project
from ..pipeline.records.outcome import Outcome, Record


class Analysis(Table):
    error_estimate: StrictBool = absent("The second mesh is not skipped.", True)


class AssessedAnalysis(Analysis):
    """Of a kind of study that gives a verdict."""

    waive: Annotated[tuple[Waiver, ...], Bounds(max_length=200)] = absent("No check is waived.", ())


class Inputs(Table):
    """One point of a study, validated. Each kind of study is a subclass."""

    kind: str
    title: str = absent("The study has no title.", "")
    project: Project | None = absent("The title block is blank.")
    report_units: Literal["si", "us"] = absent("US units are not asked for.", "si")
    mesh: MeshOptions = absent("The mesh is neither refined nor coarsened.", MeshOptions())

    @model_validator(mode="after")
    def _cases_are_named_apart(self) -> Self:
        try:
            distinct([case.name for case in getattr(self, "load_case", ())])
        except ValueError as error:
            raise ConflictError(f"load_case {error}. Give each its own name") from None
        return self

    def doubts(self) -> Iterator[str]:
        """What this kind of study takes in a way that its author may not expect."""
        return iter(())

    @abstractmethod
    def check(self) -> Record:
        """Refuses what cannot be solved here, without meshing; returns facts on the model.

        Among them, "memory" is the bytes that it needs.
        """

    def forecast(self) -> Record:
        """Returns the facts of `check`. It may pass over a fault that does not affect the size."""
        return self.check()

    def causes_of_size(self) -> list[str]:
        """Returns a clause for each feature that makes the model much larger."""
        return []

    def smaller_models(self) -> list[tuple[str, ...]]:
        """Returns other values of analysis.models that need less memory, the most alike first."""
        return []

    @abstractmethod
    def solve(self) -> Outcome: ...

    def judge(self) -> Verdict:
        """That of `solve`. A kind of study may find it sooner, without its rows."""
        return self.solve().verdict
