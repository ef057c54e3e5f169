"""Writes oracles.json: precision matrices from R's glasso and from scikit-learn.

Run it in this folder, with Rscript and the R packages glasso and jsonlite at hand.
"""

import json
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
import sklearn
from numpy.typing import NDArray
from sklearn.covariance import graphical_lasso

Array = NDArray[np.float64]

GLASSO = """
q <- jsonlite::fromJSON(readLines(file("stdin"), warn = FALSE))
zero <- if (length(q$zero)) q$zero + 1
fit <- glasso::glasso(q$s, q$rho, zero = zero, thr = 1e-13, maxit = 1e5, penalize.diagonal = FALSE)
reply <- list(version = format(packageVersion("glasso")), precision = fit$wi)
cat(jsonlite::toJSON(reply, digits = NA, auto_unbox = TRUE))
"""


def glasso(s: Array, penalty: Array) -> tuple[str, Array]:
    forbidden = np.isinf(penalty)
    rho, zero = np.where(forbidden, 0, penalty), np.argwhere(np.triu(forbidden))
    request = json.dumps({"s": s.tolist(), "rho": rho.tolist(), "zero": zero.tolist()})
    reply = json.loads(subprocess.check_output(["Rscript", "-e", GLASSO], input=request.encode()))
    return f"glasso {reply['version']}", np.array(reply["precision"])


def scikit_learn(s: Array, penalty: Array) -> tuple[str, Array]:
    _, precision = graphical_lasso(s, penalty[0, 1], tol=1e-12, enet_tol=1e-13, max_iter=10_000)
    return f"scikit-learn {sklearn.__version__}", precision


def main() -> None:
    rng = np.random.default_rng(0)
    data = {
        "tall": (rng.normal(size=(40, 10)).cumsum(axis=1) * rng.uniform(0.3, 1, 10)).round(2),
        "wide": (rng.normal(size=(8, 14)) + rng.normal(size=(8, 1))).round(2),
    }
    edges = [(0, 1, 0.0), (5, 2, 0.0), (1, 2, np.inf), (3, 4, 2.5), (0, 7, 0.1)]
    cases: list[dict[str, Any]] = []
    for peer, name, strength, standardize, factors in [
        (glasso, "tall", 0.6, True, []),
        (glasso, "tall", 0.02, True, []),
        (glasso, "tall", 0.2, False, edges),
        (glasso, "wide", 0.3, True, edges),
        (glasso, "wide", 0.02, True, []),
        (scikit_learn, "tall", 0.1, False, []),
        (scikit_learn, "wide", 0.4, False, []),
    ]:
        s = np.corrcoef(data[name].T) if standardize else np.cov(data[name].T, bias=True)
        penalty = np.full(s.shape, strength)
        for i, j, factor in factors:
            penalty[i, j] = penalty[j, i] = strength * factor
        version, precision = peer((s + s.T) / 2, penalty)
        cases.append(
            {
                "peer": version,
                "data": name,
                "lambda": strength,
                "standardize": standardize,
                # JSON has no infinity, so -1 forbids an edge.
                "factors": [[i, j, -1 if np.isinf(f) else f] for i, j, f in factors],
                "precision": precision.round(10).tolist(),
            }
        )
    stored = {"data": {name: x.tolist() for name, x in data.items()}, "cases": cases}
    Path("oracles.json").write_text(json.dumps(stored, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main()
