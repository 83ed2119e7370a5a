"""Every way of saving the same items must give the same items, or a message that says what is wrong."""

import csv
import json
import re
import zipfile
from collections import namedtuple
from dataclasses import make_dataclass
from fractions import Fraction

import numpy as np
import openpyxl
import pytest

from okpverify.files import collector, delimited, table, text, workbook
from okpverify.files.items import Reading, read_items
from okpverify.files.table import read_table
from okpverify.model.errors import InputError
from okpverify.model.items import make_items

ITEMS = make_items([("1234.5", "0.25"), ("7", "0.125"), ("0.1", "2")])
CLEAN = "value,weight\n1234.5,0.25\n7,0.125\n0.1,2\n"


@pytest.fixture
def read(tmp_path):
    def read(content, name="items.csv", **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_items(path, Reading(**options))

    return read


SAME = {
    "clean": CLEAN,
    "no header": CLEAN.partition("\n")[2],
    "Windows": CLEAN.replace("\n", "\r\n").encode("utf-8-sig") + b"\x1a",
    "old Mac": CLEAN.replace("\n", "\r"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "code page": "Café;Value (€);Weight\né;1\xa0234,5 €;0,25\nè;7 €;0,125\nà;0,1 €;2\n".encode("cp1252"),
    "decimal commas": "1.234,5;0,25\n7;0,125\n0,1;2\n",
    "quoted commas": '"1234,5","0,25"\n"7","0,125"\n"0,1","2"\n',
    "spaces and commas": "1234,5 0,25\n7 0,125\n0,1 2\n",
    "dollars": 'value,weight\n"$1,234.50",25%\n$7,12.5%\n$0.10,200%\n',
    "fractions and exponents": "2469/2,1/4\n7e0,1.25E-1\n+.1,2.\n",
    "title": "Prices 2024,,\nExported:,2024-01-05,\n,,\n" + CLEAN,
    "title that is a heading": "Prices\n" + CLEAN,
    "title and no header": "My items\n\n" + CLEAN.partition("\n")[2],
    "case and order": " WEIGHT [kg] , Unit_Value \n0.25 , 1234.5\n0.125 , 7\n2 , 0.1\n",
    "blank rows": "\n\n" + CLEAN.replace("\n", "\n \n,\n"),
    "index column": ",value,weight\n0,1234.5,0.25\n1,7,0.125\n2,0.1,2\n",
    "empty first column": "," + CLEAN.replace("\n", ",\n,"),
    "labels and no header": "a,1234.5,0.25\nb,7,0.125\nc,0.1,2\n",
    "short notes": 'value,weight,note\n1234.5,0.25,"two\nlines, quoted"\n7,0.125\n0.1,2,5" nail\n',
    "directive": "sep=|\n" + CLEAN.replace(",", "|"),
    "numpy": "# value weight\n1234.5   0.25\n# paused\n7\t0.125\n0.1 2\n",
    "padded quotes": '"value" , "weight"\n"1234.5" , "0.25"\n"7" , "0.125"\n"0.1" , "2"\n',
    "pandas' column numbers": "0,1\n" + CLEAN.partition("\n")[2],
    "pandas' numbers and index": ",0,1\n0,1234.5,0.25\n1,7,0.125\n2,0.1,2\n",
    "thousands": "value,weight\n$1.2345K,0.25\n7 USD,0.000000125M\n0.1,0.002k\n",
    "spaces in labels": "Name,Value,Weight\nLot 1 of 3,1234.5,0.25\nLot 2 of 3,7,0.125\nLot 3 of 3,0.1,2\n",
    "labels, spaces and commas": "name value weight\na 1234,5 0,25\nb 7,0 0,125\nc 0,1 2,0\n",
    "a long note": 'value,weight,note\n1234.5,0.25,"' + "word, " * 30_000 + '"\n7,0.125,\n0.1,2,\n',
    "JSON pairs": "[[1234.5, 0.25], [7, 0.125], [0.1, 2]]",
    "JSON columns": '{"weights": [0.25, "1/8", 2], "values": [1234.5, 7, 0.1]}',
    "JSON frame": '{"value": {"0": 1234.5, "1": 7, "2": 0.1}, "weight": {"0": 0.25, "1": 0.125, "2": 2}}',
    "JSON items": '{"name": "x", "items": [[1234.5, 0.25], [7, 0.125], [0.1, 2]]}'.encode("utf-16"),
    "JSON lines": '{"Value": 1234.5, "w": 0.25}\n\n{"w": 0.125, "Value": 7}\n{"Value": 0.1, "w": 2}\n',
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_the_same_items_however_they_were_saved(read, content):
    assert read(content).columns.items() == ITEMS


@pytest.mark.parametrize(
    "content",
    [
        "1234.5\n7\n0.1",
        "1234,5\n7\n0,1\n",
        "1234,5\n7,0\n0,1\n",
        "Kurs\n1 234,50\n7,00\n0,10\n",
        'Bitcoin, in 2024\nPrice\n"1,234.5"\n7\n0.1\n',
        "1234.5,\n7,\n0.1,\n",
        "1234,5;\n7;\n0,1;\n",
        "[1234.5, 7, 0.1]",
        "2024-01-01,1234.5\n2024-01-02,7\n2024-01-03,0.1\n",
        "Datum;Kurs\n01.02.2024;1234,5\n02.02.2024;7\n03.02.2024;0,1\n",
        "Date,Open,Close,Adj Close,Volume\n2024-01-01 09:30,1,1234.5,1,5\n1 Jan,1,7,1,5\nx,null,0.1,1,5\n",
        "Date,Close/Last,Volume\n01/03/2024,$1234.5,5\n01/02/2024,$7,5\n01/01/2024,$0.1,5\n",
        "Day,Close\n1 May 2024,1234.5\n2 May 2024,7\n3 May 2024,0.1\n",
        "0\n1234.5\n7.0\n0.1\n",
        "Date,Price\n20240101,1234.5\n20240102,7\n20240103,0.1\n",
    ],
)
def test_values_alone_take_the_given_weight(read, content):
    assert read(content, weight="1/3").columns.items() == [(value, Fraction(1, 3)) for value, _ in ITEMS]


BROKEN = [
    ("", {}, "the file is empty"),
    ("\ufeff \n\n", {}, "the file is empty"),
    ("value,weight\n30 EUR,4 lb\n8 EUR,11 lb\n", {}, "line 2: weight '4 lb' .* unit"),
    ("30 kg;4 kg\n8 kg;11 kg\n", {"weight": 1, "value_column": 1}, "line 1: value '30 kg'"),
    ("Day,Price\nJun 7,45 ct\nJun 8,46 ct\n", {"weight": 1}, "line 2: value '45 ct'"),
    ("Jun 7,45 ct\nJun 8,46 ct\n", {"weight": 1}, "whether commas or spaces split 'Jun 7,45 ct'"),
    ("5 kg\n6\n7\n", {"weight": 1}, "line 1: value '5 kg'"),
    ("value,weight\n$3,1\n€4,1\n", {}, "line 3: value '€4' is in another currency"),
    ("value,weight\n1/2/3,1\n", {}, "line 2: value '1/2/3'"),
    ("1\n2 2 0\n6 8\n2 3\n1 1\n5 5\n", {}, "line 2: this OR-Library problem has 2 constraints"),
    ("value,weight\n1,1\n\nNaN,1\n", {}, "line 4: value 'NaN' is not a finite"),
    ("nan\n1\n", {"weight": 1}, "line 1: value 'nan'"),
    ("1O0\n1\n", {"weight": 1}, "line 1: value '1O0'"),
    ("abc,0.5\n1,0.5\n", {}, "line 1: value 'abc'"),
    ("1,0.5\nabc,def\n1,0.5\n", {}, "line 2: value 'abc'"),
    ("1,0.5\n#N/A,0.5\n", {}, "line 2: value '#N/A'"),
    ("1,0.5\n10²,0.5\n", {}, "line 2: value '10²'"),
    ("1,0.5\n1_0,0.5\n", {}, "line 2: value '1_0'"),
    ("1,0.5\n2,-0.5\n", {}, "line 2: weight -0.5 is negative"),
    ("1,0.5\n\u22122,0.5\n", {}, "line 2: value -2 is negative"),
    ("1,0.5\n2,\n", {}, "line 2: weight is missing"),
    ("1,0.5\n2\n", {}, "line 2: 1 cell"),
    ("1,0.5\n2,1/0\n", {}, "line 2: weight 1/0 divides by zero"),
    ("value,weight\n1,234.5,0.5\n", {}, "line 2: 3 cells, where the header has 2"),
    ('value,weight,note\n1,1,"open\n2,1,x\n', {}, "line 2: a quote"),
    ('value,weight,note\n1,1,"a\nb"\nx,1,c\n', {}, "line 4: value 'x'"),
    ("value;weight\n1.234;1\n", {}, "line 2: '1.234' could mean 1.234 or 1234"),
    ('value,weight\n"1,234",1\n', {}, "line 2: '1,234' could mean 1234 or 1.234"),
    ("1,5;0,5\n2.5;0,5\n", {}, "line 2: value '2.5' does not use the decimal comma"),
    ("name,value,weight\na,1,1\nTotal,1,1\n", {}, "line 3: this row looks like a summary"),
    ("1\n2\n", {}, "line 1: found no weights; give --weight"),
    ("1.5,0.5\n2,0.5\n", {"weight": 1}, "give --value-column"),
    ("x,y\n1,2\n", {}, "give --value-column .*'x', 'y'"),
    ("1,2,3\n4,5,6\n", {}, "give --value-column"),
    ("profit,weight\n1,2\n", {}, "add --totals"),
    ("value,Value,weight\n1,2,3\n", {}, "columns 1 and 2 are both called"),
    (CLEAN, {"value_column": "valeu"}, "did you mean value"),
    (CLEAN, {"value_column": "2", "weight_column": "weight"}, "both values and weights"),
    ("value,weight\n" + "# note\n" * 200 + "1,1\n", {}, "no numbers in the first 200 rows"),
    ("a,1,0.5\nname,value,weight\nb,2,0.5\n", {}, "line 2: value 'value'"),
    ("Not Found\n", {}, "found no numbers"),
    ("Access denied, sorry\nTry later\n", {}, "found no numbers"),
    ("1,0\n", {"totals": True}, "line 1: a total profit with weight 0"),
    ("1e301,1\n", {}, "line 1: value 1e301 is outside"),
    ("1,1e-999999999\n", {}, "line 1: weight .* is outside"),
    ("1e300,1e-300\n", {"totals": True}, "line 1: profit over weight is outside"),
    ("1,1\n1." + "0" * 1000 + ",1\n", {}, "line 2: value has more than 1000 digits"),
    ("[[1, 1], [2]]", {}, "item 2: weight is missing"),
    ("[[1, 1], []]", {}, "item 2: value"),
    ("[[1, 1], [true, 1]]", {}, "item 2: value 'True'"),
    ("[[1, 1],\n[2, 1]", {}, "line 2: the JSON is truncated"),
    ("[" * 40, {}, "nested deeper"),
    ('{"values": [1], "weights": []}', {}, "differ in length"),
    ('{"witness": null}', {}, "has no witness"),
    ('{"a": 1}', {}, 'expected "items"'),
    ("<!DOCTYPE html><p>1</p>", {}, "web page"),
    (b"\xd0\xcf\x11\xe0\0\0", {}, r"\.xls"),
    (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\1", {}, "not a text file"),
    (b"PK\x03\x04 cut short", {}, "workbook is damaged"),
    ("3 50\n60 10\n100 20\n", {}, "line 1: announces 3 items, but 2 follow"),
    ("3\n50\n\n60 10\n100 20\n", {}, "line 1: announces 3 items, but 2 follow"),
    (CLEAN, {"layout": "counted"}, "does not open with"),
    (CLEAN, {"sheet": "a"}, "needs an .xlsx"),
    (CLEAN, {"instance": 2}, "no instance 2"),
]


@pytest.mark.parametrize(("content", "options", "message"), BROKEN, ids=[case[2] for case in BROKEN])
def test_a_broken_or_ambiguous_file_is_refused_by_name(read, content, options, message):
    with pytest.raises(InputError, match=f"items.csv.*{message}"):
        read(content, **options)


def test_options_settle_what_is_ambiguous(read):
    assert read("1.234;1\n", decimal="comma").columns.items() == [(1234, 1)]
    assert read("1.234;1\n", decimal="point").columns.items() == [(Fraction("1.234"), 1)]
    assert read("a,b,c\n1,2,3\n", value_column="C", weight_column=2).columns.items() == [(3, 2)]
    assert read("Profit,weight\n6,2\n", totals=True, capacity=4).columns.items() == [(3, Fraction(1, 2))]
    assert len(read("2 50\n60 10\n100 20\n", layout="table").columns) == 3


def test_every_row_left_out_is_mentioned(read):
    notes = " ".join(read("Title\nprice\n1\n\n# 2\n3\n\n", weight=1).notes)
    assert all(words in notes for words in ("line 1, above", "blank line 4.", "line 5, marked", "'price'"))


@pytest.mark.parametrize("content", ["value,weight\n", "[]", '{"items": []}'])
def test_the_empty_instance(read, content):
    assert read(content).columns.items() == []


PISINGER = "knapPI_1_3_1000_{}\nn 3\nc 50\nz 220\ntime 0.00\n1,60,10,0\n2,100,20,1\n3,{},30,1\n-----\n\n"
BENCHMARK = make_items([(6, "1/5"), (5, "2/5"), (4, "3/5")])


@pytest.mark.parametrize(
    "content",
    [
        "3 50\n60 10\n100 20\n120 30\n",
        "3 50\r\n60 10\r\n100 20\r\n120 30\r\n0 1 1\r\n",
        "3,50\n60,10\n100,20\n120,30\n",
        "\n3\n50\n\n60 10\n100 20\n120 30\n",
        PISINGER.format(1, 120),
        " 1\n 3 1 220\n 60 100\n 120 10 20\n 30\n 50\n",
        "3 1 0\n60 100 120\n10 20 30\n50\n",
    ],
)
def test_benchmark_layouts_carry_totals_and_a_capacity(read, content):
    columns = read(content).columns
    assert (columns.items(), columns.capacity) == (BENCHMARK, 50)


def test_one_of_several_pisinger_instances(read):
    both = PISINGER.format(1, 7) + PISINGER.format(2, 120)
    assert read(both, instance=2).columns.items() == BENCHMARK
    assert read(both, instance=1, capacity=100).columns.capacity == 100
    with pytest.raises(InputError, match="holds 2 instances"):
        read(both)


def test_a_first_row_that_only_resembles_a_count_is_an_item(read):
    assert len(read("2 0.5\n1 0.25\n3 0.5\n").columns) == 3
    assert len(read("2,3\n1,4\n3,5\n").columns) == 3
    assert len(read("2\n1\n3\n", weight=1).columns) == 3
    assert len(read("2\n1\n3\n", weight=1, layout="counted").columns) == 2
    assert len(read("100\n" + "5\n" * 100, weight=1).columns) == 100


def saved_workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_workbooks(tmp_path, monkeypatch):
    rows = [
        ["Report"],
        [],
        [None, "Value", "Weight"],
        [None, 1234.5, 0.25],
        [None, "7", 0.125],
        [None, 0.1, 2],
    ]
    path = tmp_path / "book.xlsx"
    assert read_items(saved_workbook(path, About=[["Notes"]], Data=rows)).columns.items() == ITEMS
    saved_workbook(path, Old=[[1.125, 1]], Data=rows)
    assert read_items(path, Reading(sheet="old")).columns.items() == [(Fraction(9, 8), 1)]
    with pytest.raises(InputError, match="--sheet: 'Old', 'Data'"):
        read_items(path)
    with pytest.raises(InputError, match="sheet 'Data', row 2: value is a formula that was never calculated"):
        read_items(saved_workbook(path, Data=[[1, 1], ["=A1", "=B1"]]))
    monkeypatch.setattr(workbook, "MAX_WORKBOOK_BYTES", 100)
    with pytest.raises(InputError, match="unpacks to more"):
        read_items(path)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("items.csv", CLEAN)
    with pytest.raises(InputError, match="a zip archive"):
        read_items(path)


def with_formulas(path, cells, calculation=""):
    """A workbook of the item (4, 1) and one row of formulas, each with the attributes and result given."""
    saved_workbook(path, Data=[["value", "weight"], [4, 1], ["=A2", "=B2"]])
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    row = "".join(
        f'<c r="{at}3"{kind}><f>1</f><v>{v}</v></c>' for at, (kind, v) in zip("AB", cells, strict=True)
    )
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = re.sub('<row r="3".*?</row>', f'<row r="3">{row}</row>', parts[sheet])
    parts["xl/workbook.xml"] = re.sub("<calcPr.*?>", f"<calcPr {calculation}/>", parts["xl/workbook.xml"])
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def test_a_formula_counts_only_if_it_was_calculated(tmp_path):
    path, zero, blank = tmp_path / "book.xlsx", [("", 0), ("", 2)], [(' t="str"', "")] * 2
    assert read_items(with_formulas(path, zero)).columns.items() == [(4, 1), (0, 2)]
    assert read_items(with_formulas(path, blank)).columns.items() == [(4, 1)]
    for setting in ('fullCalcOnLoad="1"', 'calcMode="manual" calcOnSave="0"'):
        with pytest.raises(InputError, match=r"row 3: value is a formula .* save it"):
            read_items(with_formulas(path, zero, setting))


def test_a_cell_past_the_limit_is_not_blamed_on_a_quote(read, monkeypatch):
    before = csv.field_size_limit()
    monkeypatch.setattr(delimited, "MAX_LINE_CHARACTERS", 20)
    with pytest.raises(InputError, match="line 2: a quoted cell is longer than the limit of 20"):
        read('value,weight,note\n1,1,"' + "x" * 30 + '"\n')
    assert csv.field_size_limit() == before


def test_a_first_row_of_0_and_1_is_an_item_on_request(read):
    assert "pandas" in read("0,1\n2,0.5\n").notes[0]
    assert read("0,1\n2,0.5\n", layout="table").columns.items() == [(0, 1), (2, Fraction(1, 2))]
    assert len(read("0\n1\n2\n", weight=1).columns) == 3


@pytest.mark.parametrize(
    "dates",
    [
        ("2024-01-12", "2024-02-01", "2024-02-03"),
        ("12/31/2023", "01/02/2024", "01/03/2024"),
        ("30.01.2024", "01.02.2024", "02.02.2024"),
        ('"Apr 30, 2024"', '"May 1, 2024"', '"Aug 1, 2024"'),
        ("2024-01-01 09:30", "2024-01-01 10:00", "2024-01-01 10:00"),
        ("1700000000", "1700000060", "1700000120"),
    ],
)
def test_rows_that_run_backwards_in_time_get_a_note_and_can_be_reversed(read, dates):
    rows = [f"{date},{price}\n" for price, date in enumerate(dates, 1)]
    forwards, backwards = ("Date,Close\n" + "".join(lines) for lines in (rows, rows[::-1]))
    assert "--reverse" not in " ".join(read(forwards, weight=1).notes)
    assert "--reverse" in " ".join(read(backwards, weight=1).notes)
    columns = read(backwards, weight=1, reverse=True).columns
    assert columns.items() == [(1, 1), (2, 1), (3, 1)]
    assert columns.values.tolist() == [1, 2, 3]
    assert columns.where(0).endswith("line 4")


def test_records_are_read_by_the_names_of_their_fields():
    swapped = [(weight, value) for value, weight in ITEMS]
    for names, rows in (
        (("weight", "value"), swapped),
        (("size", "x"), swapped),
        (("a", "b"), ITEMS),
        (("value", "mass"), ITEMS),
    ):
        array = np.array([tuple(map(float, row)) for row in rows], [(name, float) for name in names])
        kinds = namedtuple("Row", names), make_dataclass("Row", names)
        for records in (array, list(array), *([kind(*row) for row in rows] for kind in kinds)):
            assert read_items(records).columns.items() == ITEMS
            assert read_items({"items": records}).columns.items() == ITEMS


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_data_frames(library):
    make = pytest.importorskip(library).DataFrame
    frame = make({"name": list("abc"), "weight": [0.25, 0.125, 2.0], "value": [1234.5, 7.0, 0.1]})
    assert read_items(frame).columns.items() == ITEMS
    if library == "polars":
        assert read_items(frame.lazy()).columns.items() == ITEMS
    else:
        assert read_items(make(ITEMS).set_axis([0, 1], axis=1)).columns.items() == ITEMS


def test_python_data():
    pairs = [(1234.5, Fraction(1, 4)), (7, "0.125"), (0.1, 2)]
    assert read_items(iter(pairs)).columns.items() == ITEMS
    assert read_items(np.array(pairs, float)).columns.items() == ITEMS
    assert read_items({"items": pairs, "capacity": 2}).columns.items()[2] == (Fraction(1, 10), 1)
    with pytest.raises(InputError, match="item 2: weight -1 is negative"):
        read_items([(1, 1), (1, -1)])
    with pytest.raises(InputError, match="more than 1000 digits"):
        read_items([(10**5000, 1)])


def test_a_witness_is_found_within_results(read):
    witness = {"items": [["7/2", "0.001"]], "setting": {"range": ["1", "4"]}}
    for saved in (witness, {"witness": witness}, {"format": 1, "searches": [{"witness": witness}]}):
        assert read(json.dumps(saved)).witness == witness


def test_blocks_keep_their_lines_and_one_decimal_mark(read, monkeypatch):
    monkeypatch.setattr(table, "BLOCK_ROWS", 2)
    columns = read("1;1\n2;1\n\n\n\n3,5;1\n1.000;1\n").columns
    assert [value for value, _ in columns.items()] == [1, 2, Fraction(7, 2), 1000]
    assert columns.where(3).endswith("line 7")
    with pytest.raises(InputError, match="line 3: value '3,5' does not use the decimal point"):
        read("1.5;1\n2;1\n3,5;1\n")


@pytest.mark.parametrize(
    ("module", "limit"), [(text, "MAX_FILE_BYTES"), (text, "MAX_LINE_CHARACTERS"), (collector, "MAX_ITEMS")]
)
def test_limits(read, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 2)
    with pytest.raises(InputError, match=r"limit|longer than"):
        read(CLEAN)


def test_a_table_with_named_columns(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("High;Low\n2,5;1\n")
    assert read_table(path, ["low", "high"]) == [(f"{path}, line 2", [1, Fraction(5, 2)])]
