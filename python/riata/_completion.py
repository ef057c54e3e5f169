"""Matrix completion."""

import os
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from sklearn.utils import check_array

from ._bridge import Array, Reply, call, threads
from ._inputs import FilePath, Matrix, positive, vector
from ._report import Report
from ._warnings import warn_if_short, warn_of


class Completion:
    """A completed matrix, from `riata.complete` or `riata.load`. Its cells are

        mean + row_offsets[:, None] + column_offsets
            + (row_factors * singular_values) @ column_factors.T

    Rows and columns go by their ids, compared as text, or by position from 0 if there are none.
    """

    def __init__(self, reply: Reply) -> None:
        self._file = reply.arrays["file"]
        model = reply.result["completion"]
        self.alpha: float = model["lambda"]
        self.objective: float = model["objective"]
        self.gap: float = model["gap"]
        self.converged: bool = model["converged"]
        self.notes: list[str] = model.get("notes", [])
        self.mean: float = model["mean"]
        self.singular_values: Array = np.array(model["singular_values"] or [], float)
        self.rank: int = len(self.singular_values)
        self.row_ids, self.row_offsets, self.row_factors = _side(model["rows"])
        self.column_ids, self.column_offsets, self.column_factors = _side(model["columns"])
        self.shape: tuple[int, int] = len(self.row_offsets), len(self.column_offsets)

    def predict(self, rows: ArrayLike, columns: ArrayLike) -> Array:
        """Return the cells at `rows` and `columns`, which are broadcast together.

        An id that was never seen has no offset and no factors.
        """
        i = _positions(rows, self.row_ids, self.shape[0])
        return self._cells(i, _positions(columns, self.column_ids, self.shape[1]))

    def to_dense(self) -> Array:
        """Return the fitted value of every cell, observed ones too."""
        return self._cells(np.arange(self.shape[0])[:, None], np.arange(self.shape[1]))

    def top(self, row: int | str, count: int = 10) -> list[tuple[int | str, float]]:
        """Return a row's unobserved columns with the highest predictions, and those predictions."""
        position = _positions(row, self.row_ids, self.shape[0])
        cells = call("top_cells", file=self._file, row=position, count=count).result or []
        names = self.column_ids or range(self.shape[1])
        return [(names[cell["column"]], cell["value"]) for cell in cells]

    def save(self, path: FilePath) -> None:
        """Write a model file, which the program can use too."""
        call("save", file=self._file, path=os.fspath(path))

    def report(self) -> Report:
        """Draw the spectrum and the held-out errors."""
        return Report(call("report", file=self._file).result)

    def __repr__(self) -> str:
        return f"<riata.Completion: shape={self.shape}, rank={self.rank}, alpha={self.alpha:.4g}>"

    def _repr_html_(self) -> str:
        return self.report()._repr_html_()

    def _cells(self, rows: Array, columns: Array) -> Array:
        rows, columns = np.broadcast_arrays(rows, columns)
        reply = call(
            "predict_cells", file=self._file, rows=rows.flatten(), columns=columns.flatten()
        )
        return reply.arrays["values"].reshape(rows.shape)


def complete(
    data: Matrix | tuple[ArrayLike, ArrayLike, ArrayLike],
    *,
    alpha: float | ArrayLike | None = None,
    center: bool = True,
    offset_penalty: float | None = None,
    max_rank: int | None = None,
    solver: Literal["auto", "soft-impute"] = "auto",
    tol: float = 1e-4,
    max_iter: int | None = None,
    n_jobs: int | None = None,
    random_state: int = 0,
) -> Completion:
    """Fill in a partly observed matrix with one of low rank.

    `data` is an array or a DataFrame with NaN where a cell is missing, a sparse matrix of the
    observed cells, or a tuple of row ids, column ids and values. `alpha` weights the nuclear norm;
    unless it is one number, it is chosen on a held-out tenth of the cells.
    """
    options = {
        "lambdas": vector(alpha, "alpha"),
        "no_center": not center,
        "offset_penalty": positive(offset_penalty, "offset_penalty"),
        "max_rank": positive(max_rank, "max_rank"),
        "solver": solver,
        "tolerance": positive(tol, "tol"),
        "max_iterations": positive(max_iter, "max_iter"),
        "threads": threads(n_jobs),
        "seed": random_state,
    }
    cells, ids = _triples(*data) if isinstance(data, tuple) else _observed(data)
    entries = {"rows": cells.row, "columns": cells.col, "values": cells.data}
    reply = call("complete", shape=cells.shape, **entries, **ids, options=options)
    completion = Completion(reply)
    warn_of(completion.notes)
    warn_if_short(reply.result["shortfall"])
    return completion


def _observed(data: Any) -> tuple[Any, dict[str, Array]]:
    """Return a matrix's observed cells in coordinate form, and a DataFrame's labels."""
    if sparse.issparse(data):
        return data.tocoo(), {}
    grid = check_array(data, dtype=np.float64, ensure_all_finite="allow-nan")
    seen = np.nonzero(~np.isnan(grid))
    cells = sparse.coo_array((grid[seen], seen), grid.shape)
    if not hasattr(data, "columns"):
        return cells, {}
    rows = getattr(data, "index", np.arange(len(grid)))  # polars has none
    return cells, {"row_ids": _text(rows), "column_ids": _text(data.columns)}


def _triples(rows: Any, columns: Any, values: Any) -> tuple[Any, dict[str, Array]]:
    row_ids, i = np.unique(_text(rows), return_inverse=True)
    column_ids, j = np.unique(_text(columns), return_inverse=True)
    cells = sparse.coo_array((vector(values, "values"), (i, j)))
    return cells, {"row_ids": row_ids, "column_ids": column_ids}


def _text(ids: ArrayLike) -> Array:
    """Write ids as text, whole numbers alike whether they are held as integers or floats."""
    array = np.asarray(ids)
    if array.dtype.kind == "f" and (array % 1 == 0).all():
        array = array.astype(np.int64)
    return array.astype(str)


def _side(side: dict[str, Any]) -> tuple[list[str] | None, Array, Array]:
    factors = np.array([row or [] for row in side["factors"]], float)
    return side.get("ids"), np.array(side["offsets"], float), factors


def _positions(wanted: ArrayLike, ids: list[str] | None, count: int) -> Array:
    if ids is None:
        return np.asarray(np.arange(count)[np.asarray(wanted)])
    position = {name: k for k, name in enumerate(ids)}
    names = _text(wanted)
    return np.array([position.get(name, -1) for name in names.flat], np.intp).reshape(names.shape)
