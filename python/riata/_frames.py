"""Hands a DataFrame of pandas, polars or the like to the core's encoder."""

from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np
from sklearn.utils import check_array

from ._bridge import Array
from ._inputs import MATRIX

# Beyond this, neighbouring integers are one float64.
_EXACT_INTEGERS = 2**53


def is_frame(X: Any) -> bool:
    """Tell a DataFrame from a matrix."""
    return hasattr(X, "columns")


def in_memory(frame: Any) -> Any:
    """Compute a Dask DataFrame, as scikit-learn would."""
    return frame.compute() if hasattr(frame, "__dask_graph__") else frame


class Frame:
    """Predictors to fit on: a `matrix` if they are numbers with no gaps, and else `columns`."""

    def __init__(self, given: Any, offset_column: str | None) -> None:
        self.given = given
        self.shape: tuple[int, ...] = given.shape if _is_pandas(given) else _wrapped(given).shape
        self.matrix = None if offset_column else matrix_of(given)
        self.columns = columns_of(given) if self.matrix is None else None

    def has_text(self) -> bool:
        """Return whether some column is not taken as numbers."""
        return any("labels" in c or c["categorical"] for c in self.columns or [])

    def by_name(self, setting: Any) -> dict[str, Any] | None:
        """Return a setting by the names of columns, or None if it is by the features' order."""
        if isinstance(setting, Mapping):
            return {str(name): value for name, value in setting.items()}
        if hasattr(setting, "iloc") and any(
            isinstance(name, str) and name in self.given.columns for name in setting.index
        ):
            return self.by_name(dict(setting.items()))
        if self.columns and np.shape(setting) == (len(self.columns),):
            names = [c["name"] or f"x{j}" for j, c in enumerate(self.columns, 1)]
            return dict(zip(names, setting, strict=True))
        return None


def matrix_of(frame: Any) -> Array | None:
    """Return a frame of finite numbers as an array, if possible without a copy."""
    if _is_pandas(frame):
        numeric = all(dtype.kind in "biuf" for dtype in set(frame.dtypes))
    else:
        numeric = all(t.is_numeric() or t == nw.Boolean for t in _wrapped(frame).schema.dtypes())
    if not numeric:
        return None
    x: Array = check_array(frame, ensure_all_finite=False, input_name="X", **MATRIX)
    with np.errstate(all="ignore"):
        return x if np.isfinite(x.sum()) else None


def columns_of(frame: Any) -> list[dict[str, Any]]:
    """Return the columns as the core takes them. They have names unless none is text."""
    if not _is_pandas(frame):
        return [{"name": c.name, **_other_cells(c)} for c in _wrapped(frame).iter_columns()]
    named = any(isinstance(name, str) for name in frame.columns)
    return [{"name": str(name) if named else "", **_pandas_cells(c)} for name, c in frame.items()]


def _is_pandas(frame: Any) -> bool:
    """narwhals would refuse what only pandas allows: repeated names, and cells of mixed types."""
    return hasattr(frame, "iloc")


def _wrapped(frame: Any) -> nw.DataFrame[Any]:
    wrapped: nw.DataFrame[Any] = nw.from_native(frame, eager_only=True)
    return wrapped


def _pandas_cells(column: Any) -> dict[str, Any]:
    if column.dtype.kind == "f":
        return {"values": column.to_numpy(np.float64, na_value=np.nan), "categorical": False}
    try:
        codes, distinct = column.factorize()
    except TypeError:  # lists, for example, in a column that the model does not use
        codes, distinct = column.map(str, na_action="ignore").factorize()
    return _coded(codes, list(distinct), categorical=column.dtype.name == "category")


def _other_cells(column: Any) -> dict[str, Any]:
    if column.dtype.is_float() or column.dtype.is_decimal():
        values = column.cast(nw.Float64).fill_null(np.nan).to_numpy()
        return {"values": values, "categorical": False}
    categorical = column.dtype in (nw.Categorical, nw.Enum)
    if categorical or column.dtype == nw.String:
        column = column.cast(nw.String)
        distinct = column.drop_nulls().unique().to_list()
        if not distinct:
            return {"values": np.full(len(column), np.nan), "categorical": False}
        coded = column.replace_strict(distinct, list(range(len(distinct))), return_dtype=nw.Int64)
        return _coded(coded.fill_null(-1).to_numpy(), distinct, categorical)
    cells = column.to_list()
    if column.dtype.is_nested():
        cells = [cell if cell is None else str(cell) for cell in cells]
    places = {None: -1}
    codes = np.array([places.setdefault(cell, len(places) - 1) for cell in cells], np.intp)
    return _coded(codes, list(places)[1:], categorical)


def _coded(codes: Array, distinct: list[Any], categorical: bool) -> dict[str, Any]:
    """Describe a column by each cell's place among the distinct values, or -1 if it is missing."""
    if all(map(_is_number, distinct)):
        cells: dict[str, Any] = {"values": np.array([*distinct, np.nan], np.float64)[codes]}
    else:
        cells = {"values": np.where(codes < 0, np.nan, codes), "labels": list(map(str, distinct))}
    return cells | {"categorical": categorical}


def _is_number(value: Any) -> bool:
    if isinstance(value, Integral):
        return not isinstance(value, bool) and abs(int(value)) <= _EXACT_INTEGERS
    return isinstance(value, Real)
