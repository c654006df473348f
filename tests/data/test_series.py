import io
from math import nan

import openpyxl
import pytest
from numpy.testing import assert_array_equal

from mcviz.data.file import DataFile
from mcviz.data.series import read_series
from mcviz.errors import InputError

FLOW = [1120.5, 1160, 963.25]


def read(text, **choices):
    return read_series(DataFile("pasted", text.encode()), **choices)


@pytest.mark.parametrize(
    "text",
    [
        "year,flow\n1871,1120.5\n1872,1160\n1873,963.25\n",
        "1871,1120.5\n1872,1160\n1873,963.25",
        '"1871","1120.5"\n"1872","1160"\n"1873","963.25"',
        "JAHR;Abfluss\n1871;1.120,5\n1872;1.160\n1873;963,25\n;\n",
        "year\tflow\n1871\t1\xa0120,5\n1872\t1160\n1873\t963,25",
        "  1871   1120,5\n  1872   1160\n  1873    963,25",
        "Flow of the Nile at Aswan\nYear Flow (m3)\n1871 1120.5\n1872 1160\n1873 963.25",
        "Nile\nSaved,2024-01-31\n\nyear,flow,site\n1871,1120.5,A\n1872,1160,A\n1873,963.25,A\n\nSource: a book",
        'year,flow\n(AD),(m3)\n1871,"1,120.5"\n\n1872,"1,160"\n1873,963.25\nTotal,3243.75',
        "flow,year\n963.25,1873\n1160,1872\n1120.5,1871",
        '"","time","Nile"\n"1",1871,1120.5\n"2",1872,1160\n"3",1873,963.25',
        "  year flow\n1 1871 1120.5\n2 1872 1160.0\n3 1873 963.25",
        "# year flow\n1.871e+03 1.1205e+03\n1.872e+03 1.16e+03\n1.873e+03 9.6325e+02",
        "sep=;\nyear;flow\n1871;1120.5\n1872;1160\n1873;963.25",
        "| year | flow |\n| --- | --- |\n| 1871 | 1120.5 |\n| 1872 | 1160 |\n| 1873 | 963.25 |",
        "[[1871, 1120.5], [1872, 1160], [1873, 963.25]]",
        "[(1871, 1120.5), (1872, 1160), (1873, 963.25)]",
    ],
)
def test_forms_with_years(text):
    series = read(text)
    assert (series.values.tolist(), series.times.tolist()) == (FLOW, [1871, 1872, 1873])


@pytest.mark.parametrize(
    "text",
    [
        "1120.5\n1160\n963.25\n\n\n",
        "1120,5\n1160\n963,25",
        "flow\n1120,5\n1160,0\n963,25",
        "The Nile\nflow in 10^8 m3\n1120.5\n1160\n963.25",
        "1120.5, 1160, 963.25",
        "1120,5; 1160; 963,25",
        "1120.5\n\n1160\n\n963.25",
        "x <- c(1120.5, 1160,\n  963.25)",
    ],
)
def test_forms_without_times(text):
    series = read(text)
    assert (series.values.tolist(), series.times.tolist(), series.time_column) == (FLOW, [1, 2, 3], "")


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("flow\n5\n\n7\n9", "row 3"),
        ('flow\n5\n""\n7\n9', "row 3"),
        ("5\nNA\n7\n9", "row 2"),
        ("[5, nan, 7, 9]", "row 1"),
        ("year,flow\n1871,5\n1872,\n1873,7\n1874,9", "row 3"),
        ("1871 5\n1872\n1873 7\n1874 9", "row 2"),
        ("1871,5\n1873,7\n1874,9", "1872"),
        ("t,y\n1990.00,5\n1990.17,7\n1990.25,9", "1990.085"),
        ("date,y\n2020-01-31,5\n2020-03-31,7\n2020-04-30,9", "2020-02"),
        ("date,y\n201911,5\n202001,7\n202002,9", "2019-12"),
        ("date,y\n2019Q3,5\n2020Q1,7\n2020Q2,9", "2019-10"),
        ("date;y\n28.02.2020;5\n01.03.2020;7\n02.03.2020;9", "2020-02-29"),
        ("2/28/20,5\n3/1/20,7\n3/2/20,9", "2020-02-29"),
        ("28 Feb 2020,5\n1 Mar 2020,7\n2 Mar 2020,9", "2020-02-29"),
        ("date,y\n43889,5\n43891,7\n43892,9", "2020-02-29"),
        ("2020-01-01 10:00,5\n2020-01-01 12:00,7\n2020-01-01 13:00,9", "11:00"),
    ],
)
def test_gaps_keep_their_place_and_are_named(text, note):
    series = read(text)
    assert_array_equal(series.values, [5, nan, 7, 9])
    assert any(note in line and "gap" in line for line in series.notes)


def test_a_missing_first_value_is_not_a_header():
    assert_array_equal(read("NA\n5\n7").values, [nan, 5, 7])


