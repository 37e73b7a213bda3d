"""The finite-element models of a tubesheet, load case by load case."""

import math
from collections.abc import Iterator
from functools import partial

from ....assessment.checks import Name
from ....study.running.results import Record, Results
from ...names import COMPARED, LABELS, MODELS
from ...report_parts import (
    Block,
    Plot,
    ReportTable,
    Units,
    balance_table,
    detailed_points,
    gap,
    grouped,
    matching,
    percent,
    swept_columns,
    unitless,
)
from . import plots

MOST_DRAWN = 7  # load cases, over all points
ESTIMATED = ("deflection", "pm", "pm_pb", "pm_pb_max", "peak_max")
ON_LINES = {"pm": "Pm", "pm_pb": "Pm+Pb", "p_q_range": "Range of P+Q"}
CONSTANTS = {
    "e_ratio": "E*/E",
    "nu_eff": "ν*",
    "ez_ratio": "Ez*/E",
    "gz_ratio": "Gz*/G",
    "constants": "From",
}
LIMITED = {
    **dict.fromkeys(("pm", "pm_max"), Name.PM),
    **dict.fromkeys(("pm_pb", "pm_pb_modified", "pm_pb_max"), Name.PM_PB),
    **dict.fromkeys(("p_q_max", "p_q_range_max"), Name.RANGE),
    "peak_max": Name.PEAK,
}


def present(results: Results, rows: list[Record], main: bool) -> Iterator[Block]:
    units, swept = Units(results), swept_columns(results)
    yield balance_table(
        results, rows, swept | LABELS, **{name: COMPARED[name][0] for name in ESTIMATED}
    )
    first_rows = [part[0] for part in grouped(rows, [*swept, "model"]).values()]
    if plates := [row for row in first_rows if row.get("constants")]:
        columns = swept | {"model": LABELS["model"]} | unitless(CONSTANTS)
        yield units.table("Effective constants", plates, columns)
    drawn = 0
    for n, point in enumerate(detailed_points(rows, swept), 1):
        for k, ((case,), models) in enumerate(grouped(point, ["load_case"]).items(), 1):
            title = f'Load case "{case}"'
            if swept:
                title += f" ({units.point(point[0], swept)})"
            lists = {
                name: matching(records, models[0], [*swept, "load_case"])
                for name, records in results.lists.items()
            }
            yield _side_by_side(title, models, _allowables(lists.get("checks", [])), units, main)
            if lists["lines"]:
                yield _lines(title, lists["lines"], units)
            if any(spot["peak"] is not None for spot in lists.get("hot_spots", [])):
                yield _hot_spots(title, lists["hot_spots"], units, main)
            if (drawn := drawn + 1) <= MOST_DRAWN:
                yield from _plots(lists, units, f"{n}_{k}", title)


def _allowables(checks: list[Record]) -> dict[str, float]:
    """The plate's, for each of the compared stresses that has one."""
    own = [c for c in checks if c["part"] == "plate" and c["model"] in MODELS and c["limit"]]
    found = {
        name: [c["limit"] for c in own if c["check"] == check] for name, check in LIMITED.items()
    }
    return {name: min(limits) for name, limits in found.items() if limits}


def _side_by_side(
    title: str, rows: list[Record], allowables: dict[str, float], units: Units, main: bool
) -> ReportTable:
    solid = next((row for row in rows if row["model"] == "solid_3d"), {})
    lines = []
    for name, (text, unit) in COMPARED.items():
        cells = []
        for row in rows:
            error = row.get(f"{name}_error")
            remark = "" if error is None else f"±{percent(error)}"
            if solid and row is not solid:
                reference = solid.get(name.removesuffix("_modified"))
                remark = gap(
                    row.get(name), reference if reference and abs(reference) > 1e-9 else None
                )
            cells.append(units.text(row.get(name), unit) + (f" ({remark})" if remark else ""))
        if any(cells):
            allowable = [units.text(allowables.get(name), unit)] if allowables else []
            lines.append([units.label(text, unit), *cells, *allowable])
    in_brackets = []
    if any(row.get("pm_pb_error") is not None for row in rows):
        in_brackets.append("± the estimated error")
    if solid and len(rows) > 1:
        in_brackets.append("the difference from 3D")
    note = f"In brackets: {', or '.join(in_brackets)}." if in_brackets else ""
    if solid:
        x, y = (units.text(solid[f"pm_pb_max_{axis}"], "mm") for axis in "xy")
        note += (
            f" Ligament {solid['governing_ligament']} governs Pm+Pb, "
            f"at x = {x}, y = {y} {units.name('mm')}."
        )
    header = ["", *(MODELS[row["model"]] for row in rows)]
    if allowables:
        header.append("Allowable")
    return ReportTable(title, header, lines, note.strip(), main)


