"""Chains of comparisons, and intervals. A comparison binds loosely, which is easy to forget in exp(-x)*x>0."""

import re
from collections.abc import Sequence
from typing import cast

from mcviz.densities.language.pieces import Piece, decimal_comma
from mcviz.densities.language.source import Source
from mcviz.densities.tree import (
    Call,
    Comparison,
    Negative,
    Node,
    Number,
    Product,
    Quotient,
    Relation,
    Sum,
    Variable,
    variables_in,
    walk,
)

_SPELLINGS = {"=": "==", "=<": "<=", "=>": ">=", "<>": "!="}


def chain(source: Source, sides: Sequence[Piece], marks: Sequence[str]) -> Comparison:
    for middle in sides[1:-1]:
        # Code for a chain repeats its middle, so chains within chains would double at every level.
        if any(isinstance(part, Comparison) and len(part.relations) > 1 for part in walk(middle.node)):
            raise source.error("One chain of comparisons is inside another. Split one with `and`.", middle.start)
    if _swallows_value(source, sides):
        message = "This compares all that is on its left with all that is on its right. To multiply by a condition, "
        raise source.error(message + "put it in brackets: exp(-x)*(x > 0). If not, bracket each side.", sides[0].end)
    relations = tuple(cast(Relation, _SPELLINGS.get(mark, mark)) for mark in marks)
    comparison = Comparison(tuple(side.node for side in sides), relations)
    if _is_impossible(comparison):
        start, end = sides[0].start, sides[-1].end
        message = f"{source.excerpt(start, end)} is not a range. Write one as 0 < x < 1, and two as x < 0 or x > 1."
        raise decimal_comma(source, max(start - 2, 0), end + 2) or source.error(message, start)
    return comparison


def member(source: Source, group: Piece, point: Node) -> Node:
    """x in [0, 1), or x in {1, 2, 3}."""
    if len(group.parts) < 2 or group.mark[0] != "{" or any(part.keyword for part in group.parts):
        return within(source, group, point)
    if not isinstance(point, Variable):  # it is repeated for each member, so nesting would multiply the size
        raise source.error("Only x or y can stand before a set. Join comparisons with `or`.", group.start)
    return Call("or", tuple(Comparison((point, part.node), ("==",)) for part in group.parts))


def within(source: Source, interval: Piece, point: Node) -> Comparison:
    if len(interval.parts) != 2 or interval.mark[0] == "{" or any(end.keyword for end in interval.parts):
        raise source.error("An interval is needed here, such as [0, 1] or (0, inf).", interval.start)
    low, high = interval.parts
    above: Relation = "<=" if interval.mark[0] == "[" else "<"
    below: Relation = "<=" if interval.mark[1] == "]" else "<"
    comparison = Comparison((low.node, point, high.node), (above, below))
    if _is_impossible(comparison):
        raise source.error("This interval is empty. Put its lower end first.", interval.start)
    return comparison


def _swallows_value(source: Source, sides: Sequence[Piece]) -> bool:
    """Whether a side looks like a value run together with its condition."""
    first, second, last = sides[0], sides[1], sides[-1]
    if first.form != "group":
        match _last_term(first.node):
            case Product((*others, Variable(name))):  # exp(-x)*x > 0, but not x*x < 1
                if any(name in variables_in(other) and not isinstance(other, Variable) for other in others):
                    return True
        if len(sides) > 2 and isinstance(second.node, Variable) and isinstance(first.node, Sum | Product | Quotient):
            # 2x*0 < x < 1, and 1/2 -1 < x < 1
            is_spaced_apart = re.search(r" -[^ ]+$", source.text[first.start : first.end]) is not None
            if is_spaced_apart or second.node.name in variables_in(first.node):
                return True
    match last.node:
        case Product((Number(0 | 1, None), *_)) if last.form != "group":  # x > 0*exp(-x)
            return last.varies
    return False


def _last_term(node: Node) -> Node:
    while isinstance(node, Sum | Negative):
        node = node.terms[-1] if isinstance(node, Sum) else node.operand
    return node


def _is_impossible(comparison: Comparison) -> bool:
    """Whether it is like 1 < x > 2 or 2 < x < -2. Parameters are left alone: a slider may pass through anything."""
    directions = {relation[0] for relation in comparison.relations}
    if directions >= {"<", ">"}:
        return True
    first, last = _typed_number(comparison.operands[0]), _typed_number(comparison.operands[-1])
    if len(comparison.operands) < 3 or first is None or last is None:
        return False
    return (directions == {"<"} and first > last) or (directions == {">"} and first < last)


def _typed_number(node: Node) -> float | None:
    match node:
        case Number(value, None):
            return value
        case Negative(Number(value, None)):
            return -value
    return None
