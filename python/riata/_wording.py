"""Passes on the core's messages, with this package's names for its options."""

import re
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from sklearn.exceptions import ConvergenceWarning

from ._bridge import OptionError

_ARGUMENTS = {
    "Alpha": "l1_ratio",
    "Alphas": "l1_ratio",
    "Bound": "bound",
    "FoldOf": "cv",
    "Folds": "cv",
    "Gamma": "gamma",
    "Gammas": "gamma",
    "GroupClasses": "group_classes",
    "LambdaCount": "n_alphas",
    "LambdaMinRatio": "eps",
    "Lambdas": "alpha",
    "LeaveOneOut": 'cv="loo"',
    "Lower": "lower",
    "MaxFeatures": "max_features",
    "MaxIterations": "max_iter",
    "MaxRank": "max_rank",
    "Measure": "measure",
    "NoIntercept": "fit_intercept",
    "OffsetPenalty": "offset_penalty",
    "PenaltyFactors": "penalty_factors",
    "Prediction": "kind",
    "Relax": "relax",
    "Relaxes": "relax",
    "Rule": "select",
    "Seed": "random_state",
    "TimeLimit": "time_limit",
    "Tolerance": "tol",
    "Upper": "upper",
    "WarmStart": "coef_init",
    "alpha": "l1_ratio",
    "lambda": "alpha",
    "lambdas": "alphas",
}
_WORD = re.compile(r'"[^"]*"|\w+')  # quoted text is the user's own


def reworded(text: str) -> str:
    """Replace the names of Go's options."""
    return _WORD.sub(lambda word: _ARGUMENTS.get(word[0], word[0]), text)


@contextmanager
def naming_arguments() -> Iterator[None]:
    """Make a refused option name the argument that set it."""
    try:
        yield
    except OptionError as error:
        name = _ARGUMENTS.get(error.option, error.option.lower())
        raise ValueError(f"{name}: {reworded(error.reason)}") from None


def warn_of(notes: Iterable[str]) -> None:
    """Pass each note on as a warning."""
    for note in notes:
        warnings.warn(note, stacklevel=_outside())


def warn_if_short(shortfall: str) -> None:
    """Warn of a fit that missed its tolerance."""
    if shortfall:
        message = f"Objective did not converge: {reworded(shortfall)}"
        warnings.warn(message, ConvergenceWarning, stacklevel=_outside())


def _outside() -> int:
    """Return the stacklevel at which the caller's warning points to the user's own line."""
    level, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("riata."):
        level, frame = level + 1, frame.f_back
    return level
