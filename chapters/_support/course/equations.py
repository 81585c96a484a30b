"""A display equation as a picture.

Matplotlib sets one line of TeX with no other software. This adds the environments of several lines.
"""

import io
import re
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.textpath import TextToPath

#: The size of the type in points, and the picture's pixels to the inch.
POINTS, DPI = 34, 300
_EM, _AXIS = TextToPath.FONT_SCALE, 0.25 * TextToPath.FONT_SCALE
_FONT = FontProperties(math_fontfamily="cm", family="STIXGeneral")
_RESPELT = {
    r"\s+": " ",
    r"\\[bB]igg?[lr]?\b": "",
    r"\\(le|ge|ne)(?![a-z])": r"\\\1q",
    r"\\frac(?![a-z])": r"\\dfrac",
    r"\\tfrac(\d)(\d)": r"\\frac{\1}{\2}",
    r"\\tfrac": r"\\frac",
    r"\\underbrace\{((?:[^{}]|\{[^{}]*\})*)\}_\{(\\text\{[^{}]*\})\}": r"\\underset{\2}{[\1]}",
    r"\\text\{([^{}]*)\}": lambda text: r"\mathrm{" + text[1].replace(" ", r"\ ") + "}",
    r"\\(mathrm|mathbf|hat|bar) (\w)": r"\\\1{\2}",
    r"\{\}": "",
    r"(?<=[a-z}])\s?\\(ln|min|max|sinh)(?![a-z])": r"\\,\\\1",
    r"^ ?([+-]) ": r"\1\\;",
}


class _Box(NamedTuple):
    """Outlines on a baseline at zero, and how far they advance."""

    points: Any
    codes: Any
    width: float

    def moved(self, x: float, y: float) -> "_Box":
        return _Box(self.points + np.array([x, y]), self.codes, self.width + x)

    def span(self) -> tuple[float, float]:
        heights = self.points[self.codes != Path.CLOSEPOLY, 1]
        return heights.min(initial=-0.25 * _EM), heights.max(initial=0.7 * _EM)


def _merged(boxes: list[_Box]) -> _Box:
    points, codes, widths = zip(*boxes, strict=True)
    return _Box(np.concatenate(points), np.concatenate(codes), max(widths))


def _line(tex: str) -> _Box:
    for old, new in _RESPELT.items():
        tex = re.sub(old, new, tex)  # type: ignore[call-overload]
    if not tex.strip():
        return _Box(np.empty((0, 2)), np.empty(0, Path.code_type), 0)
    room = 0.2 * _EM if tex.rstrip().endswith(("=", r"\approx")) else 0
    points, codes = map(np.array, TextToPath().get_text_path(_FONT, f"${tex} $", ismath=True))
    return _Box(points, codes, points[codes != Path.CLOSEPOLY, 0].max() + room)


def _rows(kind: str, body: str) -> _Box:
    """The rows of an environment, centred on the line's axis."""
    rows = [row.partition("&") for row in body.split(r"\\") if row.strip()]
    pairs = [(_line(left), _line(right)) for left, _, right in rows]
    column, placed, y = max(left.width for left, _ in pairs), [], 0.0
    share, gap = {"aligned": (1, 0.1), "cases": (0, 1), "gathered": (0.5, 0)}[kind]
    for left, right in pairs:
        row = _merged(
            [left.moved(share * (column - left.width), 0), right.moved(column + gap * _EM, 0)]
        )
        low, high = row.span()
        placed.append(row.moved(0, y - high))
        y -= high - low + 0.45 * _EM
    height = -y - 0.45 * _EM
    table = _merged(placed).moved(0, height / 2 + _AXIS)
    if kind != "cases":
        return table
    brace = _line(r"\left\{\dfrac{\dfrac{1}{1}}{\dfrac{1}{1}}\right.")
    glyph = slice(np.flatnonzero(brace.codes == Path.CLOSEPOLY)[0] + 1)
    brace = _Box(brace.points[glyph], brace.codes[glyph], 0.9 * _EM)
    low, high = brace.span()
    tall = (brace.points - [0, (low + high) / 2]) * [0.8, height / (high - low)] + [0, _AXIS]
    return _merged([brace._replace(points=tall), table.moved(brace.width, 0)])


def picture(tex: str) -> bytes:
    """A PNG of the equation. Raises ValueError for TeX that Matplotlib cannot set."""
    tex = re.sub(r"[.,](?=\s*(\\end\{\w+\})?\s*$)", "", tex)  # the sentence is not on the slide
    found = re.fullmatch(r"(.*?)\\begin\{(aligned|cases|gathered)\}(.*)\\end\{\2\}\s*", tex, re.S)
    box = _line(found[1] if found else tex)
    if found:
        box = _merged([box, _rows(found[2], found[3]).moved(box.width + 0.3 * _EM, 0)])
    (low, high), margin, inch = box.span(), 0.15 * _EM, 72 * _EM / POINTS
    left = box.points[box.codes != Path.CLOSEPOLY, 0].min()
    figure = Figure((np.array([box.width - left, high - low]) + 2 * margin) / inch)
    outlines = Path(box.moved(margin - left, margin - low).points / inch, box.codes)
    figure.add_artist(PathPatch(outlines, color="black", lw=0, transform=figure.dpi_scale_trans))
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=DPI, facecolor="white", metadata={"Software": None})
    return buffer.getvalue()
