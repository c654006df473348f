"""Any data file as a table of text cells."""

import re
from dataclasses import dataclass, field

from mcviz.data.cells import Row, check_size, is_value, row_list, tidy
from mcviz.data.decoding import decode
from mcviz.data.file import LARGEST_FILE, DataFile, remembered
from mcviz.data.layout import find_layout
from mcviz.data.printouts import printout_rows
from mcviz.data.splitting import text_rows
from mcviz.data.workbook import workbook_rows
from mcviz.errors import InputError, quoted

_MOST_COLUMNS = 1000


@dataclass(frozen=True)
class Table:
    """`cells[i][j]` is in column j of the row that the file numbers `rows[i]`. `notes` say how the file was read.

    `empty_rows` are those left out between the first row and the last. `separator` is "" for a workbook or a printout.
    """

    columns: tuple[str, ...]
    cells: tuple[tuple[str, ...], ...] = field(repr=False)
    rows: tuple[int, ...] = field(repr=False)
    empty_rows: tuple[int, ...]
    has_header: bool
    separator: str
    is_printout: bool
    notes: tuple[str, ...]

    def column(self, index: int) -> list[str]:
        return [cells[index] for cells in self.cells]

    def find(self, choice: str, setting: str) -> int:
        """The index of a column given by name, in any letter case, or by its number from 1."""
        wanted = tidy(choice)
        for fold in (str, str.casefold):
            if matches := [index for index, name in enumerate(self.columns) if fold(name) == fold(wanted)]:
                return matches[0]
        if re.fullmatch(r"[0-9]{1,6}", wanted) and 1 <= int(wanted) <= len(self.columns):
            return int(wanted) - 1
        raise InputError(
            f"There is no column {quoted(wanted)}. Give the name or number of one of these: {self.listed()}.",
            setting=setting,
        )

    def listed(self, indices: list[int] | None = None) -> str:
        shown = [quoted(self.columns[index]) for index in indices or range(len(self.columns))]
        return ", ".join(shown[:12]) + (" and more" if len(shown) > 12 else "")

    def flattened(self) -> "Table":
        """All the cells as one column, read along each row in turn."""
        pairs = [(row, cell) for row, cells in zip(self.rows, self.cells, strict=True) for cell in _trimmed(cells)]
        notes = (*self.notes, "All the numbers were read as one list, row after row.")
        cells, rows = tuple((cell,) for _, cell in pairs), tuple(row for row, _ in pairs)
        return Table(("column 1",), cells, rows, self.empty_rows, False, self.separator, self.is_printout, notes)

    def notes_with_empty_rows(self) -> list[str]:
        """The notes of a reader to which empty rows mean nothing."""
        skipped = [f"Skipped {row_list(list(self.empty_rows))}: empty."] if self.empty_rows else []
        return [*self.notes, *skipped]


@remembered
def read_table(file: DataFile) -> Table:
    notes: list[str] = []
    all_rows, separator, is_printout = _read_rows(file.content, notes)
    for row in all_rows:
        if row.cells and not row.cells[-1]:
            row.cells = _trimmed(row.cells)
    rows = [row for row in all_rows if row.cells]
    if not rows:
        raise InputError("There are no data here. Give a file or text with one observation to a row.")
    if not any(row.cells[0] for row in rows):
        margin = min(next(index for index, cell in enumerate(row.cells) if cell) for row in rows)
        rows = [Row(row.number, row.cells[margin:]) for row in rows]
    header, body = find_layout(rows, separator, notes)
    if len(body) == 1 and len(header) <= 1 and len(body[0].cells) > 1:
        notes.append(f"Row {body[0].number} was read as one list of values.")
        header, body = _stand_upright(header, body[0])
    header = _fit_header(header, body, separator)
    width = max(len(header), *{len(row.cells) for row in body})
    if width > _MOST_COLUMNS:
        body, width = [Row(row.number, (cell,)) for row in body for cell in row.cells], 1
        if header:
            raise InputError(f"The data have more than {_MOST_COLUMNS:,} columns. Keep only those you need.")
        notes.append("The rows are very long, so all the numbers were read as one list.")
    check_size(width * len(body))
    inner = range(body[0].number, body[-1].number)
    return Table(
        columns=_column_names(header, width),
        cells=tuple([row.cells + ("",) * (width - len(row.cells)) for row in body]),
        rows=tuple([row.number for row in body]),
        empty_rows=tuple(row.number for row in all_rows if not row.cells and row.number in inner),
        has_header=bool(header),
        separator=separator,
        is_printout=is_printout,
        notes=tuple(notes),
    )


def _read_rows(content: bytes, notes: list[str]) -> tuple[list[Row], str, bool]:
    """The rows, their separator and whether they are a printout."""
    if len(content) > LARGEST_FILE:
        raise InputError("The file is larger than 5 MB. Keep only the rows and columns you need.")
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is an old .xls workbook, or one with a password. Save it as plain .xlsx or CSV.")
    if content.startswith(b"PK\x03\x04"):
        return workbook_rows(content, notes), "", False
    text = decode(content, notes)
    rows = printout_rows(text, notes)
    return (*text_rows(text, notes), False) if rows is None else (rows, "", True)


def _trimmed(cells: tuple[str, ...]) -> tuple[str, ...]:
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def _stand_upright(header: tuple[str, ...], row: Row) -> tuple[tuple[str, ...], list[Row]]:
    """A single row as a column. Words that lead it are its name."""
    cells = row.cells
    if re.match(r"[^\W\d]{4}", cells[0]) and not is_value(cells[0]) and cells[0].lower() not in ("none", "null"):
        header, cells = (cells[0].rstrip(":"),), cells[1:]
    return header, [Row(row.number, (cell,)) for cell in cells]


def _fit_header(header: tuple[str, ...], body: list[Row], separator: str) -> tuple[str, ...]:
    """Refuses a row whose cells cannot be matched with the names."""
    if not header:
        return header
    if all(len(row.cells) == len(header) + 1 and row.cells[0] == str(n) for n, row in enumerate(body, start=1)):
        return ("", *header)  # R gives its row numbers no name.
    if separator == " " and all(len(row.cells) == len(header) + 1 for row in body) and body[0].cells[0] == "0":
        return ("", *header)  # Nor does pandas.
    for row in body:
        # With spaces between cells, nothing shows which cell of a short row is the missing one.
        is_short = separator == " " and 1 < len(row.cells) < len(header)
        if is_short or (separator and len(row.cells) > len(header)):
            fix = "Write NA for a missing value." if is_short else "Name every column, and give each cell one value."
            if separator == ",":
                fix += " If the numbers have commas in them, separate the cells by semicolons."
            raise InputError(
                f"Row {row.number}, {quoted(separator.join(row.cells))}, has {len(row.cells)} cells, "
                f"but the row of names has {len(header)}. {fix}"
            )
    return header


def _column_names(header: tuple[str, ...], width: int) -> tuple[str, ...]:
    columns: list[str] = []
    for index in range(width):
        name = (header[index][:100] if index < len(header) else "") or f"column {index + 1}"
        columns.append(f"{name} ({index + 1})" if name in columns else name)
    return tuple(columns)
