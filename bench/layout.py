"""The dense problems by columns and by rows, through the Go library."""

from __future__ import annotations

import os
import sys
from pathlib import Path

import machine
import workloads
from tables import figure, table


def main() -> None:
    cache = Path(os.environ["RIATA_BENCH_CACHE"])
    timer = str(cache / "layouts")
    machine.output("go", "build", "-o", timer, "./bench/layouts")
    rows = []
    for name, workload in workloads.WORKLOADS.items():
        try:
            design, response = workloads.files(cache / "size1-seed0" / name, workload, 1, 0)
        except FileNotFoundError as error:
            print(f"{name} was skipped: {error}", file=sys.stderr)
            continue
        if design.suffix == ".npy":
            arguments = str(design), str(response), workload.family, str(workload.min_ratio)
            values = [float(word) for word in machine.output(timer, *arguments).split()]
            cells = [figure(value) for value in values]
            rows.append([name, *cells[:2], f"{values[1] / values[0]:.2f}x", *cells[2:]])
    header = ["Problem", "By columns", "By rows", "Ratio", "MB, by columns", "MB, by rows"]
    note = "Seconds for a path, and all that it allocates, garbage included."
    print(table("Row-major input", note, header, rows))
