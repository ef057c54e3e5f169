"""Hands a DataFrame's typed columns to the core's encoder."""

from numbers import Integral, Real
from typing import Any

import numpy as np

# Beyond this, neighbouring integers are one float64.
_EXACT_INTEGERS = 2**53


def columns_of(frame: Any) -> list[dict[str, Any]]:
    """Return the columns as the core takes them. They have names unless none is text."""
    frame = frame if hasattr(frame, "iloc") else frame.to_pandas()
    named = any(isinstance(name, str) for name in frame.columns)
    return [{"name": str(name) if named else "", **_cells(c)} for name, c in frame.items()]


def _cells(column: Any) -> dict[str, Any]:
    if column.dtype.kind == "f":
        return {"values": column.to_numpy(np.float64, na_value=np.nan)}
    try:
        codes, distinct = column.factorize()
    except TypeError:  # lists, for example, in a column that the model does not use
        codes, distinct = column.map(str, na_action="ignore").factorize()
    distinct = list(distinct)
    if all(map(_is_number, distinct)):
        return {"values": np.array([*distinct, np.nan], np.float64)[codes]}
    return {"values": np.where(codes < 0, np.nan, codes), "labels": list(map(str, distinct))}


def _is_number(value: Any) -> bool:
    if isinstance(value, Integral):
        return not isinstance(value, bool) and abs(int(value)) <= _EXACT_INTEGERS
    return isinstance(value, Real)
