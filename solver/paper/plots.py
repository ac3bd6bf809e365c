"""Draw the paper's three figures, and a trace of INN beside ANN. Needs the `plots` extra."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from solver.algorithms import parse_parameters
from solver.generate import uniform
from solver.paper.figures import Point
from solver.paper.published import METHODS
from solver.paper.trials import Mean, Summary
from solver.solving import run

RATIO = "clauses per variable, \N{GREEK SMALL LETTER ALPHA}"
TIMED_RATIOS = (3.7, 3.9, 4.1, 4.3)
MARKERS = "osD^v"
TRACED_VARIABLES, TRACED_RATIO = 2000, 4.1


def draw_all(points: dict[Point, Summary], folder: Path, seed: int) -> list[Path]:
    figures = {
        "unsolved": _against_ratio(points, lambda each: each.unsolved, "share unsolved, $f_U$"),
        "broken": _against_ratio(points, lambda each: each.broken, "broken clauses, $H$"),
        "time": _time_against_size(points),
        "trace": _traces(seed),
    }
    for name, figure in figures.items():
        figure.savefig(folder / f"{name}.png", dpi=90)
    return [folder / f"{name}.png" for name in figures]


def _against_ratio(
    points: dict[Point, Summary], pick: Callable[[Summary], Mean], label: str
) -> Figure:
    figure, panels = _panel_for_each_method(RATIO, label)
    for method, axes in panels.items():
        for marker, size in zip(MARKERS, sorted({p.variables for p in points}), strict=False):
            line = {p.ratio: pick(points[p]) for p in points if p[:2] == (method, size)}
            _plot(axes, line, marker, f"N = {size}")
    panels["inn"].legend(frameon=False)
    return figure


def _time_against_size(points: dict[Point, Summary]) -> Figure:
    figure, panels = _panel_for_each_method("variables, N", "CPU seconds")
    for method, axes in panels.items():
        axes.set(xscale="log", yscale="log")
        for marker, ratio in zip(MARKERS, TIMED_RATIOS, strict=False):
            chosen = [p for p in points if (p.method, p.ratio) == (method, ratio)]
            line = {float(p.variables): points[p].seconds for p in chosen}
            _plot(axes, line, marker, f"\N{GREEK SMALL LETTER ALPHA} = {ratio}")
    panels["inn"].legend(frameon=False)
    return figure


def _traces(seed: int) -> Figure:
    formula = uniform(TRACED_VARIABLES, TRACED_RATIO, seed=seed)
    figure, panels = _three_panels(sharey=False)
    columns = {"unsatisfied": "broken clauses", "entropy": "entropy, nats", "energy": "energy"}
    for method in ("inn", "ann"):
        parameters = parse_parameters("cnf", formula.variables, {"algorithm": method, "seed": seed})
        trace = run(formula, parameters).trace
        for axes, column in zip(panels, columns, strict=True):
            finite = np.where(np.isfinite(trace[column]), trace[column], np.nan)
            axes.plot(trace["temperature"], finite, label=method.upper(), linewidth=1.2)
    for axes, label in zip(panels, columns.values(), strict=True):
        axes.set(xlabel="temperature", title=label, xscale="log", xlim=(3.2, 0.09))
        axes.set_xticks([3, 1, 0.5, 0.1], ["3", "1", "0.5", "0.1"])
    panels[0].set_yscale("symlog", linthresh=10)
    for axes in panels:
        axes.set_ylim(bottom=0)
    panels[0].legend(frameon=False)
    return figure


def _panel_for_each_method(x_label: str, y_label: str) -> tuple[Figure, dict[str, Axes]]:
    figure, panels = _three_panels(sharey=True)
    panels[0].set_ylabel(y_label)
    for method, axes in zip(METHODS, panels, strict=True):
        axes.set(title=method.upper(), xlabel=x_label)
    return figure, dict(zip(METHODS, panels, strict=True))


def _three_panels(sharey: bool) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(10, 3.3), layout="constrained")
    panels = list(figure.subplots(1, 3, sharey=sharey))
    for axes in panels:
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
    return figure, panels


def _plot(axes: Axes, line: dict[float, Mean], marker: str, label: str) -> None:
    values, errors = zip(*line.values(), strict=True)
    axes.errorbar(list(line), values, errors, marker=marker, markersize=4, label=label)
