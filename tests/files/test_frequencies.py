from fractions import Fraction

import pytest

from okpverify.files.frequencies import with_frequencies
from okpverify.model.errors import InputError
from okpverify.model.items import make_items
from okpverify.problems.setting import Setting

ITEMS = make_items([(2, "0.5"), (1, 1), (2, "0.25"), (0, 1)])


def resolved(items=ITEMS, **params):
    return with_frequencies(Setting.of(params=params), items)


@pytest.mark.parametrize("text", ["2,0.5,1\n1,0,1\n", "\ufeffUpper;Value;Lower\r\n1;1;0\r\n\r\n1;2;0,5\r\n"])
def test_a_file_is_read_and_survives_json(tmp_path, text):
    (tmp_path / "f.csv").write_bytes(text.encode())
    setting = resolved(frequencies=tmp_path / "f.csv")
    assert setting.to_json() == {"frequencies": [["1", "0", "1"], ["2", "0.5", "1"]]}
    assert with_frequencies(Setting.of(**setting.to_json()), []) == setting


def test_an_error_gives_true_bounds_within_it():
    assert resolved(error=0).frequencies == ((1, 1, 1), (2, Fraction(3, 4), Fraction(3, 4)))
    (_, lower, upper), _ = resolved(error=2).frequencies
    assert Fraction(1, 3) <= lower < 1 < upper <= 3
    assert resolved() == resolved(error="0.5")
    assert resolved().expects(ITEMS)
    assert resolved([]).expects([])


@pytest.mark.parametrize(
    ("params", "cause"),
    [
        ({"error": -1}, "between 0 and"),
        ({"error": "much"}, "not a finite"),
        ({"eror": 1}, "did you mean error"),
        ({"error": 1, "frequencies": "f.csv"}, "not both"),
        ({"frequencies": "absent.csv"}, "no such file"),
    ],
)
def test_bad_parameters_are_refused(params, cause):
    with pytest.raises(InputError, match=cause):
        resolved(**params)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("1,0,1\n2,3,1\n", "line 2: needs 0 <= lower"), ("1,0,1\n1,0,2\n", "f.csv: .* twice"), ("", "f.csv")],
)
def test_a_broken_file_is_named(tmp_path, text, cause):
    (tmp_path / "f.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        resolved(frequencies=tmp_path / "f.csv")


def test_too_many_distinct_values_are_refused():
    with pytest.raises(InputError, match="round them"):
        resolved(make_items((value, 1) for value in range(1, 20_002)))
