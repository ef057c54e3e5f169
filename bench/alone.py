"""What the suites that run Riata without peers or a referee have in common."""

from __future__ import annotations

import argparse
import sys

import jobs
import workloads
from cases import Case


def parse_arguments(suite: str, description: str | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(f"bench/run {suite}", description=description)
    add = parser.add_argument
    add("--size", type=float, default=1, help="scales the rows and columns (default 1)")
    add("--repeats", type=int, default=3, help="the most timings of a short run (default 3)")
    return parser.parse_args()


class Problem:
    """A case on Riata's own grid of lambdas."""

    def __init__(self, case: Case, options: argparse.Namespace) -> None:
        print(case.data, file=sys.stderr, flush=True)
        files = case.files(options.size, 0)
        x = workloads.read_design(files[0])
        self.design_bytes, self.repeats = workloads.size_in_bytes(x), options.repeats
        self.label = [case.data, f"{x.shape[0]} x {x.shape[1]}"]
        ratio = str(case.workload.min_ratio)
        self.arguments = [*case.arguments(*files, x.shape[1]), "--lambda-min-ratio", ratio]

    def run(self, command: str, *flags: str) -> jobs.Answer:
        return jobs.run_riata([command, *self.arguments, *flags], self.repeats)
