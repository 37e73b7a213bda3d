"""What can go wrong, in terms that the user can act on."""

import warnings


class InputError(ValueError):
    """The input cannot be analysed as it stands. Exit status 2."""


class AnalysisError(RuntimeError):
    """The input is valid, but no trustworthy answer was reached. Exit status 1."""


class ResultWarning(UserWarning):
    """A result needs the engineer's judgement. A study records these with its results."""


def warn(message: str) -> None:
    warnings.warn(message, ResultWarning, stacklevel=3)
