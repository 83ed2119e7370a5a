"""A picture as SVG."""

from html import escape

from okpverify.report.figures.shapes import FONT_SIZE, INK, Picture, Stroke, Text


def as_element(picture: Picture, name: str) -> str:
    """Writes a picture as an SVG element, whose ink is the colour of the text around it."""
    width, height, (left, top, right, bottom) = picture.width, round(picture.height), picture.frame
    return (
        f'<svg width="{width}pt" height="{height}pt" viewBox="0 0 {width} {height}" fill="none" '
        f'stroke-linejoin="round"><clipPath id="frame-{name}"><path d="M{left:.1f} {top}H{right}V{bottom}'
        f'H{left:.1f}z"/></clipPath><g clip-path="url(#frame-{name})">{"".join(map(_path, picture.data))}</g>'
        f'{"".join(map(_path, picture.guides))}<g fill="currentColor" font-family="DejaVu Sans, sans-serif" '
        f'font-size="{FONT_SIZE}">{"".join(map(_text, picture.texts))}</g></svg>'
    )


def as_svg(element: str) -> bytes:
    start = f'<?xml version="1.0" encoding="utf-8"?>\n<svg xmlns="http://www.w3.org/2000/svg" color="{INK}"'
    return f"{start}{element.removeprefix('<svg')}\n".encode()


def _path(stroke: Stroke) -> str:
    if not stroke.lines:
        return ""
    end = "z" if stroke.closed else ""
    course = "".join("M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in line) + end for line in stroke.lines)
    look = {
        "stroke": "currentColor" if stroke.colour == INK else stroke.colour,
        "stroke-width": stroke.width,
        "stroke-dasharray": " ".join(map(str, stroke.dashes)),
        "opacity": stroke.opacity < 1 and stroke.opacity,
        "fill": stroke.fill,
    }
    return f'<path d="{course}"' + "".join(f' {key}="{given}"' for key, given in look.items() if given) + "/>"


def _text(text: Text) -> str:
    at = f"{text.x:.1f} {text.y:.1f}"
    look = f' font-size="{text.size:.1f}"' if text.size != FONT_SIZE else ""
    if text.upward:
        look += f' transform="rotate(-90 {at})"'
    look += f' text-anchor="{text.anchor}"'
    return f'<text x="{text.x:.1f}" y="{text.y:.1f}"{look}>{escape(text.text)}</text>'
