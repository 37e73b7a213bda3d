"""What each command does. Its docstring is its help, and it may return an exit status.

Each imports what it needs, so that the others start fast.
"""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import AnalysisError

if TYPE_CHECKING:
    from ..study.study import Study

NOT_MET = 3  # the exit status of --strict, and of a size that is not found


def _study(arguments: argparse.Namespace) -> "Study":
    from ..study.settings import parse_setting
    from ..study.study import load_study

    settings: dict[str, Any] = {}
    for key, value in map(parse_setting, arguments.set):
        settings.pop(key, None)  # the last one counts, in its own place in the order
        settings[key] = value
    return load_study(arguments.study, settings)


def run(arguments: argparse.Namespace) -> int:
    """Run a study."""
    from .. import api
    from ..report.output import terminal

    study = _study(arguments)
    out = arguments.out or Path("results") / arguments.study.stem
    with terminal.progress():
        results = api.run(study, out, jobs=arguments.jobs, scheduler=arguments.scheduler)
    terminal.show(results)
    if results.failures:
        raise AnalysisError(
            f"{len(results.failures)} of {len(study.points)} points failed. "
            "A rerun solves only those."
        )
    return NOT_MET if arguments.strict and results.verdict["status"] != "meets" else 0


def size(arguments: argparse.Namespace) -> int:
    """Find the least thickness, or the largest load, that meets the limits."""
    import json

    from .. import api
    from ..report.chapters.sizing import sizing_summary, sizing_table
    from ..report.output import terminal
    from ..report.report_parts import Units

    study = _study(arguments)
    folder = Path("results") / arguments.study.stem
    with terminal.progress():
        sizing = api.size(study, arguments.vary, step=arguments.step, out=folder)
    if arguments.json:
        print(json.dumps(sizing.to_record(), indent=2))
    else:
        terminal.show_table(sizing_table(sizing, Units(study.resolved)))
        terminal.show_summary(sizing_summary(sizing, Units(study.resolved)))
    return NOT_MET if sizing.value is None else 0


def new(arguments: argparse.Namespace) -> None:
    """List the shipped studies, or write one to start from."""
    from ..study.examples import examples, title, write_example

    if arguments.example:
        path = write_example(arguments.example, Path())
        print(f"Wrote {path}. Next: fe-tubesheet run {path}")
    else:
        for name, path in examples().items():
            print(f"{name:<24}{title(path)}")


def check(arguments: argparse.Namespace) -> None:
    """Validate a study, and show its size and layout, without solving."""
    from ..report.figures import layout
    from ..report.output import terminal

    study = _study(arguments)
    terminal.show_check(study)
    if arguments.picture:
        layout.save_layout(study.points[0].inputs, arguments.picture)
        print(f"Wrote {arguments.picture}")


def export(arguments: argparse.Namespace) -> None:
    """Write a tubesheet's 3D model as a CalculiX deck."""
    from .. import api

    api.export(_study(arguments), arguments.out)
    print(f"Wrote {arguments.out}")


def linearize(arguments: argparse.Namespace) -> None:
    """Linearise a path table or a field from another program."""
    import json

    from ..foreign import command
    from ..report.chapters.section import as_text

    options = {
        name: value
        for name, value in vars(arguments).items()
        if name not in ("action", "version", "json")
    }
    options["rename"] = dict(arguments.rename)
    sections = command.linearize(**options)
    if arguments.json:
        records = [vars(section) for section in sections]
        print(json.dumps(records if len(records) > 1 else records[0], indent=2))
    else:
        print(as_text(sections))


def schema(_: argparse.Namespace) -> None:
    """Print the JSON Schema of study files, for an editor."""
    import json

    from ..study.schema import study_schema

    print(json.dumps(study_schema(), indent=1, sort_keys=True))


def view(arguments: argparse.Namespace) -> None:
    """Show the fields in PyVista."""
    from .. import api
    from ..report.viewer import viewer
    from ..report.viewer.field_selection import FieldSelection

    results = api.load_results(arguments.folder)
    selection = {name: getattr(arguments, name) for name in FieldSelection.__annotations__}
    if arguments.list:
        print(viewer.list_fields(results, FieldSelection(**selection)))
    elif picture := api.view(results, arguments.screenshot, **selection):
        print(f"Wrote {picture}")


def verify(arguments: argparse.Namespace) -> None:
    """Rerun the validation cases on this installation."""
    from ..report.output import terminal
    from ..validation import suite

    tables, passed = [], []
    for name in suite.groups_named(arguments.groups):
        with terminal.progress():
            checks = suite.verify(name).comparisons
        tables.append(suite.table(name, checks))
        passed += [check.passed for check in checks]
        if not arguments.markdown:
            terminal.show_table(tables[-1], notes=False)
    print(suite.markdown(tables) if arguments.markdown else f"\n{sum(passed)} checks pass.")
    if not all(passed):
        raise AnalysisError(f"{passed.count(False)} of {len(passed)} checks miss their reference.")
