"""Drawing a figure from its description, for the page and as SVG and PDF files.

A figure is laid out once, as a few plain shapes. A plotting library took most of the time of `report` to draw
these two kinds of figure, and let a user's settings for it change or break them.
"""

from typing import NamedTuple

from okpverify.evidence.records.drawing import Drawing
from okpverify.report.figures.layout import laid_out
from okpverify.report.figures.pdf import as_pdf
from okpverify.report.figures.svg import as_element, as_svg


class Drawn(NamedTuple):
    svg: bytes
    pdf: bytes
    inline: str
    """The SVG for use inside a page, where it takes the page's text colour."""


def draw(description: Drawing, name: str) -> Drawn:
    """Draws a figure in each format. `name` must be plain text that is unique on the page."""
    picture = laid_out(description)
    element = as_element(picture, name)
    return Drawn(as_svg(element), as_pdf(picture, description["title"]), element)
