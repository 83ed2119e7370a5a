import math
import re
import xml.etree.ElementTree as ElementTree

import pytest
from matplotlib import rc_context
from matplotlib.figure import Figure

from okpverify.report.axes import plot
from okpverify.report.figures import draw


def lines(x, y, label="one", **more):
    labels = {"name": "a", "title": "A", "kind": "lines", "x_label": "γ\0", "y_label": "η"}
    return {**labels, "series": [{"label": label, "x": x, "y": y}], **more}


def texts(svg):
    return [text.text for text in ElementTree.fromstring(svg).iterfind(".//{*}text")]


@pytest.mark.parametrize(
    ("numbers", "scale"),
    [
        ([5], "linear"),
        ([1, 1 + 1e-9], "linear"),
        ([0, 3e300], "linear"),
        ([1, 1.2], "log"),
        ([1, 8], "log"),
        ([1, 100], "log"),
        ([1e-300, 1e300], "log"),
        ([0, 7, math.inf], "log"),
        ([], "linear"),
    ],
)
def test_any_numbers_get_a_few_distinct_ticks(numbers, scale):
    description = lines([], [], y_scale=scale, kind="boxes", groups=[])
    description["series"] = [{"label": "one", "boxes": [[number] * 5 for number in numbers]}]
    ticks = [text for text in texts(draw(description, "a").svg) if re.match(r"−?\d", text)]
    assert 2 <= len(set(ticks)) == len(ticks) <= 10


def test_it_draws_on_the_users_axes_in_their_style_and_an_infinite_ratio_leaves_a_gap():
    with rc_context({"lines.linewidth": 7}):
        ax = Figure().subplots()
        assert plot(lines([1, 2, 3], [1, "inf", 2]), ax) is ax
    (line,) = ax.lines
    assert line.get_linewidth() == 7
    assert list(line.get_ydata()) == pytest.approx([1, math.nan, 2], nan_ok=True)


def test_the_files_are_valid_and_repeatable_and_embed_truetype():
    label = r"_$\oops$ <b>"
    drawn = draw(description := lines([1, 2], [1, 2], label), "a")
    assert {"η", label} <= set(texts(drawn.svg))
    assert b"/Type3" not in drawn.pdf
    assert b"/FontFile2" in drawn.pdf
    with rc_context({"text.usetex": True, "lines.linewidth": 7}):
        assert draw(description, "a") == drawn
