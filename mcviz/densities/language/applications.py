"""A name applied to what follows it. Some names are both a function and a distribution."""

from dataclasses import dataclass, replace

from mcviz.densities.language.calls import apply_function, call_function, takes_one_value
from mcviz.densities.language.evaluation import constant_value
from mcviz.densities.language.law_calls import call_law
from mcviz.densities.language.names import Scope
from mcviz.densities.language.pieces import Piece
from mcviz.densities.language.source import Source
from mcviz.densities.language.vocabulary import FUNCTION_NAMES, LAW_NAMES, key_of
from mcviz.densities.tree import Comparison, Node, Power
from mcviz.errors import InputError


@dataclass(frozen=True)
class Head:
    """A name with its scripts, as in log_2 and sin^2."""

    typed: str
    start: int
    base: Piece | None
    power: Piece | None


def call(source: Source, scope: Scope, head: Head, group: Piece, doubts: list[InputError]) -> Piece:
    """Adds to `doubts` where a name was read as a distribution but would be a function in a longer formula."""
    if key := _law_key(source, scope, head, group, doubts):
        if script := head.base or head.power:
            raise source.error(f"Put the parameters of {head.typed} in brackets straight after it.", script.start)
        return call_law(
            source, scope, LAW_NAMES[key], Piece(group.meaning, head.start, group.start, mark=head.typed), group
        )
    name = _function_name(head)
    if head.base:
        group = replace(group, parts=(*group.parts, _base(source, head, head.base)))
    node = _raised(source, head, call_function(source, name, head.typed, group))
    return Piece(node, head.start, group.end, "call", mark=head.typed)


def bare_call(source: Source, head: Head, argument: Piece) -> Piece:
    """A function without brackets, as in sin x."""
    key = key_of(head.typed)
    if key not in FUNCTION_NAMES or head.typed == "Gamma" or not takes_one_value(_function_name(head)):
        raise source.error(f"{head.typed} needs brackets: {head.typed}(…).", head.start)
    name = _function_name(head)
    base = [_base(source, head, head.base).node] if head.base else []

    def at(value: Node) -> Node:
        return _raised(source, head, apply_function(name, [value, *base]))

    return Piece(at(argument.node), head.start, argument.end, "bare call", (argument,), at, name)


def within(source: Source, interval: Piece, point: Node) -> Node:
    if len(interval.parts) != 2 or interval.mark[0] == "{" or any(end.keyword for end in interval.parts):
        raise source.error("An interval is needed here, such as [0, 1] or (0, inf).", interval.start)
    low, high = interval.parts
    relations = ("<=" if interval.mark[0] == "[" else "<", "<=" if interval.mark[1] == "]" else "<")
    return Comparison((low.node, point, high.node), relations)  # type: ignore[arg-type]


def _function_name(head: Head) -> str:
    key = key_of(head.typed)
    if key == "phi":
        return "phi" if head.typed.islower() else "Phi"
    return "B" if key == "beta" else FUNCTION_NAMES[key]


def _base(source: Source, head: Head, base: Piece) -> Piece:
    if key_of(head.typed) != "log":
        raise source.error(f"{head.typed} takes no subscript. Remove it.", base.start)
    return base


def _raised(source: Source, head: Head, value: Node) -> Node:
    if head.power is None:
        return value
    if key_of(head.typed) == "exp":
        raise source.error("Write exp(x) or e^x, without both exp and ^.", head.start)
    if head.power.varies or not constant_value(head.power.node) > 0:
        name = head.typed
        inverse = (
            f"arc{name.lower()}(x) for the inverse function, or " if f"arc{name.lower()}" in FUNCTION_NAMES else ""
        )
        power = source.excerpt(head.power.start, head.power.end)
        raise source.error(f"This power is unclear. Write {inverse}{name}(x)^{power} for a power.", head.power.start)
    return Power(value, head.power.node)


def _law_key(source: Source, scope: Scope, head: Head, group: Piece, doubts: list[InputError]) -> str | None:
    """The key in `LAW_NAMES`, or None where the name stands for a function."""
    typed, key, entries = head.typed, key_of(head.typed), group.parts
    inside = source.excerpt(group.start + 1, group.end - 1)
    has_module = "." in typed and "stats" not in typed
    is_one_value = len(entries) == 1 and not entries[0].keyword
    could_be_either = is_one_value and bool(scope.variables) and not has_module and not entries[0].varies

    def either(law: str, function: str) -> InputError:
        message = f"{typed}({inside}) could be a distribution or a function. Write {law} or {function}."
        return source.error(message, head.start)

    if key == "exp":
        if could_be_either and typed != "exp" and constant_value(entries[0].node) > 0:
            doubts.append(either(f"Exponential({inside})", f"exp({inside})"))
            return "exponential"
        return "exponential" if any(entry.keyword for entry in entries) else None
    if key == "gamma":
        if could_be_either and typed in ("Gamma", "GAMMA"):
            raise either(f"Gamma({inside}, 1)", f"gamma({inside})")
        return None if is_one_value or has_module else key
    if key in ("beta", "binom") and (has_module or not scope.variables):
        return None
    if typed == "beta":
        doubts.append(either(f"Beta({inside})", f"B({inside})"))
    if typed == "binom":
        doubts.append(either(f"Binomial({inside})", f"choose({inside})"))
    if key in LAW_NAMES and "." in typed and "." not in key:
        raise source.error(
            f"{typed} is not available. Write {LAW_NAMES[key].family}(…) for the distribution.", head.start
        )
    return key if key in LAW_NAMES else None