def test_uneven_times_are_left_alone():
    series = read("t,y\n0,5\n1,7\n2.5,9\n7.2,3")
    assert series.times.tolist() == [0, 1, 2.5, 7.2]
    assert any("not evenly spaced" in note for note in series.notes)


def test_three_decimals_are_decimals():
    assert read("y\n1.234\n2.567\n3").values.tolist() == [1.234, 2.567, 3]


def test_choosing_columns():
    text = "Year,Rain,Flow\n1871,3.5,1120\n1872,2.5,1160"
    series = read(text, column="FLOW")
    assert (series.column, series.time_column, series.columns) == ("Flow", "Year", ("Year", "Rain", "Flow"))
    assert read(text, column="2", time_column="none").times.tolist() == [1, 2]
    with pytest.raises(InputError, match=r"no column “snow”.*“Rain”") as caught:
        read(text, column="snow")
    assert caught.value.setting == "column"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,rain,flow\n1871,3.5,1120\n1872,2.5,1160", "Several columns.*“rain”, “flow”"),
        ("year;flow\n1871;1.120\n1872;963", "Row 2.*“1.120”.*“1.120,0”"),
        ("flow\n963\n1.120", "Row 3.*“1.120”"),
        ("flow\n1,120\n963", "Row 2.*“1,120”"),
        ("12,5\n17,25\n11,3", "Row 1.*one number"),
        ("t;y\n1;2.5\n2;3,5", "Row 2 has a decimal point.*row 3"),
        ("year,flow\n1871,about 5\n1872,7\n1873,9", "Row 2.*“about 5”"),
        ("1871,5x\n1872,7\n1873,9", "Row 1.*“5x”"),
        ("5x\n7\n9", "Row 1.*“5x”"),
        ("5\n7\nnine", "Row 3.*“nine”"),
        ("y\n5\n1e999", "Row 3.*finite"),
        ("y\n5\n10²\n7", "Row 3"),
        ("year,flow\n1871,5\n1871,7\n1872,9", "Rows 2 and 3 have the same time"),
        ("year,flow\n1871,5\n,7\n1873,9", "Row 3 has no time"),
        ("year,flow\n1871,5 m\n1872,7 m", "no column of values"),
        ("date,y\n01/02/2020,5\n01/03/2020,7", "Row 2.*day or the month"),
        ("date,y\n2020-02-28,5\n2020-02-30,7", "Row 3.*“2020-02-30”"),
    ],
)
def test_doubtful_data_get_a_message(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("code", ["-999", "-999.0", "-99.9", "9999", "-32768"])
def test_a_likely_code_for_a_missing_value_is_asked_about(code):
    text = f"flow\n1120\n{code}\n963\n1210\n{code}"
    with pytest.raises(InputError, match=r"Rows 3 and 6: .* code for a missing value") as caught:
        read(text)
    assert caught.value.setting == "missing"
    assert_array_equal(read(text, missing=code).values, [1120, nan, 963, 1210, nan])
    assert read(text, missing="none").values[1] == float(code)


@pytest.mark.parametrize("values", [[963, 999, 740, 820], [-99, -80, 12, -45], [5, 7, 1234, 6]])
def test_other_extreme_values_are_just_values(values):
    assert read("\n".join(map(str, values))).values.tolist() == values


def test_gaps_count_towards_the_limit():
    with pytest.raises(InputError, match="20,000 times"):
        read("t,y\n" + "\n".join(f"{t},1.5" for t in [*range(1000), 30_000]))


@pytest.mark.parametrize(("cell", "value"), [("7,5", 7.5), (" 7,5 ", 7.5), ("−7,5", -7.5), ("1.007,5", 1007.5)])
def test_the_end_of_a_long_file_is_read_as_closely_as_its_start(cell, value):
    start = "t;y\n" + "".join(f"{t};2,5\n" for t in range(3000))
    assert read(f"{start}3000;{cell}").values[-2:].tolist() == [2.5, value]
    with pytest.raises(InputError, match="Row 3002"):
        read(f"{start}3000;{cell}e")


def test_a_file_is_read_once_and_keeps_its_notes(monkeypatch):
    file = DataFile("pasted", b"Title\n\na,b\n1.5,NA\n2.5,7\n0.5,9")
    with pytest.raises(InputError, match="Several columns"):
        read_series(file)
    monkeypatch.setattr("mcviz.data.table.decode", None)
    assert read_series(file, "b") is read_series(file, column="b")
    assert read_series(file, "a").values[0] == 1.5
    assert "Skipped row 1, above the data." in file.notes
    assert not DataFile("pasted", file.content).notes


def test_in_a_workbook_only_text_can_be_in_thousands():
    def read_sheet(*cells):
        book, content = openpyxl.Workbook(), io.BytesIO()
        for cell in ("flow", *cells):
            book.active.append([cell])
        book.save(content)
        return read_series(DataFile("flow.xlsx", content.getvalue()))

    assert read_sheet(963, 1.125).values.tolist() == read("[963, 1.125]").values.tolist() == [963, 1.125]
    with pytest.raises(InputError, match=r"Row 3.*decimals or thousands"):
        read_sheet(963, "1.125")
