"""Factors written side by side: where typed mathematics can most often be read in two ways.

Wherever people would disagree about the meaning, the text is refused and both spellings are offered.
"""

from collections.abc import Sequence
from dataclasses import replace

from mcviz.densities.language.pieces import Piece
from mcviz.densities.language.source import Source
from mcviz.densities.language.vocabulary import E
from mcviz.densities.tree import Call, Node, Number, Power, Product, Variable, is_condition


def multiply(factors: Sequence[Node]) -> Node:
    return factors[0] if len(factors) == 1 else Product(tuple(factors))


def side_by_side(source: Source, pieces: Sequence[Piece]) -> Piece:
    factors = [pieces[0]]
    for piece in pieces[1:]:
        if joined := _join(source, factors[-1], piece):
            factors[-1] = joined
        else:
            _check_neighbours(source, factors[-1], piece)
            factors.append(piece)
    if len(factors) == 1:
        return factors[0]
    return Piece(multiply([factor.node for factor in factors]), pieces[0].start, pieces[-1].end, "run", tuple(factors))


def text_of(source: Source, piece: Piece) -> str:
    return source.excerpt(piece.start, piece.end)


def is_exponential(piece: Piece) -> bool:
    node = piece.node
    return (isinstance(node, Power) and node.base == E) or (isinstance(node, Call) and node.function == "exp")


def _join(source: Source, left: Piece, right: Piece) -> Piece | None:
    """One piece where the right one belongs to the left: Normal(0,1)(y), 1{x>2}, sin 2x."""
    if left.form == "number" and left.node == Number(1.0) and is_condition(right.node):
        return Piece(right.node, left.start, right.end)
    if left.at is None:
        return None
    if left.form == "law" and right.form == "group" and isinstance(right.meaning, Variable):
        return Piece(left.at(right.node), left.start, right.end)
    if left.form == "bare call" and left.mark not in ("sqrt", "cbrt"):
        argument = left.parts[0]
        is_simple = all(
            part.form in ("number", "symbol") for part in (argument.parts if argument.form == "run" else [argument])
        )
        if is_simple and not argument.varies and right.first.form == "symbol" and not is_exponential(right):
            longer = side_by_side(source, [*(argument.parts or [argument]), right])
            return replace(left, meaning=left.at(longer.node), end=right.end, parts=(longer,))
    return None


def _check_neighbours(source: Source, left: Piece, right: Piece) -> None:
    spaced = source.has_space(left.end, right.start)
    a, b = text_of(source, left), text_of(source, right)
    if is_condition(right.node):
        return
    _check_lost_marks(source, left, right, spaced)
    if right.first.form == "number":
        after_bracket = left.last.form in ("group", "call", "law", "other")
        if left.form == "number":
            raise source.error(
                f"{a} and {b} have nothing between them. Add an operator, or remove the space.", right.start
            )
        if not (right.form == "power" and (spaced or after_bracket)):
            raise source.error(f"An operator is missing before {b}. Write {a}^{b} or {a}*{b}.", right.start)
    if isinstance(left.meaning, Variable) and right.first.mark == "[]" and isinstance(right.first.meaning, Number):
        raise source.error("Variables take no index. Write x, and y for a second coordinate.", right.start)
    is_after_law = left.last.form == "law" and left.last.at is not None and right.first.form == "group"
    if is_after_law and (not spaced or isinstance(right.first.meaning, Variable)):
        raise source.error(
            f"The bracket after {a} could be a factor or its argument. Put * before it, "
            "or give the argument first, as in Normal(x - 1; 0, 1).",
            right.start,
        )
    if left.form == "bare call":
        _check_after_bare_call(source, left, right, spaced)
    elif left.form == "power":
        _check_after_power(source, left, right, spaced)


def _check_lost_marks(source: Source, left: Piece, right: Piece, spaced: bool) -> None:
    """Text that lacks a comma, a ^ or a times sign, and would otherwise pass for a product."""
    a, b = text_of(source, left), text_of(source, right)
    starts_range = spaced and source.follows(right.end, "<", ">", "=<", "=>", "in ")
    if starts_range and (right.form == "number" or isinstance(right.meaning, Variable) or right.form == "bars"):
        is_pair = isinstance(left.meaning, Variable) and isinstance(right.meaning, Variable) and a != b
        if not is_pair:
            message = "If a condition starts here, put a comma before it. To multiply, use * and bracket the product."
            raise source.error(message, right.start)
    if left.form == "symbol" and left.node == E and right.first.form == "group":
        raise source.error(f"A ^ may be missing after this e. Write e^{b} or e*{b}.", left.start)
    is_power_of_ten = right.form == "power" and right.first.node == Number(10.0) and not right.varies
    if left.meaning == Variable("x") and is_power_of_ten:
        raise source.error(f"This x is the variable. Write *{b} for 'times', or else x*{b}.", left.start)


def _starts_afresh(piece: Piece) -> bool:
    """Whether the piece plainly starts a factor of its own."""
    return piece.first.form in ("call", "bare call", "law") or is_exponential(piece)


def _check_after_bare_call(source: Source, left: Piece, right: Piece, spaced: bool) -> None:
    argument = left.parts[0]
    is_root = left.mark in ("sqrt", "cbrt")
    if _starts_afresh(right) or argument.last.form in ("bars", "call") or (is_root and spaced and argument.varies):
        return
    name, inner, b = source.excerpt(left.start, argument.start), text_of(source, argument), text_of(source, right)
    raise source.two_ways(left.start, right.end, f"{name}({inner}*{b})", f"{name}({inner})*{b}")


def _check_after_power(source: Source, left: Piece, right: Piece, spaced: bool) -> None:
    """x^2y is x^2 times y to everyone, but e^2x is e^(2x) to most people and e^2 times x to a computer."""
    base, exponent = left.parts
    if exponent.form == "group":
        return
    unsigned = exponent.parts[0] if exponent.form == "sign" else exponent
    if unsigned.form != "bare call":
        if base.form != "number" and base.node != E:
            return
        if exponent.varies and (spaced or _starts_afresh(right)):
            return
        if spaced and (not right.varies or (right.form == "power" and right.parts[1].varies)):
            return
    a, power, b = text_of(source, base), text_of(source, exponent), text_of(source, right)
    raise source.two_ways(left.start, right.end, f"{a}^({power}*{b})", f"{a}^({power})*{b}")
