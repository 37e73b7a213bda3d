"""Results that show themselves in a notebook."""

from html import escape
from typing import Any

from ...errors import InputError
from ...study.running import results
from ..contents import blocks, summary
from ..report_parts import Plot, ReportTable


class Results(results.Results):
    """The results of a study, as `run` and `load_results` return them.

    Values are in mm, N, MPa, °C and hours, whatever units the report uses. `tables` gives them as
    typed tables, and `rows` and `lists` as the dictionaries that are saved. In a sweep, each record
    also has its point's swept values. A notebook shows the verdict and the main tables.

    Attributes:
        tables: The rows, the lists and the index of the fields, as `Tables`.
        verdict: The `status`, which is "meets", "fails", "incomplete" or "none", and the highest
            `utilisation` [-], which is None if no limit was checked.
        rows: The main results, with a dictionary for each model and load case.
        lists: The other records by the name of their CSV file, such as "ligaments".
        checks: The list "checks", on which the verdict rests.
        verdicts: The list "verdicts", which has one record for each point of a sweep.
        warnings: The remarks that need an engineer's judgement.
        assumptions: The statements that the models take for granted.
        failures: A sweep's points that could not be solved, each with its `cause`.
        fields: The labels of each saved field, with its VTU `file` under `folder`.
        folder: The result folder. After a run without `out`, it lasts as long as this object.
        study: The study's tables, with every default filled in.
        source: The study's file as it was typed, or None if it had no file.
        versions: The versions of this program and of the libraries that gave the results.
        format_version: The version of the result folder's format.
    """

    def _repr_html_(self) -> str:
        from .page import template

        found, table = summary(self), template("table.html")
        lines = [
            f"<strong>{escape(found.headline)}</strong>",
            *map(escape, found.lines + self.warnings),
        ]
        tables = [
            table.render(block=block)
            for block in blocks(self)
            if isinstance(block, ReportTable) and block.main
        ]
        return f"<p>{'<br>'.join(lines)}</p>{''.join(tables)}"

    def plot(self, name: str | None = None) -> Any:
        """Returns one of the report's figures as a matplotlib Figure.

        Args:
            name: The name of its PNG file, without the suffix. The default is the first plot of
                results.

        Raises:
            InputError: The report has no such figure. The message lists those that it has.
        """
        from matplotlib import pyplot, rc_context

        from ..figures.pictures import STYLE, draw

        found = sorted(
            (block for block in blocks(self) if isinstance(block, Plot)),
            key=lambda plot: plot.part != "results" or plot.name == "governing",
        )
        plots = {plot.name: plot for plot in found}
        if name is not None and name not in plots:
            raise InputError(f'There is no plot "{name}". Choose from: {", ".join(plots)}.')
        plot = plots[name] if name else found[0]
        with rc_context(STYLE):
            figure = pyplot.figure()
            draw(plot, figure)
        return figure
