"""Factors written side by side, and division: where typed mathematics can most often be read in two ways.

Wherever people would disagree about the meaning, the text is refused and both spellings are offered.
"""

from collections.abc import Sequence
from dataclasses import replace

from mcviz.densities.language.pieces import Piece
from mcviz.densities.language.source import Source
from mcviz.densities.language.vocabulary import E
from mcviz.densities.tree import Call, Law, Negative, Node, Number, Power, Product, Variable, is_condition, walk
from mcviz.errors import InputError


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


def _two_ways(source: Source, start: int, end: int, first: str, second: str) -> InputError:
    return source.error(f"{source.excerpt(start, end)} can be read in two ways. Write {first} or {second}.", start)


def _text(source: Source, piece: Piece) -> str:
    return source.excerpt(piece.start, piece.end)


def _is_exponential(piece: Piece) -> bool:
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
        if is_simple and not argument.varies and right.first.form == "symbol" and not _is_exponential(right):
            longer = side_by_side(source, [*(argument.parts or [argument]), right])
            return replace(left, meaning=left.at(longer.node), end=right.end, parts=(longer,))
    return None


def _check_neighbours(source: Source, left: Piece, right: Piece) -> None:
    spaced = source.has_space(left.end, right.start)
    a, b = _text(source, left), _text(source, right)
    if is_condition(right.node):
        return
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
    if left.last.form == "law" and left.last.at and right.first.form == "group":
        if not spaced or isinstance(right.first.meaning, Variable):
            raise source.error(
                f"The bracket after {a} could be a factor or its argument. Put * before it, "
                "or give the argument first, as in Normal(x - 1; 0, 1).",
                right.start,
            )
    if left.form == "bare call":
        _check_after_bare_call(source, left, right, spaced)
    elif left.form == "power":
        _check_after_power(source, left, right, spaced)


def _starts_afresh(piece: Piece) -> bool:
    """Whether the piece plainly starts a factor of its own."""
    return piece.first.form in ("call", "bare call", "law") or _is_exponential(piece)


def _check_after_bare_call(source: Source, left: Piece, right: Piece, spaced: bool) -> None:
    argument = left.parts[0]
    is_root = left.mark in ("sqrt", "cbrt")
    if _starts_afresh(right) or argument.last.form in ("bars", "call") or (is_root and spaced and argument.varies):
        return
    name, inner, b = source.excerpt(left.start, argument.start), _text(source, argument), _text(source, right)
    raise _two_ways(source, left.start, right.end, f"{name}({inner}*{b})", f"{name}({inner})*{b}")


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
    a, power, b = _text(source, base), _text(source, exponent), _text(source, right)
    raise _two_ways(source, left.start, right.end, f"{a}^({power}*{b})", f"{a}^({power})*{b}")


def split_divisor(source: Source, start: int, dividend: Piece, divisor: Piece) -> tuple[Node, list[Node]]:
    """What to divide by, and the factors that follow it. `dividend` is what stands just before the slash."""
    tight = not source.has_space(dividend.end, divisor.start)
    signs = 0
    unsigned = divisor
    while unsigned.form == "sign":
        signs, unsigned = signs + isinstance(unsigned.node, Negative), unsigned.parts[0]
    first, *rest = unsigned.parts if unsigned.form == "run" else (unsigned,)
    if tight:
        _check_before_slash(source, dividend.parts[-1] if dividend.form == "run" else dividend, first, divisor)
    if first.form == "law" and first.mark == "beta" and not any(isinstance(part, Law) for part in walk(dividend.node)):
        inside = source.excerpt(first.parts[0].start + 1, first.end - 1)
        message = f"Write B({inside}) to divide by the beta function, or Beta(x; {inside}) to divide by the density."
        raise source.error(message, first.start)
    if not rest:
        return divisor.node, []
    if signs or not _ends_divisor(source, first, rest[0], tight):
        a, b = source.excerpt(start, dividend.end), source.excerpt(divisor.start, first.end)
        c = source.excerpt(rest[0].start, divisor.end)
        raise _two_ways(source, start, divisor.end, f"{a}/({_text(source, divisor)})", f"({a}/{b})*{c}")
    return first.node, [piece.node for piece in rest]


def _ends_divisor(source: Source, divisor: Piece, following: Piece, tight: bool) -> bool:
    """3/8 x^2 and 1/sqrt(2pi)exp(-x^2/2) are clear; 1/2x, x/2 pi and 1/x(1+x) are not."""
    if is_condition(following.node):
        return True
    is_closed = divisor.form in ("group", "call") or (tight and source.has_space(divisor.end, following.start))
    stands_apart = not divisor.varies or _is_exponential(following) or isinstance(following.node, Law)
    return is_closed and following.varies and stands_apart


def _check_before_slash(source: Source, left: Piece, first: Piece, divisor: Piece) -> None:
    """e^-x/2, x^1/2 and sin x/2 are usually meant with the division inside."""
    if first.first.form not in ("number", "symbol") or first.varies:
        return
    b = _text(source, divisor)
    if left.form == "bare call" and left.parts[0].varies and left.last.form != "bars":
        name, inner = source.excerpt(left.start, left.parts[0].start), _text(source, left.parts[0])
        raise _two_ways(source, left.start, divisor.end, f"{name}({inner}/{b})", f"{name}({inner})/{b}")
    if left.form == "power" and left.parts[1].form != "group":
        base, exponent = left.parts
        is_decay = base.node == E and exponent.form == "sign" and exponent.varies
        if is_decay or exponent.node in (Number(1.0), Negative(Number(1.0))):
            a, power = _text(source, base), _text(source, exponent)
            raise _two_ways(source, left.start, divisor.end, f"{a}^({power}/{b})", f"{a}^({power})/{b}")
