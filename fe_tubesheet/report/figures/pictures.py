"""Draws the report's figures."""

import base64
import io
import warnings
from pathlib import Path
from typing import Any

from ...study.running.folder import replaced
from ..report_parts import Plot

STYLE: Any = {
    "text.parse_math": False,  # a load case's name is text, whatever signs it has
    "axes.formatter.use_mathtext": False,
    "axes.titley": 1.0,  # or each panel is measured, to place its title
    "axes.grid": True,
    "grid.alpha": 0.3,
    "font.size": 9,
    "legend.frameon": False,
}
DPI = 110
MARGIN = 0.95  # inches, for an axis's numbers and label


def _rule(figure: Any) -> None:
    """Sets a grid of panels in fixed margins, with room for a legend below them."""
    width, height = figure.get_size_inches()
    first = figure.axes[0]
    rows, columns = first.get_gridspec().get_geometry()
    right = 0.15 + 0.65 * bool(first.child_axes)  # for a colour bar
    top, below = 0.3, 0.55
    bottom = below + 0.45 * bool(figure.legends)
    beside = MARGIN + right - 0.15
    between = below + top * bool(first.get_title())
    panel_width = (width - 0.15) / columns - beside
    panel_height = (height - bottom - top + between) / rows - between
    figure.subplots_adjust(
        left=MARGIN / width,
        bottom=bottom / height,
        right=1 - right / width,
        top=1 - top / height,
        wspace=beside / panel_width,
        hspace=between / panel_height,
    )


def draw(plot: Plot, figure: Any) -> None:
    """Draws a plot into a matplotlib figure, and lays out its panels."""
    from matplotlib.ticker import LogFormatter

    figure.set_size_inches(plot.size)
    if not plot.ruled:
        figure.set_layout_engine("constrained")
    plot.draw(figure)
    if plot.ruled:
        _rule(figure)
    for axis in (axis for panel in figure.axes for axis in (panel.xaxis, panel.yaxis)):
        if axis.get_scale() == "log":  # its own labels are mathematics, which is switched off
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(LogFormatter(minor_thresholds=(1, 0.4)))


def as_png(plot: Plot) -> bytes:
    """Returns a plot as the bytes of a PNG file."""
    from matplotlib import rc_context
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure
    from PIL import Image

    with rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|constrained_layout not applied")
        figure = Figure(dpi=DPI)
        draw(plot, figure)
        # `savefig` would draw a fitted figure twice, and pack an alpha channel that says nothing.
        pixels, size = FigureCanvasAgg(figure).print_to_buffer()
    image = Image.frombuffer("RGBA", size, pixels).convert("RGB")
    file = io.BytesIO()
    image.save(file, "png", compress_level=3, dpi=(DPI, DPI))
    return file.getvalue()


def save(plot: Plot, folder: Path) -> None:
    """Writes a plot's PNG file, which is then either whole or absent."""
    with replaced(folder / f"{plot.name}.png") as path:
        path.write_bytes(as_png(plot))


def picture(plot: Plot, folder: Path) -> str:
    """Returns a plot's PNG file in base 64, and draws it first if the painter has not.

    The folder is a new one, so a file that is there already is the painter's.
    """
    path = folder / f"{plot.name}.png"
    if not path.exists():
        save(plot, folder)
    return base64.b64encode(path.read_bytes()).decode()
