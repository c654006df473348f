"""Survival times, some of them censored."""

import re
from dataclasses import dataclass, field

import numpy as np

from mcviz.arrays import Flags, Floats
from mcviz.data import names
from mcviz.data.cells import check_size, is_missing, is_number, row_list, unmarked
from mcviz.data.columns import is_counter, numeric_columns, only_column, plain_numbers
from mcviz.data.file import DataFile, remembered
from mcviz.data.sentinels import likely_code
from mcviz.data.table import Table, read_table
from mcviz.errors import InputError, quoted

MAX_TIMES = 100_000

_YES = frozenset({"1", "true", "t", "yes", "y", "wahr", "ja", "oui"})
_NO = frozenset({"0", "false", "f", "no", "n", "falsch", "nein", "non"})
_EVENT_WORDS = names.EVENT | {"deceased"}
_CENSORED_WORDS = names.CENSORED | {"cens", "censor", "living", "lost", "withdrawn", "suspended", "*", "+"}
_CODES = _YES | _NO | _EVENT_WORDS | _CENSORED_WORDS | {"2"}


@dataclass(frozen=True, eq=False)
class Survival:
    """`is_event` is false where the time is censored. `status_column` is "" where none was used."""

    times: Floats = field(repr=False)
    is_event: Flags = field(repr=False)
    column: str
    status_column: str
    columns: tuple[str, ...]
    notes: tuple[str, ...]


@remembered
def read_survival(file: DataFile, column: str = "", status_column: str = "") -> Survival:
    """An empty choice of column is made from the data. The status column "none" leaves only marks such as 6*."""
    table = read_table(file)
    column, status_column = column.strip(), status_column.strip()
    if not (table.has_header or column or status_column) and _is_wrapped_list(table):
        table = table.flattened()
    check_size(len(table.rows), MAX_TIMES, "rows")
    index, status_index = _pick_columns(table, column, status_column)
    notes = table.notes_with_empty_rows()
    cells, times = table.column(index), []
    for row, cell, number in zip(table.rows, cells, plain_numbers(table, index, notes, allow_marks=True), strict=True):
        if number is None:
            raise InputError(f"Row {row} has no time in {quoted(table.columns[index])}. Fill it in or remove the row.")
        if float(number) <= 0:
            raise InputError(f"Row {row}: the time {quoted(cell)} is not above 0. Correct it or remove the row.")
        times.append(float(number))
    if (code := likely_code(np.array(times))) is not None:
        rows = row_list([row for row, time in zip(table.rows, times, strict=True) if time == code])
        notes.insert(0, f"“{code:g}” in {rows} counts as a time. If it is a code for a missing one, take it out.")
    is_event = [not _is_marked(cell) for cell in cells]
    if status_index is not None:
        is_event = _read_status(table, status_index, notes)
        for row, cell, happened in zip(table.rows, cells, is_event, strict=True):
            if happened and _is_marked(cell):
                raise InputError(
                    f"Row {row}: {quoted(cell)} is marked as censored, but its status is an event. Correct one."
                )
    elif all(is_event):
        notes.append("No time is marked as censored, as in 6* or 6+, so all count as events.")
    notes.append(f"Events: {sum(is_event):,}. Censored times: {is_event.count(False):,}.")
    status_name = "" if status_index is None else table.columns[status_index]
    return Survival(np.array(times), np.array(is_event), table.columns[index], status_name, table.columns, tuple(notes))


def _is_marked(cell: str) -> bool:
    return cell != unmarked(cell) and is_number(cell)


def _marked_columns(table: Table) -> list[int]:
    return [index for index in range(len(table.columns)) if any(map(_is_marked, table.column(index)))]


def _is_wrapped_list(table: Table) -> bool:
    """Several times to a line, as they are printed in a book."""
    width = len(table.columns)
    if width == 1 or not all(is_number(cell) for cells in table.cells for cell in cells if cell):
        return False
    is_ragged = width > 2 and not all(cells[-1] for cells in table.cells)
    return len(_marked_columns(table)) > 1 or (
        is_ragged and not any(_holds_codes(table, index) for index in range(width))
    )


def _code(cell: str) -> str:
    return re.sub(r"(?<=^\d)[.,]0*(?:e\+0+)?$|(?<=[a-z])\.$", "", cell.lower())


