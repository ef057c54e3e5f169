"""Lets SelectFromModel know a sparse model.

By default it keeps the non-zero coefficients of an estimator whose `penalty == "l1"`, and of any
other only those above the mean. There is no tag for this.
"""

from typing import Any

import numpy as np


class PenaltyArgument:
    """The attribute `penalty`. If that selects, it equals "l1" as well."""

    def __init__(self, default: str) -> None:
        self._default = default

    def __get__(self, estimator: Any, owner: type | None = None) -> Any:
        if estimator is None:
            return self._default
        name = vars(estimator).get("penalty", self._default)
        return _AlsoL1(name) if _selects(name, estimator) else name

    def __set__(self, estimator: Any, name: Any) -> None:
        vars(estimator)["penalty"] = name


class _AlsoL1(str):
    __hash__ = str.__hash__

    def __eq__(self, other: object) -> bool:
        return other in (str(self), "l1")


def _selects(name: Any, estimator: Any) -> bool:
    """As in scikit-learn, an elastic net counts only if it has no ridge part."""
    if not isinstance(name, str):
        return False
    if name == "enet":
        return bool(np.all(np.equal(estimator.l1_ratio, 1)))
    if name == "bridge":
        return estimator.gamma is not None and bool(np.max(estimator.gamma) <= 1)
    return name != "ridge"
