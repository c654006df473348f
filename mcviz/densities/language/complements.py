"""1 - Phi(x) is worked out as Phi(-x), which keeps its digits however far out x is."""

from mcviz.densities.tree import Call, Negative, Node, Number, Sum, map_children


def with_complements(node: Node) -> Node:
    """The same function, with each 1 - F(u) that has an upper tail of its own replaced by that."""
    match node := map_children(node, with_complements):
        case Sum((Number(1), Negative(part))) | Sum((Negative(part), Number(1))) if tail := _upper_tail(part):
            return tail
        case Sum((part, Negative(Number(1)))) | Sum((Negative(Number(1)), part)) if tail := _upper_tail(part):
            return Negative(tail)
    return node


def _upper_tail(node: Node) -> Node | None:
    match node:
        case Call("Phi" | "expit" as name, (argument,)):
            return Call(name, (Negative(argument),))
        case Call("erf", arguments):
            return Call("erfc", arguments)
    return None
