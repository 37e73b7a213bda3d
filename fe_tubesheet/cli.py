"""The `fe-tubesheet` command. Each command imports what it needs, so that the others start fast."""

import argparse
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .errors import AnalysisError, InputError, ResultWarning


def _add_study(command: argparse.ArgumentParser) -> None:
    command.add_argument("study", metavar="STUDY", type=Path, help="a TOML study file")
    command.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="replace a dotted key with a TOML value; sweep={} drops the sweep",
    )


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fe-tubesheet",
        description="Finite-element analysis of heat-exchanger tubesheets.",
        epilog="Exit status: 0 done, 1 the analysis failed, 2 bad input.",
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    commands = parser.add_subparsers(metavar="COMMAND")

    def command(action: Any) -> argparse.ArgumentParser:
        name, text = action.__name__.strip("_"), action.__doc__
        added = commands.add_parser(name, help=text, description=text, allow_abbrev=False)
        added.set_defaults(action=action)
        return added

    run = command(_run)
    _add_study(run)
    run.add_argument("--out", metavar="DIR", type=Path, help="default: results/<study's name>")
    run.add_argument("--jobs", metavar="N", type=int, default=1, help="points to solve at once")

    command(_new).add_argument("example", metavar="EXAMPLE", nargs="?")
    _add_study(command(_check))

    view = command(_view)
    view.add_argument("folder", metavar="DIR", type=Path, help="a folder that `run` wrote")
    view.add_argument("--screenshot", metavar="PNG", type=Path, help="write a picture instead")
    view.add_argument("--field", help="such as tresca, szz, hoop, uz or ligament_pm_pb")
    view.add_argument("--model", help="the model, or a cell's state")
    view.add_argument("--case", help="the load case's name")
    view.add_argument("--point", type=int, help="the sweep's point, from 1")
    view.add_argument(
        "--deform", metavar="SCALE", nargs="?", type=float, const=True, help="the deformed shape"
    )
    view.add_argument("--whole", action="store_true", help="mirror a sector to the whole plate")
    view.add_argument("--list", action="store_true", help="list what there is to show")

    verify = command(_verify)
    verify.add_argument("groups", metavar="GROUP", nargs="*", help="default: all")
    verify.add_argument("--markdown", action="store_true", help="print the validation page")
    return parser


def _study(arguments: argparse.Namespace) -> Any:
    from .study.keys import parse_setting
    from .study.study import load_study

    settings: dict[str, Any] = {}
    for key, value in map(parse_setting, arguments.set):
        settings.pop(key, None)  # the last one counts, in its own place in the order
        settings[key] = value
    return load_study(arguments.study, settings)


def _run(arguments: argparse.Namespace) -> None:
    """Run a study."""
    from .api import run
    from .report import terminal

    study = _study(arguments)
    out = arguments.out or Path("results") / arguments.study.stem
    with terminal.progress():
        results = run(study, out, jobs=arguments.jobs)
    terminal.show(results)


def _new(arguments: argparse.Namespace) -> None:
    """List the shipped studies, or write one to start from."""
    from .study.examples import examples, title, write_example

    if arguments.example:
        path = write_example(arguments.example, Path())
        print(f"Wrote {path}. Next: fe-tubesheet run {path}")
    else:
        for name, path in examples().items():
            print(f"{name:<24}{title(path)}")


def _check(arguments: argparse.Namespace) -> None:
    """Validate a study and print its size, without solving."""
    from .report import terminal

    terminal.show_check(_study(arguments))


def _view(arguments: argparse.Namespace) -> None:
    """Show the fields in PyVista."""
    from .report.viewer import Choice, list_fields, view
    from .study.results import load_results

    results = load_results(arguments.folder)
    choice = Choice(**{name: getattr(arguments, name) for name in Choice.__annotations__})
    if arguments.list:
        print(list_fields(results, choice))
    elif picture := view(results, choice, arguments.screenshot):
        print(f"Wrote {picture}")


def _verify(arguments: argparse.Namespace) -> None:
    """Rerun the validation cases on this installation."""
    from .report import terminal
    from .validation import suite

    groups = {name: suite.group(name) for name in arguments.groups or suite.GROUPS}
    tables, passed = [], []
    for name, group in groups.items():
        with terminal.progress():
            checks = list(group.checks())
        tables.append(suite.table(name, checks))
        passed += [check.passed for check in checks]
        if not arguments.markdown:
            terminal.show_table(tables[-1], notes=False)
    print(suite.markdown(tables) if arguments.markdown else f"\n{sum(passed)} checks pass.")
    if not all(passed):
        raise AnalysisError(f"{passed.count(False)} of {len(passed)} checks miss their reference.")


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    arguments = parser.parse_args(argv)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a console may have no Greek
    if arguments.version:
        from . import __version__

        print(f"fe-tubesheet {__version__}")
    elif "action" not in arguments:
        parser.print_help()
    else:
        return _carry_out(arguments)
    return 0


def _carry_out(arguments: argparse.Namespace) -> int:
    status, message = 0, ""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ResultWarning)
        try:
            arguments.action(arguments)
        except InputError as error:
            status, message = 2, str(error)
        except AnalysisError as error:
            status, message = 1, str(error)
        except BrokenPipeError:
            sys.stdout = None
        except OSError as error:
            status, message = 1, f"{error.filename or 'Stopped'}: {error.strerror or error}."
        except MemoryError:
            status, message = 1, "The machine ran out of memory. Lower mesh.refinement or --jobs."
        except KeyboardInterrupt:
            status, message = 130, "Interrupted. Earlier results are as they were."
    for text in dict.fromkeys(str(warning.message) for warning in caught):
        print(f"Warning: {text}", file=sys.stderr)
    if message:
        print(message, file=sys.stderr)
    return status
