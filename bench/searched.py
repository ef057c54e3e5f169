"""The record of an earlier search for tolerances, which spares a new machine an hour of it.

It holds each probe's seconds and excess. They only say which settings are worth timing:
every reported time and accuracy is measured anew.
"""

from __future__ import annotations

import json
import math
import os
from functools import cache
from pathlib import Path

import numpy as np

RECORD = Path(__file__).with_name("searched.json")

# The seconds of a probe, and its excess: None if it was stopped, and "inf" if it gave up.
Probe = tuple[float, float | str | None]


def label(folder: Path) -> str:
    """The name in the record of a search folder, which is SIZE-SEED/search/PROBLEM."""
    return f"{folder.parents[1].name}/{folder.name}"


@cache
def _record() -> dict[str, dict[str, Probe]]:
    return json.loads(RECORD.read_text()) if RECORD.exists() else {}


def recall(folder: Path, key: str) -> Probe | None:
    return _record().get(label(folder), {}).get(key)


def _probes(folder: Path) -> dict[str, Probe]:
    trials = {file.stem: json.loads(file.read_text()) for file in folder.glob("*.json")}
    best = np.fmin.reduce([t["objectives"] for t in trials.values() if t["objectives"]])
    probes: dict[str, Probe] = {}
    for key, trial in trials.items():
        excess: float | str | None = None
        if trial["objectives"]:
            above = trial["gains"] if any(trial["gains"]) else trial["objectives"] - best
            worst = float(np.max(above / best))
            excess = float(f"{worst:.4g}") if math.isfinite(worst) else "inf"
        if trial["peer"] != "riata":
            probes[key] = (float(f"{trial['seconds']:.3g}"), excess)
    return probes


def main() -> None:
    """Add the cache's search to the record, with a line for each problem."""
    record = _record()
    for folder in Path(os.environ["RIATA_BENCH_CACHE"]).glob("*/search/*"):
        # Only --calibrate stores Riata's objectives, without which the best are not known.
        if any(folder.glob("riata,*")) and (probes := _probes(folder)):
            record[label(folder)] = record.get(label(folder), {}) | probes
    lines = (f"{json.dumps(k)}: {json.dumps(record[k], sort_keys=True)}" for k in sorted(record))
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n")
