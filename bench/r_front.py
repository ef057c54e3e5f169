"""What the R package adds to the core's time, and glmnet's time for the same call."""

from __future__ import annotations

import os
import subprocess
from pathlib import Path

import machine
from tables import figure, ratio, table

BENCH = Path(__file__).resolve().parent


def main() -> None:
    machine.output("make", "r-library")
    environment = os.environ | {"R_LIBS": str(BENCH.parent / ".cache" / "r")}
    lines = subprocess.check_output(["Rscript", BENCH / "r_front.R"], env=environment, text=True)
    rows = []
    for line in lines.splitlines():
        call, size, *times = line.split("\t")
        core, rest, peer = map(float, times)
        lead = ratio(peer / (core + rest), False)
        rows.append([call, size, figure(core), figure(rest), f"{figure(peer)} ({lead})"])
    note = "Milliseconds in R, with both packages at their defaults."
    print(table("R", note, ["Call", "Size", "Core", "The rest of the call", "glmnet"], rows))
