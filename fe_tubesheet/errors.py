"""The errors and the warning that the package raises."""

import warnings


class InputError(ValueError):
    """Raised when the input cannot be analysed as it stands.

    Examples are a missing key, a value out of range, a file that cannot be read, and a model too
    large for the memory. The message names the place and the cause. It is a `ValueError`, and the
    command exits with status 2.
    """


class AnalysisError(RuntimeError):
    """Raised when the input is valid, but the analysis reached no trustworthy answer.

    Examples are a geometry that cannot be meshed and a solver that does not converge. It is a
    `RuntimeError`, and the command exits with status 1.
    """


class ResultWarning(UserWarning):
    """Issued when a result was computed, but needs the engineer's judgement.

    An example is a formula that is used outside its range. A study records these warnings with its
    results. To make them errors, call `warnings.simplefilter("error", ResultWarning)`.
    """


def warn(message: str) -> None:
    """Issues a `ResultWarning`."""
    warnings.warn(message, ResultWarning, stacklevel=3)
