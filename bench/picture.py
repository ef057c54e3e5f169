"""The benchmark in one picture: a dot for each problem, at Riata's lead."""

from __future__ import annotations

import statistics
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

WON, LOST, GREY = "#1f6fb2", "#c8452d", "#777777"


def draw(leads: dict[str, list[float]], file: Path) -> None:
    """Take, for each set of problems, the peer's time over Riata's on each."""
    figure = Figure(figsize=(7.5, 0.9 + 0.5 * len(leads)), layout="constrained")
    axes = figure.add_subplot(xscale="log", ylim=(len(leads) - 0.5, -0.6))
    for row, ratios in enumerate(leads.values()):
        heights = [row + 0.12 * (k % 3 - 1) for k in range(len(ratios))]  # so that ties show
        colours = [WON if ratio >= 1 else LOST for ratio in sorted(ratios)]
        axes.scatter(sorted(ratios), heights, 22, colours, alpha=0.75, linewidths=0)
        axes.vlines(statistics.geometric_mean(ratios), row - 0.32, row + 0.32, "black")
    axes.axvline(1, color=GREY, linewidth=0.8)
    axes.set_yticks(range(len(leads)), list(leads))
    ticks = [0.5, 1, 2, 5, 10, 20, 50, 100]
    axes.set_xticks(ticks, [f"{tick}x" for tick in ticks])
    axes.minorticks_off()
    axes.set_xlabel("The fastest peer's time over Riata's. Bars are geometric means.")
    axes.tick_params(left=False)
    axes.spines[["left", "right", "top"]].set_visible(False)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "riata"}):
        figure.savefig(file, metadata={"Date": None, "Creator": None})