def _lines(title: str, records: list[Record], units: Units) -> ReportTable:
    worst = []
    for (line, model), own in sorted(grouped(records, ["line", "model"]).items()):
        record = {"line": line, "model": model}
        for name in (*ON_LINES, "pm_pb_error", "utilisation"):
            record[name] = max((r[name] for r in own if r.get(name) is not None), default=None)
        for name in (f"{name}_limit" for name in ON_LINES):
            record[name] = min((r[name] for r in own if r.get(name)), default=None)
        worst.append(record)
    columns = {"line": ("Line", ""), "model": ("Model", "")}
    for name, text in ON_LINES.items():
        columns |= {name: (text, "MPa"), f"{name}_limit": ("Allowable", "MPa")}
    columns |= {"pm_pb_error": ("Error of Pm+Pb", "%"), "utilisation": ("Utilisation", "")}
    return units.table(f"{title}: lines, at their worst angle", worst, columns, text_columns=2)


def _hot_spots(title: str, records: list[Record], units: Units, main: bool) -> ReportTable:
    """The sharp corners are named under the table."""
    peaks = [
        spot | {"model": MODELS[spot["model"]], "radius": math.hypot(spot["x"], spot["y"])}
        for spot in sorted(records, key=lambda spot: spot["place"])
        if spot["peak"] is not None
    ]
    columns = {
        "place": ("Place", ""),
        "model": ("Model", ""),
        "peak": ("Peak", "MPa"),
        "peak_error": ("Error", "%"),
        "radius": ("Radius", "mm"),
        "z": ("z", "mm"),
    }
    notes = [str(spot["note"]) for spot in peaks if spot["note"]]
    if sharp := [f"the {spot['place']}" for spot in records if spot["peak"] is None]:
        notes.append(f"A sharp corner has no peak: {', '.join(dict.fromkeys(sharp))}.")
    note = " ".join(dict.fromkeys(notes))
    return units.table(f"{title}: hot spots", peaks, columns, note=note, main=main, text_columns=2)


def _plots(lists: dict[str, list[Record]], units: Units, suffix: str, title: str) -> Iterator[Plot]:
    yield Plot(
        f"radius_{suffix}",
        f"{title}: deflection at mid-thickness and ligament stresses, against radius.",
        partial(plots.against_radius, lists, units),
        (11, 4.2),
        ruled=True,
    )
    ligaments = {
        model: part for (model,), part in grouped(lists.get("ligaments", []), ["model"]).items()
    }
    if ligaments:
        model = max(ligaments, key=list(MODELS).index)
        caption = (
            f"{title}, {MODELS[model]}: every ligament, "
            "drawn from hole to hole. The ring marks the largest."
        )
        yield Plot(
            f"ligaments_{suffix}",
            caption,
            partial(plots.ligament_maps, ligaments[model], units),
            (11, 4),
            ruled=True,
        )
    if "solid_3d" in ligaments and len(ligaments) > 1:
        caption = (
            f"{title}: each ligament's difference from 3D, as a share of the largest stress in 3D."
        )
        yield Plot(
            f"errors_{suffix}", caption, partial(plots.error_maps, ligaments, units), (11, 4)
        )
    if lists.get("transient"):
        caption = (
            f"{title}: the plate's extreme temperatures, and its largest stresses, against time. "
            "Dots mark the listed times."
        )
        yield Plot(
            f"transient_{suffix}",
            caption,
            partial(plots.transient, lists["transient"], units),
            (11, 4),
            ruled=True,
        )
