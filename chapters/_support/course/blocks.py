"""An executed chapter, or any of the book's Markdown, as a flat list of its parts."""

import base64
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from bs4 import BeautifulSoup
from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.colon_fence import colon_fence_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.myst_blocks import myst_block_plugin
from mdit_py_plugins.myst_role import myst_role_plugin

from .inline import Line, Run, joined, mathematics, sentences

_PARSER = MarkdownIt("commonmark", {"html": False}).enable("table")
for _plugin in (colon_fence_plugin, dollarmath_plugin, myst_block_plugin, myst_role_plugin):
    _PARSER.use(_plugin)


class Block(NamedTuple):
    """One part of a page. Its ``lines`` are a paragraph's sentences, or a list's items.

    The ``kind`` is heading, target, paragraph, bullet_list, ordered_list, equation, figure, code,
    data, output, or a directive's name. ``text`` is an equation's TeX, or a figure's alt text.
    """

    kind: str
    label: str = ""
    lines: Sequence[Line] = ()
    text: str = ""
    png: bytes = b""
    inside: Sequence["Block"] = ()


def _lines(node: SyntaxTreeNode, names: Mapping[str, str]) -> list[Line]:
    inlines = (part.token for part in node.walk() if part.type == "inline")
    return [line for token in inlines if token for line in sentences(token, names)]


def line(markdown: str, names: Mapping[str, str]) -> Line:
    """One line of Markdown."""
    return joined(sentences(_PARSER.parseInline(markdown)[0], names))


def _directive(name: str, title: str, content: str, names: Mapping[str, str]) -> Block:
    label = re.search(r"^:label: *(\S+)", content, re.M)
    inside = list(prose(re.sub(r"\A(:[\w-]+:.*\n)+", "", content), names))
    return Block(name, label[1] if label else title, [line(title, names)], inside=inside)


def prose(markdown: str, names: Mapping[str, str]) -> Iterator[Block]:
    """The parts of some Markdown. ``names`` has the words for the labels that it cites."""
    for node in SyntaxTreeNode(_PARSER.parse(markdown)).children:
        if node.type in ("paragraph", "blockquote"):
            source = " ".join(part.content for part in node.walk() if part.type == "inline")
            yield Block("paragraph", lines=_lines(node, names), text=source)
        elif node.type == "heading":
            yield Block("heading", lines=_lines(node, names))
        elif node.type.endswith("_list"):
            yield Block(node.type, lines=[joined(_lines(item, names)) for item in node.children])
        elif node.type == "myst_target":
            yield Block("target", node.content)
        elif node.type.startswith("math_block"):
            tex = node.content.strip()
            yield Block("equation", node.info, [mathematics(tex)], tex)
        elif node.type.endswith("fence") and (found := re.match(r"\{(\S+)\}(.*)", node.info)):
            yield _directive(found[1], found[2].strip(), node.content, names)
        else:
            yield Block(node.type)


def _outputs(cell: Any, names: Mapping[str, str]) -> Iterator[Block]:
    shown = cell["metadata"].get("mystnb", {})
    for output in cell["outputs"]:
        data = output.get("data", {})
        html = "".join(data.get("text/html", ""))
        if "image/png" in data and "name" in shown.get("figure", {}):
            caption, png = line(shown["figure"].get("caption", ""), names), data["image/png"]
            alt = shown.get("image", {}).get("alt", "")
            yield Block("figure", shown["figure"]["name"], [caption], alt, base64.b64decode(png))
        elif 'class="data-note"' in html:
            items = BeautifulSoup(html, "html.parser").find_all("li")
            yield Block("data", lines=[[Run(item.get_text())] for item in items])
        elif html and 'class="explorer"' not in html:
            rows = BeautifulSoup(html, "html.parser").find_all(["p", "tr"])
            texts = (row.get_text(" | " if row.name == "tr" else "") for row in rows)
            yield Block("output", lines=[[Run(text)] for text in texts])
        elif "text" in output:
            texts = (text for text in "".join(output["text"]).splitlines() if text)
            yield Block("output", lines=[[Run(text)] for text in texts])


def chapter(cells: Sequence[Any], names: Mapping[str, str]) -> Iterator[Block]:
    """The parts of an executed notebook, as a reader sees them."""
    for cell in cells:
        if "remove-cell" in cell["metadata"].get("tags", []):
            continue
        if cell["cell_type"] == "markdown":
            yield from prose("".join(cell["source"]), names)
        elif cell["cell_type"] == "code":
            yield Block("code")
            yield from _outputs(cell, names)
