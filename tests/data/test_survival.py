import pytest

from mcviz.data.file import DataFile
from mcviz.data.survival import read_survival
from mcviz.errors import InputError


def read(text, **choices):
    return read_survival(DataFile("pasted", text.encode()), **choices)


def with_status(header, event, censored):
    return f"{header}\n6,{event}\n6,{event}\n6,{censored}\n7,{event}\n9,{censored}"


@pytest.mark.parametrize(
    "text",
    [
        "6, 6, 6*, 7, 9*",
        "6,6,6+,7,9+",
        "6 6 6* 7 9*",
        "6, 6, 6*,\n7, 9*",
        "weeks\n6\n6\n6 +\n\n7\n9+",
        "Weeks: 6 6 6* 7 9*",
        "[1] 6  6  6+\n[4] 7  9+",
        "id;weeks\n1;6,0\n2;6,0\n3;6,0*\n4;7,0\n5;9,0*",
        "patient,age,time to relapse,relapse,sex\n1,40,6,1,0\n2,51,6,1,1\n3,33,6,0,1\n4,47,7,1,0\n5,60,9,0,0",
        "status,time\n1,6\n1,6\n0,6\n1,7\n0,9",
        with_status("", 1, 0),
        with_status("TIME,STATUS", 1, 0),
        with_status("time,status", 2, 1),
        with_status("time,event", "1.0", "0.0"),
        with_status("time,event", "TRUE", "FALSE"),
        with_status("time,censored", 0, 1),
        with_status("time,isCensored", "no", "Yes"),
        with_status("time,not censored", 1, 0),
        with_status("time,censored\nweeks,flag", 0, 1),
        with_status("time,cens", "dead", "censored"),
        with_status("time,result", "Died", "Alive"),
        with_status("time,censored", "", "*"),
    ],
)
def test_forms(text):
    data = read(text)
    assert (data.times.tolist(), data.is_event.tolist()) == ([6, 6, 6, 7, 9], [True, True, False, True, False])


def test_the_leukaemia_times_as_books_print_them():
    data = read("6, 6, 6, 6*, 7, 9*, 10, 10*, 11*, 13, 16,\n17*, 19*, 20*, 22, 23, 25*, 32*, 32*, 34*, 35*")
    assert data.times[data.is_event].tolist() == [6, 6, 6, 7, 10, 13, 16, 22, 23]
    assert data.times[~data.is_event].tolist() == [6, 9, 10, 11, 17, 19, 20, 25, 32, 32, 34, 35]


def test_choosing_columns():
    text = with_status("time,flag", 1, 0)
    data = read(text, column="1", status_column="FLAG")
    assert (data.column, data.status_column, data.is_event.sum()) == ("time", "flag", 3)
    assert "“0” is a censored time and “1” is an event" in " ".join(data.notes)
    assert read(text, status_column="none").is_event.all()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (with_status("time,cens", 1, 0), "Row 2.*Rename"),
        (with_status("time,sex", 1, 0), "not clear.*“sex”"),
        (with_status("time,censored", 2, 1), "Row 2.*“2”"),
        ("time,status\n6,0\n7,1\n8,2", "Row 4.*“2”"),
        ("time,status\n6,1\n7,\n8,0", "Row 3.*empty"),
        ("time,status\n6*,1\n7,0", "Row 2.*marked as censored"),
        ("time\n6\n0", "Row 3.*above 0"),
        ("time\n6\nNA\n7", "Row 3 has no time"),
        ("drug,placebo\n6,3\n7,4\n9,8", "Several columns"),
    ],
)
def test_doubtful_data_get_a_message(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_likely_code_is_kept_with_a_note():
    survival = read_survival(DataFile("pasted", b"6\n7*\n999\n10\n13"))
    assert survival.times[2] == 999
    assert "“999” in row 3" in survival.notes[0]
