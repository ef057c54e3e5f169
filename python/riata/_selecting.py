"""Lets SelectFromModel know a sparse model.

By default it keeps the non-zero coefficients of an estimator whose `penalty == "l1"`, and of any
other only those above the mean. There is no tag for this.
"""

from typing import Any

from ._model import Model


class PenaltyArgument:
    """The attribute `penalty`. After a fit whose penalty selects, it equals "l1" as well."""

    def __init__(self, default: str) -> None:
        self._default = default

    def __get__(self, estimator: Any, owner: type | None = None) -> Any:
        if estimator is None:
            return self._default
        name = vars(estimator).get("penalty", self._default)
        model = vars(estimator).get("model_")
        return _AlsoL1(name) if model and name == model.penalty and _selects(model) else name

    def __set__(self, estimator: Any, name: Any) -> None:
        vars(estimator)["penalty"] = name


class _AlsoL1(str):
    __hash__ = str.__hash__

    def __eq__(self, other: object) -> bool:
        return other in (str(self), "l1")


def _selects(model: Model) -> bool:
    """As in scikit-learn, an elastic net counts only if it has no ridge part."""
    if model.penalty == "enet":
        return model.l1_ratio == 1
    if model.penalty == "bridge":
        return model.gamma is not None and model.gamma <= 1
    return model.penalty != "ridge"
