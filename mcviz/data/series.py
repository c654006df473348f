"""A time series, with gaps where observations are missing."""

import itertools
import math
from dataclasses import dataclass, field

import numpy as np

from mcviz.arrays import Floats
from mcviz.data import names
from mcviz.data.cells import check_size, is_date, plain_number, row_list, tidy
from mcviz.data.columns import is_counter, numeric_columns, only_column, plain_numbers
from mcviz.data.file import DataFile, remembered
from mcviz.data.sentinels import likely_code
from mcviz.data.table import Table, read_table
from mcviz.data.times import is_ordered, read_timeline, step_counts
from mcviz.errors import InputError, quoted

MAX_TIMES = 20_000

# The time to plot, its label and the value.
_Point = tuple[float, str, float]


@dataclass(frozen=True, eq=False)
class Series:
    """`values` are in order of time, with NaN for a gap. `labels` are the `times` in words.

    A date's time is its year with decimals. Where `time_column` is "", the times are 1, 2, 3, …
    """

    values: Floats = field(repr=False)
    times: Floats = field(repr=False)
    labels: tuple[str, ...] = field(repr=False)
    column: str
    time_column: str
    columns: tuple[str, ...]
    notes: tuple[str, ...]


@remembered
def read_series(file: DataFile, column: str = "", time_column: str = "", missing: str = "") -> Series:
    """An empty choice of column is made from the data. The time column "none" takes the rows as they come.

    `missing` is a number that stands for a missing value, or "none". Left empty, a likely code is refused.
    """
    table = read_table(file)
    check_size(len(table.rows), MAX_TIMES, "rows")
    index, time_index = _pick_columns(table, column.strip(), time_column.strip())
    notes = list(table.notes) if time_index is None else table.notes_with_empty_rows()
    values = [math.nan if number is None else float(number) for number in plain_numbers(table, index, notes)]
    values = _without_code(table, np.array(values), missing.strip()).tolist()
    gaps = [row for row, value in zip(table.rows, values, strict=True) if math.isnan(value)]
    if len(gaps) == len(values):
        raise InputError(f"{quoted(table.columns[index])} holds no values. Choose another column.", setting="column")
    if gaps:
        notes.append(f"No value in {row_list(gaps)}: left as a gap.")
    points = (
        _in_row_order(table, values, notes) if time_index is None else _in_time_order(table, time_index, values, notes)
    )
    times, labels, filled = zip(*points, strict=True)
    time_name = "" if time_index is None else table.columns[time_index]
    return Series(
        np.array(filled),
        np.array(times, dtype=float),
        labels,
        table.columns[index],
        time_name,
        table.columns,
        tuple(notes),
    )


def _without_code(table: Table, values: Floats, missing: str) -> Floats:
    if missing.lower() == "none":
        return values
    if missing:
        number = plain_number(tidy(missing), ".") or plain_number(tidy(missing), ",")
        if number is None:
            raise InputError(f"{quoted(missing)} is not a number. Give one such as -999, or “none”.", setting="missing")
        return np.where(values == float(number), math.nan, values)
    if (code := likely_code(values)) is not None:
        rows = row_list([table.rows[at] for at in np.flatnonzero(values == code)])
        raise InputError(
            f"{rows.capitalize()}: “{code:.12g}” looks like a code for a missing value. Give {code:.12g} as the "
            "missing-value code to leave a gap there, or “none” if it is a real value.",
            setting="missing",
        )
    return values


def _pick_columns(table: Table, column: str, time_column: str) -> tuple[int, int | None]:
    index = table.find(column, "column") if column else None
    numeric = numeric_columns(table)
    if time_column.lower() == "none":
        time_index = None
    elif time_column:
        time_index = table.find(time_column, "time_column")
    else:
        time_index = _find_time_column(table, numeric, index)
    if index is None:
        others = [other for other in numeric if other != time_index]
        index = only_column(table, [other for other in others if not _is_named_time(table, other)] or others, "values")
        if _is_named_time(table, index) and _is_regular(table.column(index), is_first=True):
            raise InputError(
                f"{quoted(table.columns[index])} holds times, and no column of values was found beside it: row "
                f"{table.rows[0]} reads {quoted(' '.join(table.cells[0]))}. Give the values as plain numbers."
            )
    if index == time_index:
        raise InputError("The times and the values must be different columns.", setting="time_column")
    return index, time_index


