"""Checks of numeric arguments, so that a bad one is named."""

import operator
from typing import SupportsIndex

from .errors import ParameterError

DEFAULT_EFFORT = 10
# As on the command line.
_LARGEST = {"security": 2**32 - 1, "mult_cost": 10**6, "effort": 10**6}


def count(name: str, value: SupportsIndex) -> int:
    """The value of the argument `name`, which must be a whole number in its range."""
    if not isinstance(value, SupportsIndex):
        raise TypeError(f"{name} must be an integer, and not {type(value).__name__}")
    number = operator.index(value)
    largest = _LARGEST.get(name, 2**64 - 1)
    if not 0 <= number <= largest:
        raise ParameterError(f"{number} is out of range", f"give a whole number from 0 to {largest}", name)
    return number


def optional_count(name: str, value: SupportsIndex | None) -> int | None:
    return None if value is None else count(name, value)
