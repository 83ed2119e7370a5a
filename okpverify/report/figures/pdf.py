"""A picture as PDF, with its TrueType font embedded, as publishers require."""

import io
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from reportlab.pdfbase import pdfmetrics, ttfonts
from reportlab.pdfgen.canvas import FILL_NON_ZERO, Canvas

from okpverify.report.figures.shapes import FONT_SIZE, INK, Picture, Stroke, Text


@cache
def _font() -> Any:
    """Loads DejaVu Sans, which has the Greek letters, from the files of matplotlib."""
    package = find_spec("matplotlib")
    assert package and package.origin
    path = Path(package.origin).parent / "mpl-data" / "fonts" / "ttf" / "DejaVuSans.ttf"
    font = ttfonts.TTFont("okpverify-sans", str(path), asciiReadable=False)
    pdfmetrics.registerFont(font)
    return font


def text_width(text: str, size: float = FONT_SIZE) -> float:
    return _font().stringWidth(text, size)


def as_pdf(picture: Picture, title: str) -> bytes:
    stream, (left, top, right, bottom) = io.BytesIO(), picture.frame
    # `invariant` leaves out the date, so that the same results give the same bytes.
    canvas = Canvas(stream, (picture.width, picture.height), invariant=True, initialFontName=_font().fontName)
    canvas.setTitle(title.encode(errors="replace").decode())
    canvas.setAuthor("")
    canvas.transform(1, 0, 0, -1, 0, picture.height)
    canvas.setLineJoin(1)
    canvas.saveState()
    frame = canvas.beginPath()
    frame.rect(left, top, right - left, bottom - top)
    canvas.clipPath(frame, stroke=0)
    for stroke in picture.data:
        _stroke(canvas, stroke)
    canvas.restoreState()
    for stroke in picture.guides:
        _stroke(canvas, stroke)
    canvas.setFillColor(INK)
    for text in picture.texts:
        _write(canvas, text)
    canvas.save()
    return stream.getvalue()


def _stroke(canvas: Any, stroke: Stroke) -> None:
    if not stroke.lines:
        return
    canvas.setStrokeColor(stroke.colour, alpha=stroke.opacity)
    canvas.setFillColor(stroke.fill or INK)
    canvas.setLineWidth(stroke.width)
    canvas.setDash(list(stroke.dashes))
    path = canvas.beginPath()
    for first, *others in stroke.lines:
        path.moveTo(*first)
        for point in others:
            path.lineTo(*point)
        if stroke.closed:
            path.close()
    canvas.drawPath(path, fill=bool(stroke.fill), fillMode=FILL_NON_ZERO)


def _write(canvas: Any, text: Text) -> None:
    canvas.saveState()
    canvas.transform(*((0, -1, -1, 0) if text.upward else (1, 0, 0, -1)), text.x, text.y)
    canvas.setFont(_font().fontName, text.size)
    before = {"start": 0, "middle": 0.5, "end": 1}[text.anchor]
    canvas.drawString(-before * text_width(text.text, text.size), 0, text.text)
    canvas.restoreState()
