import datetime
import io
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcviz.data.file import LARGEST_FILE, DataFile
from mcviz.data.numbers import read_numbers
from mcviz.data.series import read_series
from mcviz.data.survival import read_survival
from mcviz.data.table import read_table
from mcviz.errors import InputError


def workbook(*sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return DataFile("book.xlsx", saved.getvalue())


def test_the_content_stays_out_of_a_repr():
    file = DataFile("mine.csv", b"x\n8675309\n")
    assert "8675309" not in repr([file, read_table(file), read_series(file), read_numbers(file), read_survival(file)])


def test_rows_keep_their_numbers_and_every_skipped_row_is_named():
    table = read_table(DataFile("", b"Nile\n\nyear;flow\n1871;1120\n\n1872;1160\nTotal;2280\n"))
    assert (table.columns, table.cells) == (("year", "flow"), (("1871", "1120"), ("1872", "1160")))
    assert (table.rows, table.empty_rows) == ((4, 6), (5,))
    notes = " ".join(table.notes)
    assert all(part in notes for part in ("semicolons", "Skipped row 1,", "Row 3 holds", "Skipped row 7,"))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(("débit", code) for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")),
        ("Годовой сток реки", "cp1251"),
    ],
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends(name, encoding, end):
    table = read_table(DataFile("", end.join([f"year,{name}", "1871,1120", "1872,1160"]).encode(encoding)))
    assert (table.columns, table.rows, table.cells[1]) == (("year", name), (2, 3), ("1872", "1160"))


def test_a_workbook():
    rows = [["Levels"], [], [None, "date", "level"], [None, datetime.date(2020, 1, 1), 1.234]]
    series = read_series(workbook([["Read me"]], [*rows, [None, datetime.date(2020, 1, 2), 963]]))
    assert (series.values.tolist(), series.labels) == ([1.234, 963], ("2020-01-01", "2020-01-02"))


def test_an_empty_row_of_a_workbook_is_seen():
    assert read_table(workbook([["x"], [1], [], [3]])).empty_rows == (3,)


def test_a_workbook_that_unpacks_too_far():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 50_000_000)
    with pytest.raises(InputError, match="unpacks"):
        read_table(DataFile("", packed.getvalue()))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b" \n", "no data"),
        (b"year,flow\n", "No numbers"),
        (b"1" * (LARGEST_FILE + 1), "5 MB"),
        (b"1\n" * 1_000_001, "1,000,000 cells"),
        (b"PK\x03\x04broken", "cannot be opened"),
        (b"\xd0\xcf\x11\xe0", r"old \.xls"),
        (bytes(range(256)), "not a table"),
        (b'x,y\n1,2\n3,"4\n5,6\n', "Row 3 has a quotation mark"),
        (b"year,flow\n1871,1120\n1872,1160,5\n1873,963\n", "Row 3.*semicolons"),
        (b"t a b\n1 2 3\n2 4\n3 5 6\n", "Row 3.*NA"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(content, message):
    with pytest.raises(InputError, match=message):
        read_table(DataFile("", content))


PIECES = [
    *'\n\n\n\n,,;\t  "#[]()*+-.|',
    *("1", "2", "0", "6*", "1871", "1.234", "1,5", "1e999", "NA", "time", "status", "year", "Total", "[1] ", "é"),
    *("2020-01-01", "1/2/2020", "9999-12-31", "Jan 2020", "1e308", "---"),
]


@settings(derandomize=True, deadline=None, max_examples=400)
@given(st.lists(st.sampled_from(PIECES), max_size=25).map("".join))
def test_any_text_gives_data_or_a_message(text):
    for read, field in ((read_series, "values"), (read_survival, "times"), (read_numbers, "values")):
        try:
            outcome = getattr(read(DataFile("", text.encode())), field)
        except InputError as error:
            outcome = error.message
        assert len(outcome)
