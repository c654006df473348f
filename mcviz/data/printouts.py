"""Numbers as Python, NumPy and R print them."""

import re

from mcviz.data.cells import Row, check_size, is_value, row_list, tidy
from mcviz.errors import InputError

_R_PREFIX = re.compile(r"^ *\[\d+(,?)\](?= +\S)", re.MULTILINE)
_OPENING = re.compile(
    r"^ *(?:Out\[\d+\]: *|\w[\w. ]{0,40}(?:=|<-|:) *)?"  # Such as "x = " before the list.
    r"(?=(?:[\w.]{0,12}(?:array|tensor)\(|c\()|[\[({][\s\[(]{0,40}(?:[-+.\d]|n[pa]))",
    re.MULTILINE,
)
_WRAPPERS = re.compile(r"dtype=[\w.]+|shape=\([\d, ]*\)|(?:np|numpy|torch)\.\w+(?=\()|\b(?:array|tensor|c)(?=\()")


def printout_rows(text: str, notes: list[str]) -> list[Row] | None:
    """One row for each number of a flat list, or for each inner list. None if the text is not a printout."""
    if not any(bracket in text for bracket in "[({"):
        return None
    if start := _R_PREFIX.search(text):
        is_matrix = bool(start[1])
        body = _R_PREFIX.sub("", re.sub(r"\[,\d+\]", "", text[start.start() :]))
        rows = [Row(number, tuple(map(tidy, line.split()))) for number, line in _lines(text, start.start(), body)]
        rows, kind = (rows if is_matrix else _one_to_a_row(rows)), "an R printout"
    elif (start := _OPENING.search(text)) and text.rstrip("\n `;,").endswith(("]", ")", "}")):
        rows, kind = _list_rows(_lines(text, start.end(), _WRAPPERS.sub("", text[start.end() :]))), "a list"
    else:
        return None
    before = [(number, line) for number, line in enumerate(text[: start.start()].split("\n"), start=1) if line.strip()]
    if any(all(map(is_value, re.split(r"[\s,;]+", line.strip()))) for _, line in before):
        return None
    if before:
        notes.append(f"Skipped {row_list([number for number, _ in before])}, above the numbers.")
    for row in rows:
        if "..." in row.cells:
            raise InputError(
                f"Row {row.number} has “...” where the printout leaves numbers out. "
                "Print them all, as print(x.tolist()) does, or save them to a file."
            )
    notes.append(f"Read as {kind}.")
    return rows


def _lines(text: str, start: int, body: str) -> list[tuple[int, str]]:
    check_size(body.count(",") + body.count("\n"))
    lines = enumerate(body.split("\n"), start=text.count("\n", 0, start) + 1)
    return [(number, line) for number, line in lines if not line.startswith("```")]


def _list_rows(lines: list[tuple[int, str]]) -> list[Row]:
    groups: list[list[Row]] = [[]]
    for number, line in lines:
        # The brackets of np.float64(0.5) close nothing.
        for token in re.findall(r"[\])}]|[^\s,;\[\](){}]+", re.sub(r"\(([^\s,()\[\]]+)\)", r"\1", line)):
            if token in "])}":
                groups.append([])
            else:
                groups[-1].append(Row(number, (tidy(token.strip("'\"")),)))
    groups = [group for group in groups if group]
    if len(groups) == 1:
        return groups[0]
    return [Row(group[0].number, tuple(row.cells[0] for row in group)) for group in groups]


def _one_to_a_row(rows: list[Row]) -> list[Row]:
    check_size(sum(len(row.cells) for row in rows))
    return [Row(row.number, (cell,)) for row in rows for cell in row.cells]
