"""Turns a partition into the data of a request, on a worker."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._bridge import Array
from .._frames import columns_of
from .._inputs import response
from ._partitions import NOT_REPEATABLE, Partition

# The core's name for each column that is taken as it is.
_NUMBERS = {
    "sample_weight": "weights",
    "offset": "offset",
    "exposure": "exposure",
    "trials": "trials",
}


@dataclass(frozen=True)
class Reading:
    """What every partition must know of the whole."""

    family: dict[str, Any]
    """Its options."""
    classes: Array | None = None
    """The labels that y is to be numbered by."""
    weighing: dict[str, Any] = field(default_factory=dict)
    """The part of the data that weighs the classes."""
    features: Array | None = None
    recipe: Array | None = None
    """It encodes a frame that is no matrix."""

    def data(self, columns: dict[str, Array]) -> dict[str, Any]:
        """Return all of the data but the matrix."""
        given = {key: columns[name] for name, key in _NUMBERS.items() if name in columns}
        data = {key: np.asarray(values, np.float64) for key, values in given.items()}
        return data | response(self._numbered(columns["y"])) | self.weighing

    def partition(self, part: Partition) -> dict[str, Any]:
        """Return the request for some rows."""
        request: dict[str, Any] = {"data": self.data(part.columns), "fold_of": part.folds()}
        if self.recipe is not None:
            return request | {"columns": columns_of(part.x), "recipe": self.recipe}
        return request | {"data": request["data"] | {"x": part.matrix()}, "features": self.features}

    def _numbered(self, y: Array) -> Array:
        if self.classes is None:
            return y
        numbers = np.minimum(np.searchsorted(self.classes, y), len(self.classes) - 1)
        if not np.array_equal(self.classes[numbers], y):
            raise ValueError(f"y has a label that it did not have before; {NOT_REPEATABLE}")
        return numbers
