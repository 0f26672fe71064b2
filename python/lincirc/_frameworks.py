"""What `apply` must know of the objects that it runs on."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import Any, TypeAlias

from ._field import Field
from .errors import MismatchError, ParameterError

Multiply: TypeAlias = Callable[[list[Any], list[Any]], Sequence[Any]]
Constant: TypeAlias = Callable[[int], Any]


@dataclass(frozen=True)
class Framework:
    # Many products at once, where that is cheaper than one by one.
    multiply: Multiply | None
    # From an element to an operand.
    constant: Constant
    # From an element to an output that does not depend on any object.
    output: Constant


def framework_of(objects: list[Any], field: Field, multiply: Multiply | None, constant: Constant | None) -> Framework:
    """The caller's hooks, and for the rest what suits the first object."""
    sample = objects[0] if objects else None
    # MPyC reads the command line as it is imported, so it is only looked up.
    sectypes = sys.modules.get("mpyc.sectypes")
    _check_arithmetic(objects, field, sectypes)
    if sectypes and isinstance(sample, sectypes.SecureFiniteField):
        return Framework(multiply or sys.modules["mpyc.runtime"].mpc.schur_prod, constant or int, type(sample))
    constant = constant or _integers_for(sample, field)
    return Framework(multiply, constant, constant)


def _check_arithmetic(objects: list[Any], field: Field, sectypes: ModuleType | None) -> None:
    """Refuses the objects that are known not to compute in the field."""
    for kind in {type(item) for item in objects}:
        if sectypes and issubclass(kind, sectypes.SecureFiniteField):
            _check_mpyc_field(kind, field)
        elif sectypes and issubclass(kind, sectypes.SecureNumber):
            raise MismatchError(f"{kind.__name__} does not compute in {field}", "use the values of mpc.SecFld")
    if any(map(_is_plain_numbers, objects)):
        raise MismatchError(f"plain arrays and floats do not compute in {field}", "give a batch to `eval`")


def _is_plain_numbers(item: Any) -> bool:
    """A subclass of NumPy's array may have a field's arithmetic, and so may the objects in an array."""
    numpy = sys.modules.get("numpy")
    return isinstance(item, float) or (numpy is not None and type(item) is numpy.ndarray and item.dtype.kind != "O")


def _check_mpyc_field(secure_type: Any, field: Field) -> None:
    # MPyC shares a field that is too small for its parties in an extension.
    theirs = secure_type.subfield or secure_type.field
    if field.degree == 1:
        fits = theirs.characteristic == field.characteristic
    else:
        fits = theirs.order == field.order and tuple(map(int, theirs.modulus)) == field.modulus
    if not fits:
        cause = f"the secret values are over {theirs.__name__}, which is not the netlist's {field!r}"
        raise MismatchError(cause, "give both the same field and modulus")


def _integers_for(sample: Any, field: Field) -> Constant:
    """Plain integers, unless the objects show that they would misread one outside the prime field."""
    if field.degree == 1 or sample is None or _reads_digits(sample, field):
        return int

    def within_prime_field(element: int) -> int:
        if element >= field.characteristic:
            cause = f"{type(sample).__name__} does not take an integer as an element of {field}"
            raise ParameterError(cause, "pass constant=, a function from that integer to the element")
        return element

    return within_prime_field


def _reads_digits(sample: Any, field: Field) -> bool:
    """The integer p stands for the generator. Sage, for one, takes it for zero."""
    try:
        is_unchanged = sample + field.characteristic == sample
    except TypeError:
        return False
    return not (is_unchanged.all() if hasattr(is_unchanged, "all") else is_unchanged is True)
