"""The keys and the methods that every kind of study has."""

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
    """The [analysis] table of a kind of study that gives a verdict."""

    waive: Annotated[tuple[Waiver, ...], Bounds(max_length=200)] = absent("No check is waived.", ())


class Inputs(Table):
    """The validated inputs of one point of a study. Each kind of study is a subclass."""

    kind: str
    title: str = absent("The study has no title.", "")
    project: Project | None = absent("The title block is blank.")
    report_units: Literal["si", "us"] = absent("US units are not asked for.", "si")
    mesh: MeshOptions = absent("The mesh is neither refined nor coarsened.", MeshOptions())

    @model_validator(mode="after")
    def _require_distinct_case_names(self) -> Self:
        try:
            distinct([case.name for case in getattr(self, "load_case", ())])
        except ValueError as error:
            raise ConflictError(f"load_case {error}. Give each its own name") from None
        return self

    def doubts(self) -> Iterator[str]:
        """Yields a warning for each input that is read in a way that its author may not expect."""
        return iter(())

    @abstractmethod
    def check(self) -> Record:
        """Checks, without meshing, that the point can be solved on this machine.

        Returns facts about the model, among which "memory" is the memory that it needs [bytes].
        Raises an InputError if an input is missing or the model is too large.
        """

    def forecast(self) -> Record:
        """Returns the facts of `check`. It may ignore a fault that does not affect the size."""
        return self.check()

    def causes_of_size(self) -> list[str]:
        """Returns a clause for each feature that makes the model much larger."""
        return []

    def smaller_models(self) -> list[tuple[str, ...]]:
        """Returns values of analysis.models that need less memory, the most similar first."""
        return []

    @abstractmethod
    def solve(self) -> Outcome: ...

    def judge(self) -> Verdict:
        """Returns the verdict of `solve`. A subclass may save time by leaving out the rows."""
        return self.solve().verdict