def _find_time_column(table: Table, numeric: list[int], taken: int | None) -> int | None:
    free = [index for index in range(len(table.columns)) if index != taken]
    if dated := [index for index in free if any(is_date(cells[index]) for cells in table.cells[:20])]:
        return dated[0]
    if len(numeric) < 2:
        return None
    free = [index for index in free if index in numeric]
    if named := [index for index in free if _is_named_time(table, index)]:
        return max(named, key=lambda index: len(set(table.column(index))))
    # Whole numbers in even steps are times if they come first or look like years. Row numbers are a last resort.
    regular = [index for index in free if _is_regular(table.column(index), is_first=index == numeric[0])]
    proper = [index for index in regular if not is_counter(table, index)]
    if proper and sum(not is_counter(table, index) for index in numeric) > 1:
        return proper[0]
    return next(iter(regular), None)


def _is_named_time(table: Table, index: int) -> bool:
    words = names.words(table.columns[index])
    return (
        bool(words) and words <= names.TIME | {"water", "calendar", "step", "index", "of", "the"} and words != {"water"}
    )


def _is_regular(cells: list[str], is_first: bool) -> bool:
    """A few faulty cells are overlooked here, so that reading the times can name their rows."""
    numbers = (plain_number(cell, ".") or plain_number(cell, ",") or "nan" for cell in cells)
    positions = [number for number in map(float, numbers) if number.is_integer() and abs(number) < 1e15]
    if len(positions) < 0.9 * len(cells):
        return False
    are_years = all(1000 <= position <= 2200 for position in positions)
    return (is_first or are_years) and is_ordered(positions) and step_counts(positions) is not None


def _in_row_order(table: Table, values: list[float], notes: list[str]) -> list[_Point]:
    """With no times to go by, an empty row holds the place of a missing value."""
    empty = list(table.empty_rows)
    is_double_spaced = len(empty) > 1 and all(row == after + 1 for row, after in zip(empty, table.rows, strict=False))
    if is_double_spaced and len(empty) == len(values) - 1:
        notes.append("Every other row is empty, and those rows were skipped.")
    elif empty:
        check_size(len(values) + len(empty), MAX_TIMES, "rows")
        notes.append(f"Nothing in {row_list(empty)}: left as a gap. Remove an empty row if no value is missing there.")
        placed = [*zip(table.rows, values, strict=True), *((row, math.nan) for row in empty)]
        values = [value for _, value in sorted(placed, key=lambda pair: pair[0])]
    return [(time, str(time), value) for time, value in enumerate(values, start=1)]


def _in_time_order(table: Table, time_index: int, values: list[float], notes: list[str]) -> list[_Point]:
    timeline = read_timeline(table, time_index, notes)
    order = sorted(range(len(values)), key=timeline.positions.__getitem__)
    for earlier, later in itertools.pairwise(order):
        if timeline.positions[earlier] == timeline.positions[later]:
            raise InputError(
                f"Rows {table.rows[earlier]} and {table.rows[later]} have the same time, "
                f"{quoted(table.cells[later][time_index])}. Keep one row for each time, "
                "or give “none” as the time column to take the rows as they come."
            )
    if early := next((at for at in range(1, len(order)) if timeline.positions[at] < timeline.positions[at - 1]), None):
        notes.append(f"The rows were sorted by time: row {table.rows[early]} is earlier than the row above it.")
    positions = [timeline.positions[at] for at in order]
    counts = step_counts(positions)
    if counts is None:
        notes.append("The times are not evenly spaced. Each row still counts as one step.")
        counts = [1] * (len(order) - 1)
    check_size(sum(counts) + 1, MAX_TIMES, "times, counting the gaps")
    points, absent = [(*timeline.describe(positions[0]), values[order[0]])], []
    for (start, stop), count, at in zip(itertools.pairwise(positions), counts, order[1:], strict=True):
        gaps = [timeline.describe(start + (stop - start) * step / count) for step in range(1, count)]
        absent += [label for _, label in gaps]
        points += [*((*gap, math.nan) for gap in gaps), (*timeline.describe(stop), values[at])]
    if absent:
        more = f" and {len(absent) - 5:,} more" if len(absent) > 5 else ""
        notes.append(f"No row for {', '.join(absent[:5])}{more}: left as a gap.")
    return points
