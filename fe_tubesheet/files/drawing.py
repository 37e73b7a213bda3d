"""Reads the circles and the notes of a DXF drawing, with its blocks expanded.

Lengths are in the drawing's unit.
"""

import contextlib
import io
import logging
import math
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from .dxf_curves import LARGEST_COORDINATE, CurveCollector, Curves, Shapes, split_circles
from .text import decode, in_code_page, read_bytes

LARGEST_DRAWING = 30_000_000
MOST_DRAWN = 100_000  # circles, arcs and inserts, as the file lists them
MOST_CURVES = 500_000  # circles and arcs, with every block expanded
DEEPEST_NESTING = 20
# By the header's $INSUNITS. Its other units, from ångströms to parsecs, count as none.
_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}
_QUIET = logging.NullHandler()  # ezdxf logs its repairs of handles, which mean nothing here
_INHERITED = "0"  # a block's entities on this layer take the layer of the block's insert
_CODE_PAGE = re.compile(rb"\$DWGCODEPAGE\s+3\s+([\w-]+)")


@dataclass(frozen=True)
class Drawing:
    """The contents of a drawing's model space."""

    circles: np.ndarray  # rows of x, y and diameter
    layers: np.ndarray  # each circle's, as `layer_key` gives it
    hidden_layers: frozenset[str]  # frozen or switched off
    unit: str | None
    skipped: Counter[str]  # whatever is no circle in the plan, by kind
    other_shapes: Shapes  # open arcs, ellipses, polygons and centre marks, which may mean holes
    texts: list[str]  # the notes that are shown, also those in paper space


@dataclass
class _Block:
    """The contents of a block. Its counts include nested blocks, which are not yet expanded."""

    curves: Curves = field(init=False)
    inserts: list["_Insert"] = field(default_factory=list)
    count: int = 0
    depth: int = 0
    skipped: Counter[str] = field(default_factory=Counter)
    expanded: Curves | None = None


@dataclass(frozen=True)
class _Insert:
    entity: Any
    block: _Block
    layer: str
    is_frozen: bool


def layer_key(name: str) -> str:
    """Returns a layer's name in the form in which names are compared: decoded, in upper case."""
    return unicodedata.normalize("NFC", _unescaped(name)).upper()


def _unescaped(text: str) -> str:
    """Returns a text with the letters that an older file writes as escape sequences."""
    from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode

    if "\\" in text:
        text = re.sub(r"\\U\+[0-9a-f]{4}", lambda found: found[0].upper(), text, flags=re.I)
        with contextlib.suppress(ValueError):  # a broken sequence stays as it is
            text = decode_mif_to_unicode(decode_dxf_unicode(text))
    # Half of a surrogate pair could not be printed or saved.
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def read_drawing(path: Path) -> Drawing:
    """Returns the contents of a DXF file, and raises an InputError if it cannot be used."""
    data = read_bytes(path, LARGEST_DRAWING)
    if data.startswith(b"AC10"):
        raise InputError(f"{path}: is a DWG drawing. Save it as DXF.")
    logging.getLogger("ezdxf").addHandler(_QUIET)
    try:
        document, has_unit = _document(path, data)
        survey = _Survey(path, document)
        model = survey.block(document.modelspace(), ())
        curves = _expanded(model)
        sheets = [layout for layout in document.layouts if not layout.is_modelspace]
        on_paper = sum(len(layout.query("CIRCLE INSERT")) for layout in sheets)
        for layout in sheets:
            for entity in layout:
                survey.add_texts(entity)
    except (InputError, MemoryError):
        raise
    except Exception:  # ezdxf passes on whatever a damaged entity makes its readers raise
        raise InputError(f"{path}: is damaged, or is not a DXF drawing.") from None
    if not (abs(curves.frames) < LARGEST_COORDINATE).all():
        raise InputError(f"{path}: has a circle whose place or size is not a usable number.")
    skipped = model.skipped + Counter({"circles or blocks in paper space": on_paper})
    circles, other_shapes = split_circles(curves, skipped)
    unit = _UNITS.get(document.units) if has_unit else None
    return Drawing(
        circles.rows, circles.layers, survey.hidden, unit, +skipped, other_shapes, survey.texts
    )


def _document(path: Path, data: bytes) -> tuple[Any, bool]:
    """Returns the document, and whether it states a unit. ezdxf assumes metres if it does not."""
    from ezdxf.document import Drawing as Document
    from ezdxf.lldxf.tagger import binary_tags_loader

    if data.startswith(b"AutoCAD Binary DXF"):
        _require_few_drawn(path, len(re.findall(rb"\0(?:CIRCLE|ARC|INSERT)\0", data)))
        return Document.load(binary_tags_loader(data)), b"$INSUNITS" in data
    text = _decoded(path, data).strip() + "\n"
    _require_few_drawn(path, len(re.findall(r"\n *0\n(?:CIRCLE|ARC|INSERT)\b", text)))
    return Document.read(io.StringIO(text)), "$INSUNITS" in text


def _decoded(path: Path, data: bytes) -> str:
    """Returns a drawing's text. One that is not in Unicode names its code page in its header."""
    if in_code_page(data) and (named := _CODE_PAGE.search(data)):
        encoding = re.sub(r"^(ansi_?|dos)", "cp", named[1].decode().lower())
        with contextlib.suppress(LookupError):
            data = data.decode(encoding, errors="replace").encode()
    return decode(path, data)


def _require_few_drawn(path: Path, count: int) -> None:
    """Refuses a large drawing by a count in the raw file, which is quicker than parsing it."""
    if count > MOST_DRAWN:
        raise InputError(
            f"{path}: has more than the limit of {MOST_DRAWN:,} circles, arcs and inserts. "
            "Export the tube layout alone."
        )


