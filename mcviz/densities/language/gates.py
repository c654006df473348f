"""The rule that a false condition makes its product 0, spelt out as a choice."""

from mcviz.densities.tree import Call, Negative, Node, Number, Piecewise, Product, Quotient, is_condition, map_children


def with_gates(node: Node) -> Node:
    """The same function with log(x)*(x>0) turned into `log(x) if x>0 else 0`, so that plain arithmetic will do."""
    if not isinstance(node, Product | Quotient):
        return map_children(node, with_gates)
    conditions: list[Node] = []
    rest = _without_conditions(node, conditions) or Number(1.0)
    if not conditions:
        return rest
    condition = conditions[0] if len(conditions) == 1 else Call("and", tuple(conditions))
    return Piecewise(((condition, rest),), Number(0.0))


def _without_conditions(node: Node, conditions: list[Node]) -> Node | None:
    """What is left of a product, if anything, once its conditions are moved to the list."""
    match node:
        case Product(factors):
            kept = [rest for factor in factors if (rest := _without_conditions(factor, conditions))]
            return Product(tuple(kept)) if len(kept) > 1 else next(iter(kept), None)
        case Quotient(numerator, denominator):
            return Quotient(_without_conditions(numerator, conditions) or Number(1.0), with_gates(denominator))
        case Negative(operand):
            return Negative(_without_conditions(operand, conditions) or Number(1.0))
    if is_condition(node):
        conditions.append(with_gates(node))
        return None
    return with_gates(node)
