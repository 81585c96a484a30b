"""Explorers: every position of the sliders is computed here, and the page only looks them up."""

import itertools
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from _support.figures import SERIES, axes, label_lines, mark, png
from _support.output import show_html
from _support.tables import number
from curvelib import CurveError


@dataclass(frozen=True)
class Slider:
    """A control, which starts nearest ``start`` and shows values in format ``spec``.

    If ``start`` is text, the values are named choices, and the page shows a list.
    """

    label: str
    values: Sequence[Any]
    start: Any
    spec: str = "g"

    def position(self) -> int:
        if isinstance(self.start, str):
            return list(self.values).index(self.start)
        return int(np.abs(np.array(self.values) - self.start).argmin())


@dataclass(frozen=True)
class View:
    """What one position shows: lines over the explorer's x, readings as text, and the guides.

    A line shorter than x stops early. ``ufr`` is a decimal, drawn on an axis in percent.
    """

    lines: Mapping[str, ArrayLike]
    readings: Mapping[str, str]
    llp: float | None = None
    ufr: float | None = None


def explorer(
    view: Callable[..., View],
    sliders: Mapping[str, Slider],
    *,
    x: ArrayLike,
    xlabel: str,
    ylabel: str,
    caption: str,
    colours: Sequence[str] = SERIES,
) -> None:
    """Show ``view(**values)`` for each mix of the sliders' values; ``colours`` go by line.

    Where curvelib refuses a mix, the page shows its message. Keep to about 500 mixes.
    """
    grid = np.asarray(x, float)
    pool: dict[tuple[float, ...], int] = {}  # a line that several positions share is sent once

    def state(values: tuple[Any, ...]) -> dict[str, Any]:
        try:
            shown = view(**dict(zip(sliders, values, strict=True)))
        except CurveError as error:
            return {"lines": [], "readings": [], "error": str(error)}
        lines = [
            [name, pool.setdefault(tuple(np.round(np.asarray(y, float), 4).tolist()), len(pool))]
            for name, y in shown.lines.items()
        ]
        guides = {"llp": shown.llp, "ufr": shown.ufr}
        return {"lines": lines, "readings": list(shown.readings.items())} | {
            name: float(value) for name, value in guides.items() if value is not None
        }

    controls = list(sliders.values())
    states = [state(values) for values in itertools.product(*(s.values for s in controls))]
    labels = [[v if isinstance(v, str) else number(v, s.spec) for v in s.values] for s in controls]
    start = [slider.position() for slider in controls]
    first = states[np.ravel_multi_index(start, [len(s.values) for s in controls])]
    series = list(pool)

    ax = axes(xlabel, ylabel)
    for (name, line), colour in zip(first["lines"], itertools.cycle(colours)):
        ax.plot(grid[: len(series[line])], series[line], color=colour, label=name)
    mark(ax, first.get("llp"), first.get("ufr"))
    label_lines(ax)
    setting = [f"{s.label}: {text[i]}" for s, text, i in zip(controls, labels, start, strict=True)]
    summary = "; ".join(setting + [f"{name}: {text}" for name, text in first["readings"]])
    summary += ". " + first.get("error", "")
    payload = {
        "x": grid.tolist(),
        "xlabel": xlabel,
        "ylabel": ylabel,
        "colours": list(colours),
        "sliders": [
            {"label": s.label, "values": text, "start": i, "named": isinstance(s.start, str)}
            for s, text, i in zip(controls, labels, start, strict=True)
        ],
        "series": series,
        "states": states,
    }
    packed = json.dumps(payload, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    show_html(
        f'<div class="explorer"><p class="explorer-caption"><strong>Explore.</strong> '
        f'{escape(caption)}</p><div class="explorer-still"><img width="740" '
        f'alt="{escape(f"{ylabel} against {xlabel}. {caption}")}" '
        f'src="data:image/png;base64,{png()}"><p>{escape(summary)}</p></div>'
        f'<script type="application/json">{packed}</script></div>'
    )
