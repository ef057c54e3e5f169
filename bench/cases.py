"""The rows of the benchmark: a workload, and what is asked of every solver on it."""

from __future__ import annotations

from dataclasses import dataclass

from workloads import WORKLOADS


@dataclass(frozen=True)
class Case:
    workload: str
    peers: tuple[str, ...]
    penalty: str = "lasso"
    group_size: int = 1
    gamma: float = 3  # MCP's concavity
    folds: int = 0
    single: float = 0  # one lambda, as a share of the largest, in place of the path

    @property
    def family(self) -> str:
        return WORKLOADS[self.workload].family


def lasso_path(workload: str) -> Case:
    peers = ("glmnet", "adelie", "skglm", "celer", "scikit-learn")
    return Case(workload, (*peers, "glum") if workload.endswith("tall") else peers)


CASES = {
    **{name: lasso_path(name) for name in WORKLOADS},
    "wide-group": Case("wide", ("adelie",), "group", group_size=10),
    "wide-mcp": Case("wide", ("skglm",), "mcp"),
    "tall-cv": Case("tall", ("glmnet",), folds=10),
    "wide-cv": Case("wide", ("glmnet",), folds=10),
    "wide-single": Case("wide", ("skglm", "celer"), single=0.05),
    "sparse-single": Case("sparse", ("skglm", "celer"), single=0.05),
}
