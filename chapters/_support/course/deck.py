"""A chapter's slides as a PowerPoint file."""

import copy
import io
import re
import zipfile
from collections.abc import Mapping, Sequence
from datetime import datetime
from itertools import groupby
from typing import Any

from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.enum.text import MSO_ANCHOR
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt

from . import equations, template
from .archive import zipped
from .fitting import fitted, height, pages
from .inline import Line, Run, plain
from .slides import Paragraph, Slide, slides
from .template import BODY, CAPTION, INDENT, PICTURE, Box, place

_MARKS = {"bullet_list": 'buChar char="•"', "ordered_list": 'buAutoNum type="arabicPeriod"'}


def _legal(text: str) -> str:
    """Text without the characters that XML cannot hold."""
    return re.sub("[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)


def _write(frame: Any, body: Sequence[Paragraph], points: int | None = None) -> None:
    for index, (line, kind) in enumerate(body):
        paragraph = frame.add_paragraph() if index else frame.paragraphs[0]
        indent, mark = Pt(INDENT * (kind in _MARKS)), _MARKS.get(kind, "buNone")
        style = paragraph._p.get_or_add_pPr()
        style.attrib.update({"marL": f"{indent:d}", "indent": f"{-indent:d}"})
        style.append(parse_xml(f"<a:{mark} {nsdecls('a')}/>"))
        for (italic, bold, level), runs in groupby(line, lambda run: run[1:]):
            run = paragraph.add_run()
            run.text = _legal(plain(runs))
            run.font.italic, run.font.bold = italic or None, bold or None
            run.font.size = points and Pt(points)
            run.font._rPr.set("lang", "en-GB")
            if level:
                run.font._rPr.set("baseline", "30000" if level > 0 else "-25000")


def _fill(shape: Any, body: Sequence[Paragraph], box: Box, largest: int, smallest: int) -> None:
    _write(shape.text_frame, *fitted(body, box, largest, smallest))


def _picture(page: Any, slide: Slide) -> None:
    """Put the picture above its words, or beside them if a tall figure is then much larger."""
    holder, words = list(page.placeholders)[1:3]
    picture = holder.insert_picture(io.BytesIO(slide.png))
    picture.crop_left = picture.crop_right = picture.crop_top = picture.crop_bottom = 0
    picture.element.nvPicPr.cNvPr.set("descr", _legal(slide.alt))
    wide, tall = picture.image.size
    room, text, limit, sizes = PICTURE, CAPTION, float("inf"), (18, 13)
    if slide.kind == "equation":
        room, text = BODY._replace(height=210), BODY._replace(top=340, height=156)
        limit, sizes = 72 / equations.DPI, (22, 16)
    elif tall > 0.58 * wide:
        room, text = Box(48, 102, 630, 398), Box(696, 110, 216, 386)
    elif height(slide.body, CAPTION.width, 16) > CAPTION.height:
        room, text = room._replace(height=room.height - 24), Box(48, 418, 864, 84)
    scale = min(room.width / wide, room.height / tall, limit)
    spare = (room.width - scale * wide) / 2, (room.height - scale * tall) / 2
    place(picture, Box(room.left + spare[0], room.top + spare[1], scale * wide, scale * tall))
    place(words, text)
    _fill(words, slide.body, text, *sizes)


def _add(deck: Any, slide: Slide, footer: str) -> None:
    layout = deck.slide_layouts[0 if slide.kind == "title" else 2 if slide.png else 1]
    page = deck.slides.add_slide(layout)
    cover = slide.kind == "title"
    box, points = (template.COVER, 40) if cover else (template.TITLE, template.TITLE_POINTS)
    title, size = fitted([Paragraph(slide.title)], box._replace(width=box.width / 1.1), points, 18)
    _write(page.shapes.title.text_frame, title, size if size < points else None)
    if slide.png:
        _picture(page, slide)
    elif cover:
        _fill(page.placeholders[1], slide.body, template.SUBTITLE, 18, 12)
    elif slide.kind == "question":
        _fill(page.placeholders[1], slide.body, BODY, 36, 18)
        page.placeholders[1].text_frame.vertical_anchor = MSO_ANCHOR.MIDDLE
    else:
        _fill(page.placeholders[1], slide.body, BODY, 24, 16)
    for shape in () if cover else layout.placeholders:
        kind = shape.placeholder_format.type
        if kind in (PP_PLACEHOLDER.FOOTER, PP_PLACEHOLDER.SLIDE_NUMBER):
            page.shapes.clone_placeholder(shape)
            copied = page.shapes[-1]  # LibreOffice styles a footer only if it has its own place
            place(copied, Box(*(x.pt for x in (shape.left, shape.top, shape.width, shape.height))))
            frame = copied.text_frame
            if kind == PP_PLACEHOLDER.FOOTER:
                frame.text = _legal(" · ".join(filter(None, (footer, slide.source))))
            else:
                frame.paragraphs[0]._p[:] = copy.deepcopy(shape.text_frame.paragraphs[0]._p)[:]
    if slide.notes:
        _write(page.notes_slide.notes_text_frame, [Paragraph(line) for line in slide.notes])


def deck(
    book: str, number: int, cells: Any, plan: Any, guide: str, names: Mapping[str, str]
) -> bytes:
    """The deck for a chapter's executed ``cells``, and its ``plan`` in the outline."""
    presentation = template.blank()
    content = list(slides(book, number, cells, plan, guide, names))
    name = _legal(plain(content[0].title))
    for slide in content:
        parts = pages(slide.body, BODY, 18) if slide.kind == "text" else [list(slide.body)]
        for index, body in enumerate(parts):
            title: Line = [*slide.title, Run(" (continued)")] if index else slide.title
            _add(presentation, slide._replace(title=title, body=body), name)
    details = presentation.core_properties
    details.title, details.subject, details.language = name[:255], _legal(book)[:255], "en-GB"
    details.author = details.last_modified_by = details.comments = ""
    details.created = details.modified = datetime(1980, 1, 1)  # so that the bytes never vary
    buffer = io.BytesIO()
    presentation.save(buffer)
    with zipfile.ZipFile(buffer) as saved:
        return zipped({name: saved.read(name) for name in saved.namelist()})
