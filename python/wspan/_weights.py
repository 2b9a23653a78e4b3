"""Python's values as the weights that a query's text would have."""

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

Weight: TypeAlias = bool | int | float | Fraction | Decimal | str


def typed(weight: Weight) -> str:
    """The weight as the engine reads it. A float stands for the decimal that it prints as."""
    value: object = weight
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, numbers.Rational):
        # Unlike an int, a Decimal prints any number of digits.
        numerator, denominator = Decimal(int(value.numerator)), Decimal(int(value.denominator))
        return str(numerator) if denominator == 1 else f"{numerator}/{denominator}"
    if isinstance(value, numbers.Real | Decimal):
        if value in (math.inf, -math.inf):
            return str(float(value))
        return str(value).removesuffix(".0")
    raise TypeError(f"a weight is a number or a str, not {type(weight).__name__}")
