"""How far a /, a * or a ^ reaches. As in `products`, text that people would read differently is refused."""

import re

from mcviz.densities.language.pieces import Piece
from mcviz.densities.language.products import is_exponential, text_of
from mcviz.densities.language.source import Source
from mcviz.densities.language.vocabulary import E
from mcviz.densities.tree import Law, Negative, Node, Number, is_condition, walk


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
    if first.form == "number" and first.node == Number(1.0) and source.follows(first.end, "+", "-"):
        a = source.excerpt(start, dividend.end)
        raise source.error(f"This divides by 1 alone. Put the whole divisor in brackets: {a}/(1 + …).", first.start)
    if not rest:
        return divisor.node, []
    if signs or not _ends_divisor(source, first, rest[0], tight):
        a, b = source.excerpt(start, dividend.end), source.excerpt(divisor.start, first.end)
        c = source.excerpt(rest[0].start, divisor.end)
        raise source.two_ways(start, divisor.end, f"{a}/({text_of(source, divisor)})", f"({a}/{b})*{c}")
    return first.node, [piece.node for piece in rest]


def _ends_divisor(source: Source, divisor: Piece, following: Piece, tight: bool) -> bool:
    """3/8 x^2 and 1/sqrt(2pi)exp(-x^2/2) are clear; 1/2x, x/2 pi and 1/x(1+x) are not."""
    if is_condition(following.node):
        return True
    spaced = source.has_space(divisor.end, following.start)
    if following.form == "group" and not (spaced and divisor.form in ("number", "group")):  # 1/pi (1+x^2)
        return False
    is_closed = divisor.form in ("group", "call") or (tight and spaced)
    stands_apart = not divisor.varies or is_exponential(following) or isinstance(following.node, Law)
    return is_closed and following.varies and stands_apart


def _check_before_slash(source: Source, left: Piece, first: Piece, divisor: Piece) -> None:
    """e^-x/2, x^1/2, x^-3/2 and sin x/2 are usually meant with the division inside."""
    if first.first.form not in ("number", "symbol") or first.varies:
        return
    b = text_of(source, divisor)
    if left.form == "bare call" and left.parts[0].varies and left.last.form != "bars":
        name, inner = source.excerpt(left.start, left.parts[0].start), text_of(source, left.parts[0])
        raise source.two_ways(left.start, divisor.end, f"{name}({inner}/{b})", f"{name}({inner})/{b}")
    if left.form == "power" and left.parts[1].form != "group":
        base, exponent = left.parts
        is_decay = exponent.form == "sign" and (exponent.varies if base.node == E else base.varies)
        if is_decay or exponent.node in (Number(1.0), Negative(Number(1.0))):
            a, power = text_of(source, base), text_of(source, exponent)
            raise source.two_ways(left.start, divisor.end, f"{a}^({power}/{b})", f"{a}^({power})/{b}")


def check_exponent(source: Source, base: Piece, exponent: Piece) -> None:
    """x^a-1, with no spaces, is how x^(a-1) gets typed."""
    last = exponent.last
    is_parameter = last.form == "symbol" and not last.varies
    if is_parameter and re.match(r"-1(?![0-9.])", source.text[last.end :]) and base.varies:
        a, b = text_of(source, base), text_of(source, exponent)
        raise source.two_ways(base.start, last.end + 2, f"{a}^({b}-1)", f"{a}^{b} - 1")


def check_reach(source: Source, before: Piece, mark: str, after: Piece) -> None:
    """cos 2*x, log 1/x and e^-2*x are usually meant with x inside, unlike √2*x and e^-3*3^x."""
    left, right = before.parts[-1] if before.form == "run" else before, after.parts[0] if after.form == "run" else after
    if left.form not in ("bare call", "power") or source.has_space(left.end, after.start) or left.varies:
        return
    b = text_of(source, after)
    if left.form == "bare call" and left.mark not in ("sqrt", "cbrt") and right.form not in ("call", "bare call"):
        name, inner = source.excerpt(left.start, left.parts[0].start), text_of(source, left.parts[0])
        raise source.two_ways(left.start, after.end, f"{name}({inner}{mark}{b})", f"{name}({inner}){mark}{b}")
    if left.form == "power" and left.parts[0].node == E and left.parts[1].form == "sign" and mark == "*":
        is_exponent = right.form == "power" and right.parts[1].varies
        if after.varies and not is_exponent:
            power = text_of(source, left.parts[1])
            raise source.two_ways(left.start, after.end, f"e^({power}*{b})", f"e^({power})*{b}")
