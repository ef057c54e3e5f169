"""Writes cvxpy.json: the least objective of every convex penalty, from general conic solvers."""

from __future__ import annotations

from typing import Any

import cvxpy
import numpy as np
from samples import load, write_cases

cp: Any = cvxpy  # its atoms are not visible to mypy

# Tried in turn, until one meets its tolerance.
ATTEMPTS: list[dict[str, Any]] = [
    *(
        {
            "solver": cp.CLARABEL,
            "tol_gap_abs": tol / 100,
            "tol_gap_rel": tol,
            "tol_feas": tol,
            "max_step_fraction": step,
        }
        for tol in (1e-10, 1e-9)
        for step in (0.99, 0.8, 0.5)
    ),
    {"solver": cp.SCS, "eps": 1e-10},
]


def mean_loss(data: dict[str, Any], response: str, eta: Any, w: Any) -> Any:
    """Half the deviance, over the total weight. eta has a column for each output."""
    y = data[response]
    if response == "binomial":
        return w @ (cp.logistic(eta[:, 0]) - cp.multiply(y, eta[:, 0]))
    if response == "poisson":
        return w @ (
            cp.exp(eta[:, 0]) - cp.multiply(y, eta[:, 0]) + y * np.log(np.maximum(y, 1)) - y
        )
    if response == "multinomial":
        return w @ (cp.log_sum_exp(eta, axis=1) - cp.sum(cp.multiply(np.eye(3)[y], eta), axis=1))
    return cp.sum_squares(cp.multiply(np.sqrt(w)[:, None], np.atleast_2d(y).T - eta)) / 2


def group_penalty(b: Any, z: Any, w: Any, v: Any, options: dict[str, Any]) -> Any:
    total, groups = 0, np.array(options["groups"])
    for label in np.unique(groups):
        members = np.flatnonzero(groups == label)
        block = b[members]
        if options.get("orthonormalize"):
            block = (np.sqrt(w)[:, None] * z[:, members]) @ block
        norm, root = cp.norm(block, "fro"), np.sqrt(len(members))
        if options["penalty"] == "group":
            alpha = options.get("alpha", 1)
            total += v[members[0]] * root * (alpha * norm + (1 - alpha) * cp.sum_squares(block) / 2)
        else:
            alpha = options.get("alpha", 0.5)
            total += v[members[0]] * (alpha * cp.sum(cp.abs(block)) + (1 - alpha) * root * norm)
    return total


def solve(case: dict[str, Any], lam: float) -> tuple[float, float]:
    """Return the least objective, and the multiplier of the bound if there is one."""
    data, options = load(case["sample"]), case["options"]
    response = "responses" if case.get("several") else options.get("family", "gaussian")
    x, penalty, intercept = data["x"], options["penalty"], not options.get("no_intercept")
    w = (
        data["weights"] / data["weights"].sum()
        if case.get("weighted")
        else np.full(len(x), 1 / len(x))
    )
    centred = x - w @ x * intercept
    scale = np.ones(x.shape[1]) if options.get("no_standardize") else np.sqrt(w @ centred**2)
    z, v = (
        centred / scale,
        np.array(options.get("penalty_factors", np.ones(x.shape[1])), dtype=float),
    )
    outputs = 3 if response in ("responses", "multinomial") else 1
    b, a = cp.Variable((x.shape[1], outputs)), cp.Variable((1, outputs))
    eta = (
        z @ b
        + np.ones((len(x), 1)) @ a * intercept
        + data["offset"][:, None] * bool(case.get("offset"))
    )
    constraints = []
    if "lower" in options:
        constraints += [
            b[:, 0] >= np.array(options["lower"]) * scale,
            b[:, 0] <= np.array(options["upper"]) * scale,
        ]
    if penalty in ("garrote", "adaptive"):
        initial = np.linalg.lstsq(np.sqrt(w)[:, None] * z, np.sqrt(w) * data[response], rcond=None)[
            0
        ]
        v = v / np.abs(initial)
        if penalty == "garrote":
            constraints.append(cp.multiply(np.sign(initial), b[:, 0]) >= 0)
    shared = response == "responses" or options.get("group_classes")
    sizes = cp.norm(b, axis=1) if shared else cp.sum(cp.abs(b), axis=1)
    if "groups" in options:
        size = group_penalty(b, z, w, v, options)
    elif penalty == "bridge":
        size = v @ cp.power(sizes, options["gamma"])
    else:
        alpha = options.get("alpha", {"ridge": 0, "enet": 0.5}.get(penalty, 1))
        size = alpha * v @ sizes + (1 - alpha) * v @ cp.sum(cp.square(b), axis=1) / 2
    if "bound" in options:
        constraints.append(size <= options["bound"] / (2 if penalty == "ridge" else 1))
    problem = cp.Problem(cp.Minimize(mean_loss(data, response, eta, w) + lam * size), constraints)
    for attempt in ATTEMPTS:
        problem.solve(warm_start=False, **attempt)
        if problem.status == cp.OPTIMAL:
            return float(problem.value), float(
                np.ravel(constraints[-1].dual_value)[0]
            ) if "bound" in options else 0
    raise RuntimeError(f"{case['name']}: {problem.status}")


