"""What symnoise raises, and how it warns."""

import sys
import warnings
from pathlib import Path


class SymnoiseError(Exception):
    """A failure whose message is meant for the user."""

    exit_status = 1


class InputError(SymnoiseError, ValueError):
    """A file, argument or formula that cannot be used."""

    exit_status = 2


class PhysicsError(SymnoiseError):
    """The physics has no answer: below threshold, unstable, or no convergence."""


class ValidityWarning(UserWarning):
    """A result lies outside the range in which its model or its numerics hold."""


def warn(message: str) -> None:
    """Issue a `ValidityWarning` that points at the caller's own code."""
    package = str(Path(__file__).parents[1])
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ValidityWarning, stacklevel=level)