def _holds_codes(table: Table, index: int) -> bool:
    codes = {_code(cell) for cell in set(table.column(index)) if not is_missing(cell)}
    return bool(codes) and codes <= _CODES


def _pick_columns(table: Table, column: str, status_column: str) -> tuple[int, int | None]:
    index = table.find(column, "column") if column else None
    status_index = table.find(status_column, "status_column") if status_column.lower() not in ("", "none") else None
    words = [names.words(name) for name in table.columns]
    # "Time to relapse" names a time, not a status.
    named = [
        at
        for at, found in enumerate(words)
        if found & names.STATUS and (_holds_codes(table, at) or not found & names.DURATION)
    ]
    if index is None:
        numeric = [at for at in numeric_columns(table) if at != status_index]
        index = _find_times(table, [at for at in numeric if at not in named or not _holds_codes(table, at)] or numeric)
    if index == status_index:
        raise InputError("The times and the status must be different columns.", setting="status_column")
    if not status_column:
        status_index = _find_status(table, index, [at for at in named if at != index])
    return index, status_index


def _find_times(table: Table, numeric: list[int]) -> int:
    marked = [index for index in _marked_columns(table) if index in numeric]
    named = [index for index in numeric if names.words(table.columns[index]) & names.DURATION]
    varied = [index for index in numeric if not _holds_codes(table, index)]
    return only_column(table, marked or named or varied or numeric, "times")


def _find_status(table: Table, time_index: int, named: list[int]) -> int | None:
    if len(named) == 1:
        return named[0]
    if not named and time_index in _marked_columns(table):
        return None
    others = [index for index in range(len(table.columns)) if index != time_index and not is_counter(table, index)]
    coded = named or [index for index in others if _holds_codes(table, index)]
    if not coded:
        # Two bare columns are a time and a status, even if one code is mistyped.
        return others[0] if not table.has_header and len(others) == 1 and len(table.columns) == 2 else None
    speaks_for_itself = {_code(cell) for cell in table.column(coded[0])} <= _EVENT_WORDS | _CENSORED_WORDS | {""}
    if len(coded) == 1 and (speaks_for_itself or not table.has_header):
        return coded[0]
    raise InputError(
        f"It is not clear which column, if any, tells events from censored times: {table.listed(coded)} "
        f"(row {table.rows[0]} has {quoted(table.cells[0][coded[0]])}). "
        "Choose it as the status column, or give “none”.",
        setting="status_column",
    )


def _read_status(table: Table, index: int, notes: list[str]) -> list[bool]:
    name, cells = table.columns[index], table.column(index)
    codes = [_code(cell) for cell in cells]
    used = set(codes)
    if used <= {"", "*", "+"} and used != {""}:
        notes.append(f"A mark in {quoted(name)} means a censored time.")
        return [not code for code in codes]
    words = names.words(name)
    is_opposite = bool(words & names.CENSORED) != bool(words & {"not", "non"} and words & names.STATUS)
    is_r_coding = "2" in used and "0" not in used and not is_opposite
    yes, no = ({"2"}, {"1"}) if is_r_coding else (set(_YES), set(_NO))
    events, censored = (no, yes) if is_opposite else (yes, no)
    for row, cell, code in zip(table.rows, cells, codes, strict=True):
        if code not in yes | no | _EVENT_WORDS | _CENSORED_WORDS:
            fault = f"the status {quoted(cell)} is not understood" if cell else "the status is empty"
            raise InputError(
                f"Row {row}: {fault} in {quoted(name)}. "
                f"Write {min(events)} for an event and {min(censored)} for a censored time."
            )
        if (
            code in yes | no
            and words & names.EITHER_WAY
            and not (is_r_coding or words & (names.EVENT | names.CENSORED))
        ):
            raise InputError(
                f"Row {row}: {quoted(cell)} in {quoted(name)} could mean an event or a censored time, as data sets "
                "differ. Rename the column “event” if 1 is an event, or “censored” if 1 is a censored time."
            )
    events |= _EVENT_WORDS
    meanings = [f"{quoted(code)} is {'an event' if code in events else 'a censored time'}" for code in sorted(used)]
    notes.append(f"In {quoted(name)}, {' and '.join(meanings)}.")
    return [code in events for code in codes]
