"""The command line's parser, with the options of each command."""

import argparse
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from . import commands


def _add_study(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "study", metavar="STUDY", type=Path, help="a TOML study file, or a report.html"
    )
    command.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="replace a dotted key with a TOML value; sweep={} drops the sweep",
    )


def _add_linearize(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("file", metavar="FILE", type=Path, help="a path table, or a field such as .vtu or .frd")
    add("--json", action="store_true", help="print the result as JSON")
    places: dict[str, Any] = {
        "action": "append",
        "default": [],
        "nargs": "+",
        "type": float,
        "metavar": "X",
    }
    add("--line", dest="lines", help="in a field: the coordinates of its two ends", **places)
    add(
        "--plane",
        dest="planes",
        help="those of a corner, and of the next across the thickness and the width",
        **places,
    )
    add("--axisymmetric", action="store_true", help="weight by the radius, which is x")
    add("--intensity", choices=["tresca", "mises"], default="tresca")
    add(
        "--through-thickness-bending",
        action="store_true",
        help="bend the stresses along the line too",
    )
    add("--order", help="of components that have no names, such as xx,yy,zz,xy,yz,xz")
    add("--field", help="the array of stress, or the start of its components' names")
    add("--step", type=int, help="the set of stresses, from 1; default: the last but modes")
    add("--columns", help="of a table with no headings, such as s,sxx,syy")
    add("--along", choices=["x", "y", "z"], help="the stresses' axis along a table's path")
    add(
        "--rename",
        action="append",
        default=[],
        type=_renaming,
        metavar="NAME=MEANING",
        help="say what a column or an array is, such as hoop=szz, or hoop=ignore",
    )
    add("--file-units", metavar="LENGTH,STRESS", help="of a file that states none, such as in,psi")
    add("--units", choices=["si", "us"], help="of the result: mm and MPa, or in and psi")


def _renaming(text: str) -> tuple[str, str]:
    name, _, meaning = text.rpartition("=")
    if not name:
        raise argparse.ArgumentTypeError(f'"{text}" is not of the form hoop=szz')
    return name, meaning


def with_negative_numbers(argv: Sequence[str]) -> list[str]:
    """Returns the arguments with a space before each number such as -1.0E-09 or -5.

    Without the space, argparse takes those forms for options.
    """
    number = re.compile(r"-(\d+\.|(\d+\.?\d*|\.\d+)[eE][-+]?\d+)")
    return [f" {word}" if number.fullmatch(word) else word for word in argv]


def _add_run(command: argparse.ArgumentParser) -> None:
    _add_study(command)
    command.add_argument("--out", metavar="DIR", type=Path, help="default: results/<study's name>")
    command.add_argument(
        "--jobs", metavar="N", type=int, help="points at once; default: one a core"
    )
    command.add_argument(
        "--scheduler", metavar="ADDRESS", help="solve the points on a Dask cluster"
    )
    command.add_argument(
        "--strict", action="store_true", help='exit with 3 unless the verdict is "meets"'
    )


def _add_size(command: argparse.ArgumentParser) -> None:
    _add_study(command)
    command.add_argument(
        "--vary", metavar="KEY", default="plate.thickness", help="default: %(default)s"
    )
    command.add_argument("--step", metavar="X", help='to round to, such as 5 or "1/8 in"')
    command.add_argument("--json", action="store_true", help="print the result as JSON")


def _add_new(command: argparse.ArgumentParser) -> None:
    command.add_argument("example", metavar="EXAMPLE", nargs="?")


def _add_check(command: argparse.ArgumentParser) -> None:
    _add_study(command)
    command.add_argument(
        "--picture", metavar="PNG", type=Path, help="draw the layout and the section there"
    )


def _add_view(command: argparse.ArgumentParser) -> None:
    command.add_argument("folder", metavar="DIR", type=Path, help="a folder that `run` wrote")
    command.add_argument("--screenshot", metavar="PNG", type=Path, help="write a picture instead")
    command.add_argument("--field", help="such as tresca, szz, hoop, uz or ligament_pm_pb")
    command.add_argument("--model", help="the model, or a cell's state")
    command.add_argument("--sheet", choices=["front", "rear"], help="of an exchanger with two")
    command.add_argument("--case", help="the load case's name")
    command.add_argument("--point", type=int, help="the sweep's point, from 1")
    command.add_argument(
        "--deform", metavar="SCALE", nargs="?", type=float, const=True, help="the deformed shape"
    )
    command.add_argument("--whole", action="store_true", help="mirror a sector to the whole plate")
    command.add_argument("--step", type=int, help="of a history or a transient; default: the last")
    command.add_argument(
        "--clip", metavar="AXIS=PLACE", help="cut away what is beyond, in the report's units"
    )
    command.add_argument("--view", choices=["plan", "side"], help="default: oblique")
    command.add_argument("--hide-cylinders", action="store_true", help="show the plate alone")
    command.add_argument("--ligament", metavar="N", type=int, help="show its linearised stresses")
    command.add_argument("--list", action="store_true", help="list what there is to show")


def _add_export(command: argparse.ArgumentParser) -> None:
    _add_study(command)
    command.add_argument("--format", choices=["calculix"], default="calculix")
    command.add_argument(
        "--out", metavar="FILE", type=Path, required=True, help="the deck, an .inp"
    )


def _add_verify(command: argparse.ArgumentParser) -> None:
    command.add_argument("groups", metavar="GROUP", nargs="*", help="default: all")
    command.add_argument("--markdown", action="store_true", help="print the validation page")


def command_line() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fe-tubesheet",
        description="Finite-element analysis of heat-exchanger tubesheets.",
        epilog="Exit status: 0 done, 1 the analysis failed, 2 bad input, "
        "3 the limits are not met (for size, and run --strict).",
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    subcommands = parser.add_subparsers(metavar="COMMAND")

    def command(action: Callable[[argparse.Namespace], int | None]) -> argparse.ArgumentParser:
        text = action.__doc__
        added = subcommands.add_parser(
            action.__name__, help=text, description=text, allow_abbrev=False
        )
        added.set_defaults(action=action)
        return added

    _add_run(command(commands.run))
    _add_size(command(commands.size))
    _add_new(command(commands.new))
    _add_check(command(commands.check))
    _add_view(command(commands.view))
    _add_export(command(commands.export))
    _add_linearize(command(commands.linearize))
    command(commands.schema)
    _add_verify(command(commands.verify))
    return parser
