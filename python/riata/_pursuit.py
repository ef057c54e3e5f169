"""Basis pursuit."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils import check_array

from ._bridge import Array, call, threads
from ._inputs import MATRIX, Matrix, positive, vector
from ._report import Report
from ._warnings import warn_if_short


@dataclass(frozen=True, eq=False, kw_only=True)
class Pursuit:
    """A solution of basis pursuit, with the proof of its accuracy."""

    x: Array = field(repr=False)
    norm: float
    """|x|_1."""
    residual: float
    """The Euclidean norm of A x - b."""
    nonzeros: int
    sigma: float
    dual: Array = field(repr=False)
    """A y with |A'y| <= 1 in every entry, so that no solution's norm is below b'y - sigma |y|."""
    gap: float
    """The distance from `norm` to that bound, over `norm`."""
    converged: bool
    stages: list[dict[str, Any]] | None = field(repr=False)
    """The lasso solutions on the way."""

    def report(self) -> Report:
        """Draw the solution and the way to it."""
        return Report(call("report_pursuit", **asdict(self)).result)

    def _repr_html_(self) -> str:
        return self.report()._repr_html_()


def pursue(
    A: Matrix,
    b: ArrayLike,
    *,
    sigma: float = 0.0,
    tol: float = 1e-10,
    time_limit: float | None = None,
    n_jobs: int | None = None,
) -> Pursuit:
    """Find the x of least |x|_1 with |A x - b| <= sigma."""
    options = {
        "sigma": sigma,
        "tolerance": positive(tol, "tol"),
        "time_limit": positive(time_limit, "time_limit"),
        "threads": threads(n_jobs),
    }
    a = check_array(A, input_name="A", **MATRIX)
    found = call("pursue", a=a, b=vector(b, "b"), options=options).result
    result = Pursuit(**found | {name: np.array(found[name], float) for name in ("x", "dual")})
    if not result.converged:
        warn_if_short(f"the gap is {result.gap:.2g} and the residual {result.residual:.2g}")
    return result
