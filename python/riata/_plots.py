"""Draws a model on matplotlib axes."""

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._model import Model

# As many as matplotlib has colours by default. The other lines are grey.
_NAMED_LINES = 10


def plot_path(model: "Model", ax: "Axes | None", output: int) -> "Axes":
    """Draw each coefficient that is ever used against alpha, and name the largest."""
    start, index, values = (model._arrays[name] for name in ("start", "index", "values"))
    if not 0 <= output < values.shape[1]:
        raise ValueError(f"output must be from 0 to {values.shape[1] - 1}, not {output}")
    used, places = np.unique(index, return_inverse=True)
    lines = np.zeros((len(used), len(model.alphas)))
    lines[places, np.repeat(np.arange(len(model.alphas)), np.diff(start))] = values[:, output]
    order = np.argsort(-np.abs(lines).max(axis=1), kind="stable")
    ax, marker = _axes(model, ax), "o" if len(model.alphas) == 1 else ""
    ax.plot(model.alphas, lines[order[_NAMED_LINES:]].T, color="0.8", linewidth=0.7, marker=marker)
    for k in order[:_NAMED_LINES]:
        name = model.features[used[k]] if model.features else f"x{used[k]}"
        ax.plot(model.alphas, lines[k], label=name.replace("$", r"\$"), marker=marker)
    if model.selected is not None:
        _mark(ax, model, model.selected, "selected", "--")
    ax.set_ylabel("coefficient")
    if ax.get_legend_handles_labels()[1]:
        ax.legend(fontsize="small")
    return ax


def plot_cv(model: "Model", ax: "Axes | None") -> "Axes":
    """Draw the cross-validated score against alpha, with a band of one standard error."""
    if (cv := model.cv) is None:
        raise ValueError("plot_cv needs a model that was cross-validated")
    ax = _axes(model, ax)
    (line,) = ax.plot(model.alphas, cv.mean, marker=".", label="mean")
    ax.fill_between(
        model.alphas, cv.mean - cv.se, cv.mean + cv.se, color=line.get_color(), alpha=0.2
    )
    _mark(ax, model, cv.min, "min", "--")
    _mark(ax, model, cv.one_se, "1se", ":")
    ax.set_ylabel(cv.measure)
    ax.legend(fontsize="small")
    return ax


def _axes(model: "Model", ax: "Axes | None") -> "Axes":
    if ax is None:
        try:
            from matplotlib import pyplot
        except ImportError as error:
            raise ImportError("plots need matplotlib: pip install 'riata[plot]'") from error
        ax = pyplot.subplots()[1]
    if model.alphas[-1] > 0:
        ax.set_xscale("log")
    elif model.alphas[0] > 0:
        ax.set_xscale("symlog", linthresh=model.alphas[model.alphas > 0][-1])
    ax.set_xlabel("alpha")
    return ax


def _mark(ax: "Axes", model: "Model", step: int, label: str, style: str) -> None:
    ax.axvline(model.alphas[step], color="0.3", linestyle=style, linewidth=1, label=label)
