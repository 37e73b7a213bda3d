"""report.html and its figures."""

import base64
import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import jinja2
from matplotlib import rc_context
from matplotlib.figure import Figure

from ..study.results import Results
from .blocks import Plot, words
from .kinds import blocks

STYLE: Any = {
    "text.parse_math": False,  # a load case's name is text, whatever signs it has
    "axes.grid": True,
    "grid.alpha": 0.3,
    "font.size": 9,
    "legend.frameon": False,
}

log = logging.getLogger(__name__)


def _picture(plot: Plot, folder: Path) -> str:
    path = folder / f"{plot.name}.png"
    with rc_context(STYLE):
        figure = Figure(plot.size, dpi=120, layout="constrained")
        plot.draw(figure)
        figure.savefig(path)
    return base64.b64encode(path.read_bytes()).decode()


def _inputs(value: Any, key: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for name, entry in value.items():
            yield from _inputs(entry, f"{key}.{name}" if key else name)
    elif isinstance(value, list) and any(isinstance(entry, dict) for entry in value):
        yield from _inputs(dict(enumerate(value, 1)), key)
    elif isinstance(value, list):
        yield key, words(value)
    elif isinstance(value, float):
        yield key, f"{value:.8g}"
    else:
        yield key, str(value).lower() if isinstance(value, bool) else str(value)


def write_report(results: Results) -> None:
    log.debug("writing the report")
    pages = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        trim_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    swept = results.study["sweep"]
    shown = blocks(results)
    page = pages.get_template("report.html").render(
        results=results,
        title=results.study["title"] or f"A {results.study['kind']} study",
        blocks=shown,
        pictures={b.name: _picture(b, results.folder) for b in shown if isinstance(b, Plot)},
        inputs=[(key, text) for key, text in _inputs(results.study) if key not in swept],
    )
    (results.folder / "report.html").write_text(page, encoding="utf-8")
