"""report.html: a title block, a one-page summary, and numbered sections."""

import base64
import logging
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import jinja2
import tomli_w
from markupsafe import Markup, escape

from ...study.running.results import Results
from ..chapters.design_data import DesignData
from ..chapters.sources import other_assumptions, sources
from ..chapters.verdict import summary_table
from ..contents import blocks, summary
from ..figures.pictures import picture
from ..report_parts import Block, Plot, ReportTable, Summary
from .solid import solid_views
from .wide import LONGEST_WORD, fitted, is_number

MOST_PRINTED_LINES = 400  # of a study file. Its download is always whole
SUMMARY_LINES = 46  # that a Letter page holds, with room for a wider font
SUMMARY_LETTERS = 100  # that a row of its table holds on A4
PARTS = {"mesh": "Model and mesh", "results": "Results", "sheet": "Calculation sheet"}

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Chapter:
    """A numbered section. `name` is its anchor, and selects what the template shows in it."""

    name: str
    heading: str
    blocks: list[Block]


def _kept_together(text: str) -> Markup:
    """Returns HTML in which a browser cannot break a line after an exponent's sign."""
    kept = r'<span class="number">\g<0></span>'
    return Markup(re.sub(r"-?[\d.]+e[-+]\d+", kept, str(escape(text))))


def _in_style(text: str) -> Markup:
    """Returns the text as a CSS string, with all but ASCII letters and digits escaped."""
    return Markup("".join(c if c.isascii() and c.isalnum() else f"\\{ord(c):06x}" for c in text))


def _cell_style(text: str) -> str:
    if is_number(text):
        return "number"
    return "long" if max(map(len, text.split(" "))) > LONGEST_WORD else ""


def template(name: str) -> jinja2.Template:
    """Returns one of the report's Jinja templates, by its file's name."""
    folder = jinja2.FileSystemLoader(Path(__file__).with_name("templates"))
    environment = jinja2.Environment(
        loader=folder, autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters.update(together=_kept_together, css=_in_style, cell_style=_cell_style)
    return environment.get_template(name)


def _on_the_page(shown: Iterable[Block]) -> Iterator[Block]:
    for block in shown:
        yield from fitted(block) if isinstance(block, ReportTable) else [block]


def _sections(results: Results, shown: list[Block], data: DesignData) -> Iterator[Chapter]:
    yield Chapter("summary", "Summary", list(_on_the_page(summary_table(results))))
    yield Chapter("data", "Design data", list(_on_the_page(data.tables)))
    yield Chapter("assumptions", "Assumptions and warnings", [])
    for part, heading in PARTS.items():
        chapter = [block for block in shown if block.part == "verdict"] if part == "results" else []
        if chapter := chapter + [block for block in shown if block.part == part]:
            yield Chapter(part, heading, list(_on_the_page(chapter)))
    if results.fields:
        yield Chapter("solid-view", "3D view", [])
    yield Chapter("sources", "Sources and their standing", [])
    yield Chapter("study", "Study file", [])


def _summary_zoom(found: Summary, tables: list[Block]) -> float:
    """Returns the scale [-] at which the summary fits on one printed page."""
    rows = [row for table in tables if isinstance(table, ReportTable) for row in table.rows]
    above = sum(1.3 + len(text) // 100 for text in found.lines) or 1
    letters = sum(max(map(len, column)) for column in zip(*rows, strict=False)) or 1
    # Either there is room for every row to wrap, or the table is so small that none does.
    wrapped = min(SUMMARY_LINES / (above + 1.7 * len(rows)), 1)
    unwrapped = min(SUMMARY_LINES / (above + len(rows)), SUMMARY_LETTERS / letters, 0.9)
    return round(max(wrapped, unwrapped, 0.7), 2)


def write_report(results: Results, wait_for_figures: Callable[[], None]) -> None:
    """Writes report.html. It prepares all else first, while other processes draw the figures."""
    log.debug("writing the report")
    study = results.study
    shown = blocks(results)
    data = DesignData(results)
    project = study.get("project", {})
    resolved = tomli_w.dumps(study)
    title = study["title"] or f"A {study['kind'].replace('_', ' ')} study"
    revision = project.get("revision") and f"revision {project['revision']}"
    printed = (results.source["text"] if results.source else resolved).splitlines()
    found = summary(results)
    sections = list(_sections(results, shown, data))
    solids, layout = solid_views(results), template("report.html")
    wait_for_figures()
    page = layout.render(
        results=results,
        title=title,
        project=project,
        footing=", ".join(
            filter(None, [project.get("job"), project.get("item") or title, revision])
        ),
        verdict=found,
        sections=sections,
        summary_zoom=_summary_zoom(found, sections[0].blocks),
        groups=data.groups,
        assumptions=other_assumptions(results),
        sources=list(sources(results)),
        pictures={b.name: picture(b, results.folder) for b in shown if isinstance(b, Plot)},
        solids=solids,
        study_text="\n".join(printed[:MOST_PRINTED_LINES]),
        lines_left_out=max(len(printed) - MOST_PRINTED_LINES, 0),
        resolved=base64.b64encode(resolved.encode()).decode(),
    )
    (results.folder / "report.html").write_text(page, encoding="utf-8")