def case(name: str, penalty: str, sample: str = "tall", **settings: Any) -> dict[str, Any]:
    flags = {key: settings.pop(key) for key in ("weighted", "offset", "several") if key in settings}
    made: dict[str, Any] = {
        "name": name,
        "sample": sample,
        **flags,
        "options": {"penalty": penalty, **settings},
    }
    if "bound" in settings:
        loss, multiplier = solve(made, 0)
        return made | {"loss": loss, "lambda": multiplier}
    made["options"]["lambdas"] = [0.3, 0.05, 0.005]
    return made | {"objectives": [solve(made, lam)[0] for lam in made["options"]["lambdas"]]}


SCATTERED = [j % 4 for j in range(12)]
UNEVEN = [7, 3, 7, 0, 3, 7, 9, 7, 3, 7, 5, 5]
FACTORS = [0, 2, 0.5, 1] * 3
BOX: dict[str, Any] = {"lower": [-0.1] * 6 + [0] * 6, "upper": [0.2, 0.05] * 6}
GLM_PENALTIES: dict[str, dict[str, Any]] = {
    "ridge": {},
    "enet": BOX,
    "group": {"groups": SCATTERED, "penalty_factors": FACTORS},
    "sparse-group": {"groups": UNEVEN},
    "bridge": {"gamma": 1.5},
}

CASES = [
    case("lasso", "lasso"),
    case("lasso wide", "lasso", "wide", weighted=True),
    case("lasso deficient", "lasso", "deficient", penalty_factors=FACTORS),
    case("lasso box", "lasso", penalty_factors=FACTORS, **BOX),
    case("ridge wide", "ridge", "wide"),
    case("ridge box", "ridge", weighted=True, **BOX),
    case("ridge factors", "ridge", "deficient", penalty_factors=FACTORS),
    case("enet", "enet", alpha=0.3, offset=True, no_intercept=True),
    case("group scattered", "group", groups=UNEVEN),
    case("group raw", "group", groups=UNEVEN, no_standardize=True, no_intercept=True),
    case("group wide", "group", "wide", groups=[j % 7 for j in range(40)], weighted=True),
    case("group larger than rows", "group", "wide", groups=[j // 30 for j in range(40)]),
    case("group deficient", "group", "deficient", groups=SCATTERED),
    case("group factors", "group", "deficient", groups=SCATTERED, penalty_factors=FACTORS),
    case("group enet", "group", groups=UNEVEN, alpha=0.4),
    case("group orthonormal", "group", groups=UNEVEN, orthonormalize=True, weighted=True),
    case("group responses", "group", groups=UNEVEN, several=True),
    case("sparse group", "sparse-group", groups=UNEVEN),
    case(
        "sparse group deficient",
        "sparse-group",
        "deficient",
        groups=SCATTERED,
        alpha=0.8,
        penalty_factors=FACTORS,
    ),
    case("sparse group wide", "sparse-group", "wide", groups=[j % 7 for j in range(40)], alpha=0.2),
    *(case(f"bridge {gamma}", "bridge", gamma=gamma) for gamma in (1, 1.1, 1.5, 2, 3)),
    case("bridge wide", "bridge", "wide", gamma=1.5, weighted=True),
    case("bridge box", "bridge", gamma=1.5, penalty_factors=FACTORS, **BOX),
    case("garrote", "garrote"),
    case("garrote weighted", "garrote", weighted=True, no_standardize=True),
    case("adaptive", "adaptive"),
    case("adaptive weighted", "adaptive", weighted=True, penalty_factors=FACTORS),
    *(case(f"bound lasso {bound}", "lasso", bound=bound) for bound in (0.1, 2, 100)),
    case("bound lasso wide", "lasso", "wide", bound=3, weighted=True),
    case("bound lasso binomial", "lasso", bound=1, family="binomial"),
    *(case(f"bound ridge {bound}", "ridge", bound=bound) for bound in (0.5, 100)),
    *(case(f"bound bridge {gamma}", "bridge", gamma=gamma, bound=1) for gamma in (1.5, 3)),
    *(
        case(f"{family} {penalty}", penalty, family=family, weighted=True, offset=True, **settings)
        for family in ("binomial", "poisson")
        for penalty, settings in GLM_PENALTIES.items()
    ),
    case("multinomial enet", "enet", family="multinomial", weighted=True),
    case("multinomial grouped enet", "enet", family="multinomial", group_classes=True),
    case("responses enet", "enet", "wide", several=True, weighted=True),
]
write_cases("cvxpy.json", CASES)