class _Survey:
    """A reader that visits each block once, and counts the curves that it would expand to."""

    def __init__(self, path: Path, document: Any) -> None:
        self._path, self._document = path, document
        self._blocks: dict[str, _Block] = {}
        layers = {layer_key(layer.dxf.name): layer for layer in document.layers}
        self._frozen = {name for name, layer in layers.items() if layer.is_frozen()}
        self.hidden = frozenset(self._frozen | {name for name in layers if layers[name].is_off()})
        self.texts: list[str] = []

    def block(self, entities: Any, within: tuple[str, ...]) -> _Block:
        block, collector = _Block(), CurveCollector()
        for entity in entities:
            kind = entity.dxftype()
            if entity.dxf.is_supported("invisible") and entity.dxf.invisible:
                block.skipped[f"invisible {kind}"] += 1
                continue
            self.add_texts(entity)
            if kind == "INSERT":
                self._add_insert(block, entity, within)
            elif not collector.add(entity, _layer_of(entity)):
                block.skipped[kind] += 1
        block.curves = collector.finish(block.skipped)
        block.count += len(block.curves.turns)
        if block.count > MOST_CURVES:
            raise InputError(
                f"{self._path}: has more than the limit of {MOST_CURVES:,} circles and arcs, "
                "with its blocks expanded. Export the tube layout alone."
            )
        return block

    def add_texts(self, entity: Any) -> None:
        if _layer_of(entity) not in self.hidden:
            self.texts += [_unescaped(text) for text in _texts_of(entity) if text]

    def _add_insert(self, block: _Block, insert: Any, within: tuple[str, ...]) -> None:
        name = insert.dxf.name.upper()
        definition = self._document.blocks.get(name)
        if definition is None or definition.block.is_xref:
            block.skipped[f'inserts of the block "{name[:40]}", which is not in the file'] += 1
            return
        if name in within:
            raise InputError(f'{self._path}: the block "{name[:40]}" contains itself.')
        if name not in self._blocks and len(within) < DEEPEST_NESTING:
            self._blocks[name] = self.block(definition, (*within, name))
        inner = self._blocks.get(name)
        if inner is None or inner.depth >= DEEPEST_NESTING:
            raise InputError(
                f"{self._path}: its blocks nest deeper than the limit of {DEEPEST_NESTING}."
            )
        if insert.has_extension_dict and "ACAD_FILTER" in insert.get_extension_dict():
            block.skipped["clipping boundaries, whose blocks were read whole"] += 1
        copies = math.prod(_array_size(insert))
        block.depth = max(block.depth, inner.depth + 1)
        block.count += copies * inner.count
        block.skipped.update({kind: copies * count for kind, count in inner.skipped.items()})
        if inner.count:
            layer = _layer_of(insert)
            inherits = bool(within) and layer == _INHERITED
            is_frozen = layer in self._frozen and not inherits
            block.inserts.append(_Insert(insert, inner, layer, is_frozen))


def _layer_of(entity: Any) -> str:
    return layer_key(entity.dxf.layer) if entity.dxf.is_supported("layer") else _INHERITED


def _texts_of(entity: Any) -> list[str]:
    """Returns the words of a text, a dimension, a leader or a block's attributes."""
    from ezdxf.tools.text import plain_mtext

    kind = entity.dxftype()
    if kind == "TEXT":
        return [entity.plain_text()]
    if kind == "INSERT":
        return [attribute.plain_text() for attribute in entity.attribs]
    formatted = ""
    if kind == "MTEXT":
        formatted = entity.text
    elif kind == "DIMENSION":
        formatted = entity.dxf.text
    elif kind in ("MULTILEADER", "MLEADER") and entity.context.mtext:
        formatted = entity.context.mtext.default_content
    return [str(plain_mtext(_unescaped(formatted)))] if formatted else []


def _array_size(insert: Any) -> tuple[int, int]:
    """Returns an insert's columns and rows. With no spacing, CAD programs draw one."""
    dxf = insert.dxf
    columns = max(dxf.column_count, 1) if dxf.column_spacing else 1
    return columns, max(dxf.row_count, 1) if dxf.row_spacing else 1


def _expanded(block: _Block) -> Curves:
    if block.expanded is None:
        block.expanded = Curves.joined([block.curves, *map(_placed, block.inserts)])
    return block.expanded


def _placed(placement: _Insert) -> Curves:
    """Returns an inserted block's curves, in the coordinates of the block that holds the insert."""
    curves, insert = _expanded(placement.block), placement.entity
    matrix = np.reshape(list(insert.matrix44()), (4, 4))
    frames = curves.frames @ matrix[:3, :3]
    frames[:, 0] += matrix[3, :3]
    # Freezing an insert's layer hides its whole block. Switching it off hides only layer 0.
    takes_layer = (curves.layers == _INHERITED) | placement.is_frozen
    layers = np.where(takes_layer, placement.layer, curves.layers)
    columns, rows = _array_size(insert)
    if columns * rows == 1:
        return Curves(frames, curves.turns, layers)
    # An array's spacings turn with the insert, and are not scaled by it.
    dxf, to_world = insert.dxf, insert.ocs().to_wcs
    c = math.cos(math.radians(dxf.rotation))
    s = math.sin(math.radians(dxf.rotation))
    steps = [to_world((c, s, 0)) * dxf.column_spacing, to_world((-s, c, 0)) * dxf.row_spacing]
    shifts = np.mgrid[:columns, :rows].reshape(2, -1).T @ np.array([step.xyz for step in steps])
    copies = np.repeat(frames[None], len(shifts), axis=0)
    copies[:, :, 0] += shifts[:, None]
    return Curves(
        copies.reshape(-1, 3, 3), np.tile(curves.turns, len(shifts)), np.tile(layers, len(shifts))
    )
