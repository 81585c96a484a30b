"""The size of type at which text fits its box. PowerPoint shrinks text only once it is edited."""

import re
import unicodedata
from collections.abc import Sequence

from .inline import Line, Run
from .slides import Paragraph
from .template import INDENT, SPACING, Box


def _width(character: str) -> float:
    """A little more than a character's width in Arial, as a share of the type's size."""
    if character in " \u00a0.,:;'!/()[]fijlrtI-":
        return 0.31
    if character in "mwMW%—…★" or unicodedata.east_asian_width(character) in "WF":
        return 1.0
    return 0.74 if character.isupper() else 0.58


def _rows(line: Line, room: float) -> int:
    """How many rows a line takes, where ``room`` is their length over the type's size."""
    text = "".join(run.text for run in line)
    scales = [(0.7 if r.level else 1) * (1.08 if r.bold else 1) for r in line for _ in r.text]
    rows, used = 1, 0.0
    for word in re.finditer(r"[^ ]+ *", text):
        width = sum(_width(text[i]) * scales[i] for i in range(*word.span()))
        if used and used + width > room:
            rows, used = rows + 1, 0
        extra, used = divmod(used + width, room)
        rows += int(extra)
    return rows


def height(body: Sequence[Paragraph], width: float, points: int) -> float:
    """The height of these paragraphs, in points."""
    rows = sum(_rows(p.line, (width - INDENT * p.kind.endswith("_list")) / points) for p in body)
    return 1.2 * points * (rows + SPACING * (len(body) - 1))


def fitted(
    body: Sequence[Paragraph], box: Box, largest: int, smallest: int
) -> tuple[list[Paragraph], int]:
    """The text and the largest size that fits. If none does, the text is cut short with dots."""
    for points in range(largest, smallest - 1, -1):
        if height(body, box.width, points) <= box.height:
            return list(body), points
    *kept, last = body
    line = list(last.line)
    while line and height([*kept, last._replace(line=[*line, Run("…")])], box.width, smallest) > (
        box.height
    ):
        run = line.pop()
        if shorter := run.text[: len(run.text) * 9 // 10]:
            line.append(run._replace(text=shorter))
    if not line and kept:
        *kept, last = kept
        return fitted([*kept, last._replace(line=[*last.line, Run(" …")])], box, smallest, smallest)
    return [*kept, last._replace(line=[*line, Run("…")])], smallest


def pages(body: Sequence[Paragraph], box: Box, points: int) -> list[list[Paragraph]]:
    """The paragraphs, shared among as few slides as will hold them at this size."""
    found: list[list[Paragraph]] = [[]]
    for paragraph in body:
        if found[-1] and height([*found[-1], paragraph], box.width, points) > box.height:
            found.append([])
        found[-1].append(paragraph)
    return found
