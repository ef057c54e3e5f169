"""Puts survival data in the form that the core takes."""

from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._bridge import Array
from ._inputs import vector


def unstructured(y: Any) -> Any:
    """Return scikit-survival's records, of an event and a time, as columns of time and event."""
    names = getattr(getattr(y, "dtype", None), "names", None)
    if names is None:
        return y
    if len(names) != 2 or y.dtype[0].kind != "b":
        raise ValueError("a structured y has two fields: the event as a bool, and then the time")
    return np.column_stack([y[names[1]], y[names[0]]])


def outcomes(y: Array) -> dict[str, Array | None]:
    """Name the columns of y: any start, the time and the event."""
    if y.ndim != 2 or y.shape[1] not in (2, 3):
        raise ValueError(
            "survival data need y with two columns, time and event, or three: start, stop and event"
        )
    if not (known := np.isin(y[:, -1], (0, 1))).all():
        row = known.argmin()
        raise ValueError(f"y, row {row}: the last column is 1 or 0 for the event, not {y[row, -1]}")
    return {
        "start": y[:, 0].astype(np.float64) if y.shape[1] == 3 else None,
        "y": y[:, -2].astype(np.float64),
        "events": y[:, -1].astype(bool),
    }


def curve_request(times: ArrayLike | None, strata: ArrayLike | None) -> dict[str, Any]:
    """Return what a prediction of survival needs beside the rows."""
    given = {"times": vector(times, "times"), "strata": coded(strata)}
    return {key: value for key, value in given.items() if value is not None}


def coded(strata: ArrayLike | None) -> dict[str, Any] | None:
    """Return the distinct labels as text, and each row's index into them, or -1 if it has none."""
    if strata is None:
        return None
    given = np.asarray(strata, object)
    if given.ndim != 1:
        raise ValueError(f"strata must have a label for each row, not the shape {given.shape}")
    labels: dict[str, int] = {}
    codes = {s: labels.setdefault(_text(s), len(labels)) for s in set(given) if not _is_missing(s)}
    return {"values": np.array([codes.get(s, -1) for s in given]), "labels": list(labels)}


def _is_missing(label: Any) -> bool:
    same = label == label  # NaN is not itself, and pandas' NA gives no bool
    return label is None or not (isinstance(same, bool | np.bool_) and same)


def _text(label: Any) -> str:
    """Spell a label as a data file would, so that 2.0 is 2."""
    if isinstance(label, bool | np.bool_):
        return str(label).lower()
    whole = isinstance(label, Real) and float(label).is_integer()
    return str(int(label) if whole else label)
