"""Checks of arguments, so that a bad one is named."""

import operator
import os
import re
from os import PathLike
from typing import SupportsIndex

from .errors import MissingFileError, ParameterError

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


def readable_path(path: str | PathLike[str]) -> str | PathLike[str]:
    """Refuses a file's contents or a value in place of its name. The usual error might then show a key."""
    name = os.fsdecode(path)
    is_value = re.fullmatch(r"\[?(0[xb][0-9a-f]+|[0-9, ]+)\]?", name.strip(), re.IGNORECASE)
    if (is_value or "\n" in name) and not os.path.exists(name):
        raise MissingFileError("this is a value or a text, and no file has it as its name", "give the path of a file")
    return path
