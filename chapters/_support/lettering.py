"""A user's labels in figures, in any script: in a font that this machine has, or else numbered."""

import logging
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from typing import Any

import matplotlib as mpl
from matplotlib.font_manager import findfont, findSystemFonts, fontManager, get_font
from matplotlib.text import Text

#: What figures call each label that they cannot draw.
stand_ins: dict[str, str] = {}
_set_text = Text.set_text
_SHAPES_TEXT = mpl.__version_info__ >= (3, 11)  # earlier versions cannot join or reverse letters


@cache
def _letters(path: str) -> set[int]:
    with suppress(OSError, RuntimeError):  # a font that FreeType cannot open
        return set(get_font(path).get_charmap())
    return set()


def _can_draw(label: str) -> bool:
    """Whether the figures' fonts have every letter, after adding an installed one if need be."""
    if not _SHAPES_TEXT and {"R", "AL"} & set(map(unicodedata.bidirectional, label)):
        return False
    families = mpl.rcParams["font.family"]
    paths = [findfont(mpl.font_manager.FontProperties([family])) for family in families]
    lacking = set(map(ord, label)).difference(*map(_letters, paths))
    if not lacking:
        return True
    for path in sorted(findSystemFonts(), key=lambda path: ("bold" in path.lower(), path)):
        if lacking <= _letters(path):
            with suppress(OSError, RuntimeError):  # such as a font of coloured pictures
                fontManager.addfont(path)
                mpl.rcParams["font.family"] = [*families, fontManager.ttflist[-1].name]
                # It may have no bold, and matplotlib would say so.
                logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
                return True
    return False


def _numbered(text: Text, words: Any) -> None:
    if isinstance(words, str):
        for label in sorted(stand_ins, key=len, reverse=True):
            words = words.replace(label, stand_ins[label])
    _set_text(text, words)


def provide_for(labels: Iterable[str], kind: str = "Product") -> None:
    """Make sure that these labels can be drawn. One that cannot becomes, say, "Product 2"."""
    for number, label in enumerate(labels, 1):
        if not label.isascii() and not _can_draw(label):
            stand_ins[label] = f"{kind} {number}"
            setattr(Text, "set_text", _numbered)  # noqa: B010
