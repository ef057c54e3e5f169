"""Has the core learn the encoding of a Dask DataFrame, from summaries of its partitions."""

from typing import Any

from dask.base import compute

from .._bridge import Array, Reply, call_served
from .._frames import Frame, columns_of, matrix_of
from ._partitions import Partition, Rows, reduce
from ._scheduler import call_in_task


class DaskFrame(Frame):
    """A `Frame` with no rows, whose `columns` are None if every partition is a matrix."""

    def __init__(self, X: Any, rows: Rows, offset_column: str | None) -> None:
        self.given, self.shape, self.matrix = X._meta, (rows.count, X.shape[1]), None
        self._rows, self._all = rows, columns_of(self.given)
        self._kinds = {dtype.kind for dtype in self.given.dtypes}
        is_matrix = not offset_column and self._kinds <= set("biuf")
        self.columns = None if is_matrix and all(compute(*rows.map(_is_matrix))) else self._all

    def has_text(self) -> bool:
        """Return whether some column is not taken as numbers."""
        return self.columns is not None and not self._kinds <= set("iuf")

    def learn(self, options: dict[str, Any], features: Array | None) -> Reply:
        """Return the recipe, with the number of encoded columns and whether they are sparse."""
        is_matrix = self.columns is None

        def serve(asked: Reply, _: float) -> dict[str, Any]:
            wanted, question = asked.result["columns"], asked.arrays["question"]
            parts = self._rows.map(_survey, question, wanted, is_matrix)
            parts = parts[:1] if asked.result.get("first_only") else parts
            return {"answer": reduce(parts, "merge_surveys")}

        whole = {"rows": self.shape[0], "matrix": is_matrix, "features": features}
        return call_served("learn_recipe", serve, columns=self._all, options=options, **whole)


def _is_matrix(part: Partition) -> bool:
    return matrix_of(part.x) is not None


def _survey(part: Partition, question: Array, wanted: list[int], is_matrix: bool) -> Array:
    some = part.x.iloc[:, wanted]
    columns = columns_of(some.astype(float) if is_matrix else some)
    reply = call_in_task("survey_columns", question=question, columns=columns, first=part.start)
    return reply.arrays["sums"]
