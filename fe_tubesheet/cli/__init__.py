"""The `fe-tubesheet` command, which runs one of `commands` and reports warnings and errors."""

import argparse
import sys
import warnings
from collections.abc import Sequence

from ..errors import AnalysisError, InputError, ResultWarning
from .arguments import command_line, with_negative_numbers

INTERRUPTED = "Interrupted. Earlier results are as they were, and a rerun goes on from here."


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command line, and returns its exit status."""
    parser = command_line()
    arguments = parser.parse_args(with_negative_numbers(sys.argv[1:] if argv is None else argv))
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a console may be unable to print Greek letters
    if arguments.version:
        from .. import __version__

        print(f"fe-tubesheet {__version__}")
    elif "action" not in arguments:
        parser.print_help()
    else:
        return _run_command(arguments)
    return 0


def _out_of_memory() -> str:
    from ..machine import SMALLER_MODEL

    return (
        "The machine ran out of memory. Close other programs, and give a sweep --jobs 1. "
        f"If that is not enough, make the mesh smaller. {SMALLER_MODEL}"
    )


def _run_command(arguments: argparse.Namespace) -> int:
    """Runs a command, prints its warnings and any error, and returns its exit status."""
    status, message = 0, ""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ResultWarning)
        try:
            status = arguments.action(arguments) or 0
        except InputError as error:
            status, message = 2, str(error)
        except AnalysisError as error:
            status, message = 1, str(error)
        except BrokenPipeError:
            sys.stdout = None
        except OSError as error:
            status = 1
            message = f"{error.filename or 'Stopped'}: {error.strerror or error}."
        except MemoryError:
            status, message = 1, _out_of_memory()
        except KeyboardInterrupt:
            status, message = 130, INTERRUPTED
    for text in dict.fromkeys(str(warning.message) for warning in caught):
        print(f"Warning: {text}", file=sys.stderr)
    if message:
        print(message, file=sys.stderr)
    return status
