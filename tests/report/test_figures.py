import math
import re
import xml.etree.ElementTree as ElementTree

import pytest

from okpverify.report.figures import draw
from okpverify.report.figures.axis import Axis
from okpverify.report.figures.layout import laid_out


def lines(x, y, **more):
    labels = {"name": "a", "title": "A", "kind": "lines", "x_label": "γ\0", "y_label": "η"}
    return {**labels, "series": [{"label": "one", "x": x, "y": y}], **more}


@pytest.mark.parametrize("scale", ["linear", "log"])
def test_a_point_lies_at_the_ticks_that_bear_its_numbers(scale):
    picture = laid_out(lines([1, 2, 10], [20, 50, 70], x_scale=scale, y_scale=scale))
    x, y = picture.data[1].lines[0][1]
    labels = {text.text: text for text in picture.texts}
    assert (labels["2"].x, labels["50"].y) == pytest.approx((x, y + 3.8))


@pytest.mark.parametrize(
    ("numbers", "is_log"),
    [
        ([0, 1], False),
        ([5], False),
        ([1, 1 + 1e-9], False),
        ([0, 3e200], False),
        ([1e-9, 2e-9], False),
        ([1, 1.2], True),
        ([1e-300, 1e300], True),
        ([0, 7, math.inf], True),
        ([], False),
    ],
)
def test_ticks_are_few_distinct_and_truthful(numbers, is_log):
    axis = Axis.around(numbers, is_log, None)
    ticks = axis.ticks()
    assert 2 <= len({label for _, label in ticks}) == len(ticks) <= 10
    assert all(abs(axis.share(float(label)) - axis.share(tick)) < 1e-3 for tick, label in ticks)


def test_an_infinite_ratio_leaves_a_gap():
    picture = laid_out(lines([1, 2, 3, 4, 5], [1, 2, "inf", 2, 1]))
    assert list(map(len, picture.data[1].lines)) == [2, 2]


def test_the_files_are_valid_and_repeatable_and_embed_truetype():
    drawn = draw(description := lines([1, 2], [1, 2]), "a")
    assert "η" in ElementTree.fromstring(drawn.svg).itertext()
    assert set(re.findall(rb"/Subtype /(\w+)", drawn.pdf)) == {b"TrueType"}
    assert b"/FontFile2" in drawn.pdf
    assert draw(description, "a") == drawn
