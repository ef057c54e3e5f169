"""Puts arguments in the form that the core takes."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from numbers import Number
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils import check_array
from sklearn.utils.validation import validate_data

from ._bridge import Array

FilePath: TypeAlias = str | os.PathLike[str]
Split: TypeAlias = tuple[Array, Array]


class Shaped(Protocol):
    """A sparse matrix or a DataFrame."""

    @property
    def shape(self) -> tuple[int, ...]:
        """The numbers of rows and columns."""


class Splitter(Protocol):
    """A scikit-learn cross-validator."""

    def split(self, X: Any, y: Any) -> Iterable[Split]:
        """Yield the training and test rows."""


Matrix: TypeAlias = ArrayLike | Shaped
Folds: TypeAlias = int | Splitter | Iterable[tuple[ArrayLike, ArrayLike]] | None

# What scikit-learn's validation may leave as it is.
MATRIX: dict[str, Any] = {"accept_sparse": ("csc", "csr"), "dtype": [np.float64, np.float32]}
_SMALL_CELLS = 50_000


def training_data(estimator: Any, X: Matrix, y: Any, **checks: Any) -> tuple[Any, Array]:
    """Do as scikit-learn's `validate_data`, but at once for arrays that need nothing done."""
    if _is_plain(X, 2) and (_is_plain(y, 1) or (checks.get("multi_output") and _is_plain(y, 2))):
        x: Any = X
        if x.dtype.char in "df" and len(x) == len(y):
            estimator.n_features_in_ = x.shape[1]
            vars(estimator).pop("feature_names_in_", None)
            return x, y
    x, target = validate_data(estimator, X, y, **MATRIX, **checks)
    return x, target


def is_small(values: Any) -> bool:
    """Tell an array or a sparse matrix on which a call's overhead is felt."""
    return values is not None and 0 < values.size <= _SMALL_CELLS


def _is_plain(values: Any, dimensions: int) -> bool:
    """Tell a small array of finite numbers. A large one may as well have the full check."""
    return (
        type(values) is np.ndarray
        and values.ndim == dimensions
        and values.dtype.kind in "if"
        and is_small(values)
        and bool(np.isfinite(values).all())
    )


def vector(values: ArrayLike | None, name: str) -> Array | None:
    """Return a number or a list of them as float64."""
    if values is None:
        return None
    array = np.atleast_1d(np.asarray(values, np.float64))
    if array.ndim != 1 or array.size == 0:
        raise ValueError(f"{name} must be a 1D array of numbers, not one of shape {array.shape}")
    return array


def offset_of(offset: ArrayLike | None, exposure: ArrayLike | None) -> ArrayLike | None:
    """Return the offset of a prediction, which may be given as an exposure."""
    values = vector(exposure, "exposure")
    if values is None:
        return offset
    if offset is not None:
        raise ValueError("exposure: its log is the offset, so give either that or offset")
    if not (values > 0).all():
        row = np.argmin(values > 0)
        raise ValueError(f"exposure, row {row}: {values[row]:g} is not above 0")
    return np.log(values)


def weights_of(sample_weight: ArrayLike | None, rows: int) -> Array | None:
    """Check the weights of the rows. One number for all of them changes nothing."""
    if sample_weight is None or isinstance(sample_weight, Number):
        return None
    weights: Array = check_array(
        sample_weight, ensure_2d=False, dtype=np.float64, input_name="sample_weight"
    )
    if weights.shape != (rows,):
        raise ValueError(f"sample_weight has shape {weights.shape}, and there are {rows} samples")
    if not weights.any():
        raise ValueError("every sample weight is zero")
    return weights


def class_weights(class_weight: Any, classes: Array) -> dict[str, Any]:
    """Name the input that weighs classes. One that a dict does not list has the weight 1."""
    if class_weight is None:
        return {}
    if isinstance(class_weight, str) and class_weight == "balanced":
        return {"balance_classes": True}
    if not isinstance(class_weight, Mapping):
        raise ValueError(f'class_weight must be a dict, "balanced" or None, not {class_weight!r}')
    labels = classes.tolist()
    unlisted = [label for label in labels if label not in class_weight]
    # A fold may lack a class, but a key that is no class beside a class with no key is a slip.
    if unlisted and len(labels) - len(unlisted) < len(class_weight):
        raise ValueError(f"The classes, {unlisted}, are not in class_weight")
    return {"class_weights": np.array([class_weight.get(c, 1) for c in labels], np.float64)}


def response(y: Array) -> dict[str, Array]:
    """Name the input for one response, or for a column of each of several."""
    return {"y" if y.ndim == 1 else "responses": np.asarray(y, np.float64).ravel("F")}


def positive(value: float | None, name: str) -> float | None:
    """Refuse 0, which the core would take for its default."""
    if value is not None and not 0 < value < math.inf:
        raise ValueError(f"{name} must be positive and finite, not {value}")
    return value


def listed(splits: Iterable[Split], rows: int) -> list[Split]:
    """Return the splits as row numbers, though they may come as masks."""
    numbers = np.arange(rows)
    found = [(numbers[train], numbers[test]) for train, test in splits]
    if not found:
        raise ValueError("cv gave no splits; a generator can be used only once")
    return found


def fold_labels(splits: Sequence[Split], rows: int) -> Array | None:
    """Return each row's fold, if each is tested once and trained on in all other splits."""
    labels = np.full(rows, -1, np.intp)
    for fold, (train, test) in enumerate(splits):
        uses = np.bincount(np.concatenate([train, test]), minlength=rows)
        if not 0 < len(test) < rows or (uses != 1).any() or (labels[test] >= 0).any():
            return None
        labels[test] = fold
    return labels if labels.min() >= 0 else None


def target_names(y: Any) -> list[str] | None:
    """Return the names of a Series or of a DataFrame's columns, if they are text."""
    names = list(getattr(y, "columns", [getattr(y, "name", None)]))
    return names if all(isinstance(name, str) for name in names) else None
