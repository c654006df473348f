"""Floats and their digits."""

import math


def shortest(value: float) -> str:
    """The shortest digits that read back as exactly this float: 2, 0.1, 1e-7, -inf."""
    digits, _, exponent = repr(float(value) + 0.0).partition("e")
    digits = digits.removesuffix(".0")
    return f"{digits}e{int(exponent)}" if exponent else digits


class TypedFloat(float):
    """A float that keeps the digits it was read from, so that an integer past 2^53 can be recovered."""

    digits: str

    def __new__(cls, value: float, digits: str) -> "TypedFloat":
        number = super().__new__(cls, value)
        number.digits = digits
        return number


def read_digits(digits: str) -> TypedFloat:
    """Decimal or hexadecimal digits. Raises OverflowError if a float would round them to 0 or to infinity."""
    text = digits.replace("_", "").lower()
    value = float.fromhex(text) if text.startswith("0x") else float(text)
    if math.isinf(value) or (value == 0 and text.partition("e")[0].strip("0.x")):
        raise OverflowError
    return TypedFloat(value, text)
