"""Runs every suite on one commit, and writes the manual's raw tables and its picture.

It takes over an hour. Each suite's output is kept in the cache, so an interrupted run goes on
where it stopped.
"""

from __future__ import annotations

import argparse
import json
import os
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

import machine
import picture
from workloads import ROOT

_PATHS = "--repeats 3 --no-variations"
_LASSO = (
    "wide,tall,correlated,sparse,logit-wide,logit-tall,mice,riboflavin,gasoline,golub,"
    "imdb_rating,imdb_sentiment,wide-group,tall-cv,wide-cv"
)
# Each suite's name in the data file, and its arguments to bench/run.
RUNS = {
    "lasso": f"--rows {_LASSO} --peers glmnet,adelie --cap 30 {_PATHS}",
    "single": f"--rows wide-mcp,wide-single,sparse-single --cap 30 {_PATHS}",
    "family": f"--rows family --cap 70 {_PATHS}",
    "losses": f"--rows losses --cap 15 {_PATHS}",
    "random": f"random --seed 24 --size 0.6 --peers glmnet,adelie --cap 8 {_PATHS}",
    "inference": "inference --cap 40",
} | {
    name: name
    for name in (
        *("relaxed", "memory", "crowding", "layout", "scaling", "genotypes", "passes", "streaming"),
        *("reading", "networks", "pursuit", "completion", "algorithms", "drop-ins", "r"),
    )
}
# The suites in the picture, and their titles there.
PICTURED = {
    "lasso": "Around the plain lasso",
    "family": "Several outputs, groups, survival",
    "losses": "Other losses",
    "random": "Drawn at random",
}


def output_of(suite: str, commit: str) -> str:
    kept = Path(os.environ["RIATA_BENCH_CACHE"], "published", commit, f"{suite}.md")
    if not kept.exists():
        print(f"running {suite}", file=sys.stderr)
        command = [sys.executable, str(ROOT / "bench/main.py"), *RUNS[suite].split()]
        command += ["--program", os.environ["RIATA"]]
        text = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_text(text)
    return kept.read_text()


def tables_in(markdown: str) -> dict[str, Any]:
    """Return a suite's tables by title, each with its text and its rows, the header first."""
    heading, *sections = re.split(r"^### ", markdown, flags=re.MULTILINE)
    found: dict[str, Any] = {}
    if solvers := re.search(r"^Solvers: .*", heading, re.MULTILINE):
        found["versions"] = solvers[0]
    for section in sections:
        title, *lines = section.splitlines()
        rows = [line[2:-2].split(" | ") for line in lines if line.startswith("| ")]
        text = [line for line in lines if line and not line.startswith("| ")]
        found[title] = {"text": text, "rows": rows[:1] + rows[2:]}
    return found


def as_json(run: dict[str, Any]) -> str:
    """Put each row of a table on one line, so that the file can be read as it is."""
    text = json.dumps(run, indent=1, ensure_ascii=False)
    row = r'\[\n {6}(".*"(?:,\n {6}".*")*)\n {5}\]'
    return re.sub(row, lambda found: "[" + re.sub(r",\n +", ", ", found[1]) + "]", text) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser("bench/run publish", description=__doc__)
    parser.add_argument("--commit", help="go on with the run that began at this one")
    parser.add_argument("--into", type=Path, default=ROOT / "docs", help="the manual's folder")
    parser.add_argument("--suites", nargs="+", choices=RUNS, default=list(RUNS))
    parser.add_argument("--cgroup", help="a control group of limited memory, for the genotypes")
    arguments = parser.parse_args()
    if arguments.cgroup:
        RUNS["genotypes"] += f" --cgroup {arguments.cgroup}"
    if not arguments.commit and machine.output("git", "status", "--porcelain"):
        parser.error("the clone has changes, so the run would belong to no commit")
    commit = arguments.commit or machine.output("git", "rev-parse", "--short", "HEAD")
    suites = {
        suite: {"command": f"bench/run {RUNS[suite]}", **tables_in(output_of(suite, commit))}
        for suite in arguments.suites
    }
    run = {"commit": commit, "machine": machine.description(), "suites": suites}
    (arguments.into / "images").mkdir(parents=True, exist_ok=True)
    (arguments.into / "benchmarks.json").write_text(as_json(run))
    leads = {title: _leads(suites[suite]) for suite, title in PICTURED.items() if suite in suites}
    picture.draw(leads, arguments.into / "images/benchmark.svg")


def _leads(suite: dict[str, Any]) -> list[float]:
    """Return how many times as long the fastest matched peer took on each problem."""
    header, *rows, _ = next(t for title, t in suite.items() if title.endswith(" rows"))["rows"]
    ratios = [row[header.index("Ratio")] for row in rows]
    return [float(ratio.strip("> x")) for ratio in ratios if ratio]
