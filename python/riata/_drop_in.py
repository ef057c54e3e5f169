"""What the replacements for scikit-learn's linear models share."""

from functools import cache
from typing import Any

from ._bridge import threads
from ._inputs import positive


def gap_for(tol: float) -> float:
    """Keep a tolerance between the least that rounding lets the core certify and its default."""
    return min(max(tol, 1e-12), 1e-7)


class DropIn:
    """Translates scikit-learn's arguments into the core's options."""

    fit_intercept: bool
    max_iter: int | None
    tol: float

    # scikit-learn's default. The core's steps are not its own, so only less is taken as a limit.
    _usual_max_iter = 1000

    def _options(self, l1_ratio: float, n_jobs: int | None = None) -> dict[str, Any]:
        if not self.tol >= 0:
            raise ValueError(f"tol must be at least 0, not {self.tol}")
        limit = positive(self.max_iter, "max_iter") or self._usual_max_iter
        return {
            **({} if l1_ratio == 1 else {"penalty": "enet", "alpha": l1_ratio}),
            "no_standardize": True,
            "no_intercept": not self.fit_intercept,
            "tolerance": gap_for(self.tol),
            "max_iterations": limit if limit < self._usual_max_iter else 0,
            "threads": threads(n_jobs),
            "lower": [0] if getattr(self, "positive", False) else None,
        }

    @classmethod
    @cache
    def _get_param_names(cls) -> list[str]:
        """Inspect the signature only once, since that is a tenth of a small fit's time."""
        return list(super()._get_param_names())  # type: ignore[misc]
