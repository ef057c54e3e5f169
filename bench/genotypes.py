"""Lasso paths on mapped genotypes: against adelie, and at scale. For Linux."""

from __future__ import annotations

import argparse
import contextlib
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

import machine
from cohorts import MISSING, Cohort
from tables import figure, table

CACHE = Path(os.environ["RIATA_BENCH_CACHE"])
Result = dict[str, Any]


def own_memory(pid: int) -> int:
    """The resident bytes of a process, less those of mapped files."""
    with contextlib.suppress(OSError):
        for line in Path(f"/proc/{pid}/status").read_text().splitlines():
            if line.startswith("RssAnon"):
                return 1024 * int(line.split()[1])
    return 0


def run_riata(cohort: Cohort, *arguments: str, group: Path | None = None) -> Result:
    """Return the program's JSON, with its whole time, its peak and the bytes read from disk."""
    command = [os.environ["RIATA"], *arguments, str(cohort.file(".bed")), "--target", "phenotype"]
    if group:
        with cohort.file(".bed").open("rb") as bed:  # empties the cache of it
            os.fsync(bed.fileno())
            os.posix_fadvise(bed.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        command = ["sh", "-c", 'echo $$ > "$0/cgroup.procs" && exec "$@"', str(group), *command]
    with tempfile.TemporaryFile() as output:
        start, peak = time.perf_counter(), 0
        with subprocess.Popen([*command, "--json"], stdout=output) as process:
            while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
                peak = max(peak, own_memory(process.pid))
                time.sleep(0.02)
        if ended[1]:
            sys.exit(f"{command} failed")
        whole = time.perf_counter() - start
        output.seek(0)
        return {
            **json.load(output),
            "whole": whole,
            "peak": peak,
            "disk": 512 * ended[2].ru_inblock,
        }


def objective(cohort: Cohort, solution: Result, strength: float) -> float:
    residual = cohort.trait() - solution["intercept"]
    for j, value in zip(solution["index"], solution["value"], strict=True):
        calls = cohort.calls(np.array([j]))[:, 0]
        called = calls != MISSING
        residual -= value * np.where(called, calls, calls[called].mean())
    return float(np.mean(residual**2) / 2 + strength * np.abs(solution["value"]).sum())


def against_adelie(cohort: Cohort) -> str:
    ours = run_riata(cohort, "path", "--no-standardize", "--lambda-min-ratio", "0.05")
    lambdas, threads = [s["lambda"] for s in ours["path"]], os.cpu_count() or 1
    job = json.dumps(vars(cohort) | {"lambdas": lambdas, "threads": threads}, default=str)
    peer = str(CACHE / "venv-adelie/bin/python"), "bench/genotype_peer.py", job
    theirs = json.loads(machine.output(*peer, environment=machine.peer_environment(threads)))
    results = {"Riata": ours["path"][-1] | {"seconds": ours["seconds"]}, "adelie": theirs}
    objectives = {name: objective(cohort, r, lambdas[-1]) for name, r in results.items()}
    least = ours["seconds"]["solve"]
    rows = [
        [
            name,
            figure(r["seconds"]["read"]),
            f"{figure(r['seconds']['solve'])} ({r['seconds']['solve'] / least:.1f}x)",
            str(len(r["index"])),
            f"{objectives[name] / min(objectives.values()) - 1:.0e}",
        ]
        for name, r in results.items()
    ]
    note = (
        f"{cohort.people} people by {cohort.variants} variants, {len(lambdas)} lambdas down to "
        "0.05 of the largest, at default tolerances. The excess is that of the last objective."
    )
    return table("Genotypes", note, ["Solver", "Read, s", "Solve, s", "Non-zeros", "Excess"], rows)


def at_scale(cohort: Cohort, support: int, group: Path | None) -> str:
    limit = "--max-features", str(support)
    runs = {"Path": run_riata(cohort, "path", *limit)}
    runs["5 folds"] = run_riata(cohort, "fit", "--folds", "5", *limit)
    if group:
        runs["Path, cache limited"] = run_riata(cohort, "path", *limit, group=group)
    rows = [
        [name, str(len(r["path"])), str(len(r["path"][-1]["index"])), figure(r["whole"])]
        + [figure(r["peak"] / 1e6), str(r["traffic"]["passes"])]
        + [figure(count / 1e9) for count in (r["traffic"]["bytes"], r["disk"])]
        for name, r in runs.items()
    ]
    note = (
        f"{cohort.people} people by {cohort.variants} variants, up to {support} non-zeros. "
        "Seconds include reading, and the peak leaves out the mapped file."
    )
    header = ["Lambdas", "Non-zeros", "Seconds", "Peak, MB", "Passes", "Read, GB", "From disk, GB"]
    return table("Genotypes at scale", note, ["Run", *header], rows)


def main() -> None:
    parser = argparse.ArgumentParser("bench/run genotypes", description=__doc__)
    add = parser.add_argument
    add("--size", type=float, default=1, help="scales the people and variants (default 1: 5 GB)")
    add("--cgroup", type=Path, help="also run in this control group, whose memory you have limited")
    options = parser.parse_args()
    middle, large = (
        Cohort(CACHE, 4 * round(people * options.size / 4), round(variants * options.size))
        for people, variants in ((20_000, 50_000), (100_000, 200_000))
    )
    middle.write()
    large.write()
    print(against_adelie(middle), flush=True)
    print(at_scale(large, round(5000 * options.size), options.cgroup))
