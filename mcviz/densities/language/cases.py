"""A list such as `x, 0<x<1; 2-x if x<2; 0 otherwise` becomes a piecewise definition."""

from collections.abc import Sequence
from itertools import pairwise

from mcviz.densities.language.calls import ZERO
from mcviz.densities.language.pieces import Piece, check_comma, decimal_comma
from mcviz.densities.language.source import Source
from mcviz.densities.tree import Call, Comparison, Node, Piecewise, Variable, is_condition, variables_in
from mcviz.errors import InputError


def meaning_of(source: Source, entries: Sequence[Piece]) -> Node | InputError:
    """One value, or cases. The error is returned, not raised, as the list may yet be a call's arguments."""
    if named := next((entry for entry in entries if entry.keyword), None):
        message = f"{named.keyword}= has no use here. Give values under Parameters, or write == to compare."
        return source.error(message, named.start)
    if len(entries) == 1 and entries[0].form != "last case":
        return entries[0].meaning
    try:
        return _piecewise(source, entries)
    except InputError as error:
        return error


def _piecewise(source: Source, entries: Sequence[Piece]) -> Piecewise:
    cases: list[tuple[Node, Node]] = []
    pending = list(entries)
    while pending:
        entry = pending.pop(0)
        value, tests = (entry.parts[0], [entry.parts[1]]) if entry.form == "case" else (entry, [])
        while pending and pending[0].form != "last case" and pending[0].separator == "," and _is_test(pending[0]):
            tests.append(pending.pop(0))
        if value.form == "last case" and cases and not pending and not tests:
            return Piecewise(tuple(cases), value.node)
        if not tests or value.form == "last case" or _is_test(value) or isinstance(value.meaning, InputError):
            message = "A list is not one formula. Join the parts with + or *, or write cases: x if x < 1, 0 otherwise."
            place = value.end if pending or tests else value.start
            raise decimal_comma(source, entries[0].start, entries[-1].end) or source.error(message, place)
        if value.form == "number" and not source.text.startswith(("0<", "0 "), tests[0].start):
            check_comma(source, value, tests[0])
        cases.append((_all_of(source, tests), value.node))
    return Piecewise(tuple(cases), ZERO)


def _is_test(piece: Piece) -> bool:
    return not isinstance(piece.meaning, InputError) and is_condition(piece.meaning)


def _all_of(source: Source, tests: Sequence[Piece]) -> Node:
    for left, right in pairwise(tests):
        match left.node, right.node:
            # In 0 < x, y < 1 the bounds are usually meant for both.
            case Comparison((low, Variable(a))), Comparison((Variable(b), _)) if a != b and not variables_in(low):
                message = "Give each variable its own bounds, as in 0 < x < 1, 0 < y < 1, or join these with `and`."
                raise source.error(message, left.start)
    return tests[0].node if len(tests) == 1 else Call("and", tuple(test.node for test in tests))
