"""Gives each rule of `grammar.lark` its meaning."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, cast

from lark import Token, v_args
from lark.visitors import Transformer_NonRecursive

from mcviz.densities.language import applications, comparisons, operators, products
from mcviz.densities.language.calls import ONE, ZERO, choose_between
from mcviz.densities.language.cases import meaning_of
from mcviz.densities.language.digits import read_digits
from mcviz.densities.language.names import Scope
from mcviz.densities.language.pieces import Doubt, Form, Piece, condition_of
from mcviz.densities.language.source import MAX_NESTING, Source
from mcviz.densities.tree import (
    MAX_DEPTH,
    Call,
    Negative,
    Node,
    Number,
    Power,
    Quotient,
    Sum,
    Variable,
    depth,
    is_condition,
)
from mcviz.errors import InputError


def _span(item: Piece | Token) -> tuple[int, int]:
    return (item.start, item.end) if isinstance(item, Piece) else (item.start_pos or 0, item.end_pos or 0)


@v_args(inline=True)
class Builder(Transformer_NonRecursive[Token, Piece]):
    """With `keep_digits`, each typed number is a `TypedFloat`. The caller settles `doubts`."""

    def __init__(self, source: Source, scope: Scope, keep_digits: bool = False):
        super().__init__(visit_tokens=False)
        self.source, self.scope, self.keep_digits = source, scope, keep_digits
        self.doubts: list[Doubt] = []

    def _piece(
        self, node: Node, first: Piece | Token, last: Piece | Token, form: Form = "other", *parts: Piece
    ) -> Piece:
        return self._checked(Piece(node, _span(first)[0], _span(last)[1], form, parts))

    def _checked(self, piece: Piece) -> Piece:
        is_long = piece.end - piece.start > MAX_DEPTH // 3
        if is_long and not isinstance(piece.meaning, InputError) and depth(piece.meaning) > MAX_DEPTH:
            raise self.source.error(f"This is nested more than {MAX_NESTING} deep. Simplify it.", piece.start)
        return piece

    def start(self, entries: list[Piece]) -> Piece:
        return self._checked(
            Piece(meaning_of(self.source, entries), entries[0].start, entries[-1].end, parts=tuple(entries))
        )

    def entries(self, first: Piece, *rest: Any) -> list[Piece]:
        return [
            first,
            *(replace(entry, separator=str(mark)) for mark, entry in zip(rest[::2], rest[1::2], strict=True)),
        ]

    def keyword(self, name: Token, value: Piece) -> Piece:
        return replace(value, keyword=str(name), start=_span(name)[0])

    def group(self, opener: Token, entries: list[Piece] | None, closer: Token) -> Piece:
        start, end = _span(opener)[0], _span(closer)[1]
        empty = self.source.error("These brackets are empty. Put something in them, or remove them.", start)
        meaning = meaning_of(self.source, entries) if entries else empty
        if rounding := {"⌊": "floor", "⌈": "ceil"}.get(opener):
            whole = self._piece(Call(rounding, (Piece(meaning, start, end).node,)), opener, closer, "call")
            return replace(whole, form="group", parts=(whole,))
        return self._checked(Piece(meaning, start, end, "group", tuple(entries or ()), mark=opener + closer))

    def case(self, value: Piece, _: Token, condition: Piece) -> Piece:
        node = choose_between(condition_of(self.source, condition), value.node, ZERO)
        return self._piece(node, value, condition, "case", value, condition)

    def last_case(self, value: Piece, word: Token) -> Piece:
        return self._piece(value.node, value, word, "last case")

    def value_if(self, value: Piece, _if: Token, condition: Piece, _else: Token, other: Piece) -> Piece:
        return self._piece(choose_between(condition_of(self.source, condition), value.node, other.node), value, other)

    def if_then(self, word: Token, condition: Piece, _then: Token, value: Piece, _else: Token, other: Piece) -> Piece:
        return self._piece(choose_between(condition_of(self.source, condition), value.node, other.node), word, other)

    def _logic(self, name: str, items: Sequence[Any]) -> Piece:
        return self._piece(
            Call(name, tuple(condition_of(self.source, item) for item in items[::2])), items[0], items[-1]
        )

    def either(self, *items: Any) -> Piece:
        return self._logic("or", items)

    def both(self, *items: Any) -> Piece:
        return self._logic("and", items)

    def opposite(self, word: Token, operand: Piece) -> Piece:
        return self._piece(Call("not", (condition_of(self.source, operand),)), word, operand)

    def comparison(self, *items: Any) -> Piece:
        node = comparisons.chain(self.source, items[::2], [str(mark) for mark in items[1::2]])
        return self._piece(node, items[0], items[-1])

    def membership(self, value: Piece, _: Token, interval: Piece) -> Piece:
        return self._piece(comparisons.member(self.source, interval, value.node), value, interval)

    def sum(self, first: Piece, *rest: Any) -> Piece:
        others = (
            Negative(term.node) if mark == "-" else term.node for mark, term in zip(rest[::2], rest[1::2], strict=True)
        )
        return self._piece(Sum((first.node, *others)), first, rest[-1])

    def sign(self, mark: Token, operand: Piece) -> Piece:
        return self._piece(Negative(operand.node) if mark == "-" else operand.node, mark, operand, "sign", operand)

    def term(self, first: Piece, *rest: Any) -> Piece:
        def factors_of(piece: Piece) -> list[Node]:
            return [part.node for part in piece.parts] if piece.form == "run" else [piece.node]

        factors, previous = factors_of(first), first
        for mark, operand in zip(rest[::2], rest[1::2], strict=True):
            operators.check_reach(self.source, previous, mark, operand)
            if mark.type == "TIMES":
                factors += factors_of(operand)
            elif mark.type == "DIVIDE":
                divisor, following = operators.split_divisor(self.source, first.start, previous, operand)
                factors = [Quotient(products.multiply(factors), divisor), *following]
            else:
                factors = [Call("mod", (products.multiply(factors), operand.node))]
            previous = operand
        return self._piece(products.multiply(factors), first, previous)

    def run(self, *factors: Piece) -> Piece:
        return self._checked(products.side_by_side(self.source, factors))

    def power(self, base: Piece, _: Token, exponent: Piece) -> Piece:
        operators.check_exponent(self.source, base, exponent)
        return self._piece(Power(base.node, exponent.node), base, exponent, "power", base, exponent)

    def factorial(self, operand: Piece, mark: Token) -> Piece:
        return self._piece(Call("factorial", (operand.node,)), operand, mark)

    def absolute(self, opener: Token, operand: Piece, closer: Token) -> Piece:
        if is_condition(operand.node):
            raise self.source.error("These bars enclose a condition. To join conditions, write `or`.", _span(opener)[0])
        return self._piece(Call("abs", (operand.node,)), opener, closer, "bars")

    def head(
        self, name: Token, _under: Token | None, base: Piece | None, _power: Token | None, power: Piece | None
    ) -> applications.Head:
        return applications.Head(str(name), _span(name)[0], base, power)

    def call(self, head: applications.Head, group: Piece) -> Piece:
        return self._checked(applications.call(self.source, self.scope, head, group, self.doubts))

    def bare_call(self, head: applications.Head, argument: Piece) -> Piece:
        return self._checked(applications.bare_call(self.source, head, argument))

    def indicator_of(self, mark: Token, group: Piece) -> Piece:
        """1_{x>2}, or 1_[0,1] with an optional (x) after it."""
        start = _span(mark)[0]
        while len(group.parts) == 1 and group.parts[0].form == "group":
            group = replace(group.parts[0], end=group.end)
        if len(group.parts) != 2:
            condition = condition_of(self.source, group)
            return Piece(condition, start, group.end, "law", at=lambda _: condition)
        if not self.scope.variables:
            raise self.source.error("A number is needed here, not the indicator of an interval.", start)
        node = comparisons.within(self.source, group, Variable(self.scope.variables[0]))
        return Piece(node, start, group.end, "law", at=lambda point: comparisons.within(self.source, group, point))

    def stack(self, name: Token, top: Piece, bottom: Piece) -> Piece:
        r"""LaTeX's \frac{a}{b}, \binom{n}{k} and \sqrt[n]{x}."""
        node: Node
        match name.lower():
            case "frac":
                node = Quotient(top.node, bottom.node)
            case "binom":
                node = Call("choose", (top.node, bottom.node))
            case _:
                is_cube = top.node == Number(3.0)
                node = Call("cbrt", (bottom.node,)) if is_cube else Power(bottom.node, Quotient(ONE, top.node))
        return self._piece(node, name, bottom)

    def number(self, digits: Token) -> Piece:
        try:
            value = read_digits(digits)
        except OverflowError:
            message = "This number is beyond the range of the computer's, 1e-308 to 1e308. Write it as a power of 10."
            raise self.source.error(message, _span(digits)[0]) from None
        return self._piece(Number(value if self.keep_digits else float(value)), digits, digits, "number")

    def symbol(self, word: Token) -> Piece:
        return self._piece(cast(Node, self.scope.symbol(str(word))), word, word, "symbol")
