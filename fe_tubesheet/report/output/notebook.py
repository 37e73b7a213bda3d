"""Results that show themselves in a notebook."""

from html import escape
from typing import Any

from ...errors import InputError
from ...study.running import results
from ..contents import blocks, summary
from ..report_parts import Plot, ReportTable


class Results(results.Results):
    """Flat records in mm, N and MPa. `fields` describes the VTU files under `folder`."""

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
        """One of the report's figures, by its PNG file's name, as a matplotlib Figure."""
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
