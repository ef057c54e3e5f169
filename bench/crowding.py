"""Two threads against one, beside two busy processes."""

from __future__ import annotations

import os
import statistics
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from alone import Problem, parse_arguments
from cases import CASES
from tables import figure, table

ROWS = "wide", "logit-wide", "poisson-tall", "imdb_sentiment", "classes-wide", "group-logit"
TURNS = 9  # one run depends much on where the scheduler puts it
# It ends by itself if it is ever orphaned.
BUSY = """import os, sys
while os.getppid() == int(sys.argv[1]):
    sum(range(10**6))"""


@contextmanager
def crowd() -> Iterator[None]:
    """Keep two processes busy, on the two cores that all later children are held to."""
    if sys.platform == "linux":
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    with ExitStack() as stack:
        for _ in range(2):
            busy = subprocess.Popen([sys.executable, "-c", BUSY, str(os.getpid())])
            stack.enter_context(busy)
            stack.callback(busy.kill)
        yield


def main() -> None:
    options, rows = parse_arguments("crowding", __doc__), []
    for name in ROWS:
        try:
            problem = Problem(CASES[name], options)
        except FileNotFoundError as error:
            print(f"{name} was skipped: {error}", file=sys.stderr)
            continue
        with crowd():
            turns = [
                [problem.run("path", "--threads", n).seconds for n in "12"] for _ in range(TURNS)
            ]
        one, two = map(statistics.median, zip(*turns, strict=True))
        rows.append([*problem.label, figure(one), figure(two), f"{two / one:.2f}x"])
    note = "Median seconds for a path on two cores that two other processes keep busy."
    header = ["Problem", "Size", "One thread", "Two threads", "Ratio"]
    print(table("A crowded machine", note, header, rows))
