"""Passes on the core's notes as warnings."""

import sys
import warnings
from collections.abc import Iterable

from sklearn.exceptions import ConvergenceWarning

# Programs filter scikit-learn's warning by these words.
_NOT_CONVERGED = "Objective did not converge. You might want to increase the number of iterations."


def warn_of(notes: Iterable[str]) -> None:
    """Pass each note on as a warning."""
    for note in notes:
        warnings.warn(note, stacklevel=_outside())


def warn_of_removal(message: str) -> None:
    """Warn, as scikit-learn does, of an argument or a default that it is giving up."""
    warnings.warn(message, FutureWarning, stacklevel=_outside())


def warn_if_short(shortfall: str) -> None:
    """Warn of a fit that missed its tolerance."""
    if shortfall:
        message = f"{_NOT_CONVERGED} Here {shortfall}"
        warnings.warn(message, ConvergenceWarning, stacklevel=_outside())


def _outside() -> int:
    """Return the stacklevel at which the caller's warning points to the user's own line."""
    level, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("riata."):
        level, frame = level + 1, frame.f_back
    return level
