"""A line of the book's Markdown, mathematics included, as runs of formatted text."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from markdown_it.token import Token


class Run(NamedTuple):
    """Text in one style. ``level`` is 1 for a superscript, and -1 for a subscript."""

    text: str
    italic: bool = False
    bold: bool = False
    level: int = 0


Line = list[Run]

_SIGNS = {
    **{"times": "×", "approx": "≈", "le": "≤", "ge": "≥", "ne": "≠", "cdot": "·", "pm": "±"},
    **{"to": "→", "longrightarrow": "→", "leftarrow": "←", "-": "−", "'": "′", "*": "*"},
    **{"sum": "∑", "prod": "∏", "int": "∫", "infty": "∞", "top": "T", "ell": "ℓ", "lambda": "λ"},
    **{"dots": "…", "cdots": "…", "langle": "⟨", "rangle": "⟩", "quad": " ", "qquad": " "},
}
_GAPS = {"\\,": "\u00a0", "~": "\u00a0", "\\;": " ", "\\\\": " ", "\\!": "", "&": " "}
_SILENT = re.compile(r"\\(?:left|right|[bB]igg?[lr]?)\b|\\(?:begin|end)\{\w+\}|\\underbrace")
_ACCENTS = {"hat": "\u0302", "bar": "\u0304"}
_UPRIGHT = ("text", "mathrm", "operatorname")
_SPACED = set("×≈≤≥≠=<>→←+−")


def plain(line: Iterable[Run]) -> str:
    """A line's characters, without their styles."""
    return "".join(run.text for run in line)


def _symbol(name: str) -> str:
    if name in _SIGNS:
        return _SIGNS[name]
    try:
        case = "CAPITAL" if name[0].isupper() else "SMALL"
        return unicodedata.lookup(f"GREEK {case} LETTER {name.removeprefix('var')}")
    except KeyError:
        return name  # a letter, a digit, or a function such as ln


def _bracketed(line: Line) -> Line:
    simple = re.fullmatch(r"[\d.]+|.", plain(run for run in line if not run.level))
    return line if simple else [Run("("), *line, Run(")")]


def _atom(tokens: list[str]) -> Line:
    """Take one symbol or group, with any arguments, from the front of ``tokens``."""
    while tokens and tokens[0].isspace():
        del tokens[0]
    token = tokens.pop(0) if tokens else "{"
    name = token.removeprefix("\\") or token
    if token == "{":
        return _group(tokens)
    if token in ("^", "_"):
        level, script = 1 if token == "^" else -1, _atom(tokens)
        if plain(script) == "*":  # it is raised already
            return script
        return [run._replace(text=run.text.strip(), level=level) for run in script]
    if name in ("frac", "tfrac", "dfrac"):
        fraction = [*_bracketed(_atom(tokens)), Run("/"), *_bracketed(_atom(tokens))]
        factor = re.match(r"\s*([\w(]|\\(?!q?quad|approx|\\))", "".join(tokens))
        return [Run("("), *fraction, Run(")")] if factor else fraction
    if name == "sqrt":
        return [Run("√"), *_bracketed(_atom(tokens))]
    if name in _ACCENTS:
        return [run._replace(text=run.text + _ACCENTS[name]) for run in _atom(tokens)]
    if name in _UPRIGHT:
        return [run._replace(italic=False) for run in _atom(tokens)]
    if name in ("mathbf", "boldsymbol"):
        return [run._replace(italic=False, bold=True) for run in _atom(tokens)]
    if token.startswith("\\text{"):
        return [Run(token[6:-1])]
    text = _GAPS.get(token, _symbol(name))
    return [Run(text, italic=len(text) == 1 and text.isalpha())]


def _group(tokens: list[str]) -> Line:
    """Take everything up to a closing brace. Spaces follow the signs, and not the source."""
    line: Line = []
    while tokens and tokens[0] != "}":
        if tokens[0].isspace():
            del tokens[0]
            continue
        function = re.fullmatch(r"\\(ln|exp|sinh|cosh|min|max)", tokens[0])
        atom, before = _atom(tokens), plain(line).rstrip()[-1:]
        text, following = plain(atom), "".join(tokens).lstrip()[:1]
        if text in _SPACED and not atom[0].level and before and before not in {*_SPACED, *"([,"}:
            atom = [Run(f"{'' if plain(line).endswith(' ') else ' '}{text} ")]
        elif function:
            atom = [Run(" " * before.isalnum() + text + "\u00a0" * (following not in "(_"))]
        elif text == "," and tokens and tokens[0].isspace():
            atom = [Run(", ")]
        line += atom
    del tokens[:1]
    return line


def mathematics(tex: str) -> Line:
    """A formula on one line, in ordinary characters with raised and lowered runs."""
    line = _group(re.findall(r"\\text\{[^{}]*\}|\\[a-zA-Z]+|\\.|.", _SILENT.sub("", tex), re.S))
    if len(plain(line)) > 40:
        return line
    return [run._replace(text=run.text.replace(" ", "\u00a0")) for run in line]  # keep it whole


def _role(name: str, content: str, names: Mapping[str, str]) -> str:
    if explicit := re.fullmatch(r"(.+?)\s*<[^<>]+>", content, re.S):
        return explicit[1]
    if name == "doc":
        return names.get(content.rpartition("/")[2] + ".html", "another page of the book")
    if name == "cite:t":
        return names.get(content + ".bib", "The source")
    if name == "numref" and content.startswith("sec-") and content in names:
        return f'the section "{names[content]}"'
    unknown = {"eq": "(an equation in the book)", "numref": "a figure in the book"}
    if name in ("eq", "numref", "ref", "prf:ref"):
        return names.get(content, unknown.get(name, "a passage in the book"))
    return content


def sentences(inline: Token, names: Mapping[str, str]) -> list[Line]:
    """A paragraph's sentences, which the book's source keeps one to a line."""
    lines: list[Line] = [[]]
    italic = bold = False
    for token in inline.children or []:
        line = lines[-1]
        if token.type in ("em_open", "em_close"):
            italic = token.nesting > 0
        elif token.type in ("strong_open", "strong_close"):
            bold = token.nesting > 0
        elif token.type in ("softbreak", "hardbreak"):
            if re.search(r"[.?!][)\"”]?$", plain(line)):
                lines.append([])
            else:
                line.append(Run(" "))
        elif token.type == "math_inline":
            line += mathematics(token.content)
        elif token.type == "myst_role" and token.meta["name"] in ("cite", "cite:p"):
            line[-1:] = [run._replace(text=run.text.rstrip()) for run in line[-1:]]
        elif token.type == "myst_role":
            line.append(Run(_role(token.meta["name"], token.content, names), italic, bold))
        elif token.content:
            line.append(Run(token.content, italic, bold))
    return [line for line in lines if line]


def joined(lines: Iterable[Line]) -> Line:
    """Sentences as one paragraph."""
    return [run for line in lines for run in (Run(" "), *line)][1:]
