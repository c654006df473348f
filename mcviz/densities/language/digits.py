"""Writing a float as text."""


def shortest(value: float) -> str:
    """The shortest digits that read back as exactly this float: 2, 0.1, 1e-7, -inf."""
    digits, _, exponent = repr(float(value) + 0.0).partition("e")
    digits = digits.removesuffix(".0")
    return f"{digits}e{int(exponent)}" if exponent else digits
