"""Benchmarks and price series as their sources write them."""

import io
import re

import pandas as pd
import pytest

import okpverify
from okpverify.files.items import Reading, read_items

ROWS = "{} 9 3\n{} 8 4\n{} 1 2\n"


def values_of(source, **options):
    return read_items(source, Reading(weight=1, **options)).columns.values.tolist()


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "items.csv").write_text(text)
        return tmp_path / "items.csv"

    return save


@pytest.mark.parametrize("labels", [(0, 1, 2), (1, 2, 3), ("", "", "")])
@pytest.mark.parametrize("layout", ["3\n{}6\n", "3\n6\n{}", "3 6\n{}", "# made up\n3\n\n{}\n6\n# end\n"])
def test_a_benchmark_may_number_its_rows_and_give_the_capacity_last(saved, layout, labels):
    record = okpverify.run("zcl", saved(layout.format(ROWS.format(*labels))), integral=True)
    assert (record["count"], record["capacity"], record["optimum"]) == (3, 6, 10)


def test_a_count_that_is_wrong_is_refused(saved):
    with pytest.raises(okpverify.InputError, match="announces 4 items, but 3 follow"):
        read_items(saved(f"4\n{ROWS.format(0, 1, 2)}6\n"))


def download(tickers, by_ticker=False):
    names = pd.MultiIndex.from_product([["Open", "Close"], tickers], names=["Price", "Ticker"])
    rows = [[day + 10.5 * at for at in range(len(names))] for day in (1, 3, 2)]
    frame = pd.DataFrame(rows, pd.date_range("2031-05-05", periods=3, name="Date"), names)
    return frame.swaplevel(axis=1) if by_ticker else frame


@pytest.mark.parametrize("by_ticker", [False, True])
@pytest.mark.parametrize("ticker", ["XYZ", "7203.T"])
def test_a_header_of_several_levels(saved, tmp_path, ticker, by_ticker):
    frame = download([ticker], by_ticker)
    frame.to_excel(tmp_path / "prices.xlsx")
    for source in (frame, tmp_path / "prices.xlsx", saved("My prices\n" + frame.to_csv())):
        assert values_of(source) == [11.5, 13.5, 12.5]
    assert values_of(saved(download([ticker]).reset_index().to_csv(index=False))) == [11.5, 13.5, 12.5]


def test_one_of_several_tickers_must_be_chosen(saved):
    file = saved(download(["AA", "BB"]).to_csv())
    with pytest.raises(okpverify.InputError, match=re.escape("such as 'Close (AA)'")):
        values_of(file)
    assert values_of(file, value_column="Close (BB)") == [32.5, 34.5, 33.5]


@pytest.mark.parametrize("row", ["Mon,shut,", "2031-05-05,shut,shut", "Mon,N/A,N/A"])
def test_a_damaged_first_item_is_no_header(saved, row):
    with pytest.raises(okpverify.InputError, match="line 2"):
        values_of(saved(f"Date,Close,Open\n{row}\n2031-05-06,2,3\n"))


@pytest.mark.parametrize("blank", ["", " ", ".", "null", "NaN", "#N/A", "-"])
def test_the_refusal_of_a_blank_names_a_flag_that_skips_and_counts(cli, saved, blank):
    file = saved(f"day,BRENT\n2031-01-01,{blank}\n2031-01-02,7.5\n2031-01-03,{blank}\n2031-01-04,9\n")
    refused = cli("run", "zcl", file, "--trading")
    assert refused.refused("line 2")
    done = cli("run", "zcl", file, "--trading", "--json", *re.findall(r"--[\w-]+", refused.err.split(";")[1]))
    assert (done.json["count"], done.json["optimum"]) == (2, 9)
    assert "Skipped 2 rows with no value: lines 2, 4." in done.json["notes"]


def test_only_blanks_in_the_columns_that_are_read_are_skipped():
    frame = pd.read_csv(io.StringIO("value,weight,note\n1,0.5,\n,0.5,a\n3,,b\n4,0.5,\n"))
    record = okpverify.run("zcl", frame, skip_missing=True)
    assert record["optimum"] == 2.5
    assert "Skipped 2 rows with no value or weight: items 2, 3." in record["notes"]
    assert values_of([2, None, "", 3], skip_missing=True) == [2, 3]
    for items, cause in [([1, "inf"], "not a finite number$"), ([1, -1], "negative$"), ([None], "every row")]:
        with pytest.raises(okpverify.InputError, match=cause):
            values_of(items, skip_missing=True)
