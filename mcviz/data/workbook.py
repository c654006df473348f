"""The rows of an .xlsx workbook."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterable

from mcviz.data.cells import Row, is_value, tidy
from mcviz.errors import InputError, quoted

_LARGEST_UNPACKED = 40 * 2**20
_MOST_CELLS = 200_000
_LAST_ROW = 2**20
_NOT_A_WORKBOOK = "This file cannot be opened as an .xlsx workbook. Save it again as .xlsx or CSV."


def workbook_rows(content: bytes, notes: list[str]) -> list[Row]:
    """The rows of the first visible sheet that holds numbers. A formula gives the value that was saved with it."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            # zipfile never unpacks more than an entry declares.
            if sum(entry.file_size for entry in archive.infolist()) > _LARGEST_UNPACKED:
                raise InputError("This workbook unpacks to more than 40 MB. Save the sheet you need as CSV.")
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        for sheet in sheets[:20]:
            sheet.reset_dimensions()  # Some programs record a wrong size.
            rows = _sheet_rows(sheet.iter_rows(values_only=True))
            if any(is_value(cell) for row in rows for cell in row.cells):
                others = f", the first of {len(sheets)} that holds numbers" if len(sheets) > 1 else ""
                notes.append(f"Read the sheet {quoted(sheet.title)}{others}.")
                return rows
    except InputError:
        raise
    except Exception as error:  # A damaged workbook can fail in any of the zip, XML and spreadsheet layers.
        raise InputError(_NOT_A_WORKBOOK) from error
    raise InputError("No sheet of this workbook holds numbers. If it has formulas, open it and save it again.")


def _sheet_rows(sheet: Iterable[tuple[object, ...]]) -> list[Row]:
    rows, size = [], 0
    for number, values in enumerate(sheet, start=1):
        size += len(values)
        if size > _MOST_CELLS:
            raise InputError(f"This sheet has more than {_MOST_CELLS:,} cells. Save it as CSV, which is read faster.")
        if number > _LAST_ROW:
            raise InputError(_NOT_A_WORKBOOK)
        rows.append(Row(number, tuple(map(_cell_text, values))))
    return rows


def _cell_text(value: object) -> str:
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if isinstance(value, float) and re.fullmatch(r"-?\d+\.\d{3}", str(value)):
        return f"{value}0"  # Unlike the text 1.120, a stored number cannot be in thousands.
    return "" if value is None else tidy(str(value)[:1000])
