"""What `apply` must know of the objects that it runs on."""

import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral, Number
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
    # The type tells the arithmetic, except of an array.
    for item in {id(item) if _is_array(item) else type(item): item for item in objects}.values():
        _check_arithmetic(item, field)
    if _is_a(sample, "mpyc.sectypes", "SecureFiniteField"):
        return Framework(multiply or sys.modules["mpyc.runtime"].mpc.schur_prod, constant or int, type(sample))
    # To galois, a product with an integer is a repeated sum.
    if _is_a(sample, "galois", "FieldArray"):
        constant = constant or type(sample)
    constant = constant or _integers_for(sample, field)
    return Framework(multiply, constant, constant)


def is_plain_integer(item: Any) -> bool:
    return isinstance(item, Integral) or _is_a(item, "numpy", "bool_")


def _is_a(item: Any, module: str, name: str) -> bool:
    """The module is only looked up: MPyC reads the command line as it is imported, and the others are slow to load."""
    return isinstance(item, getattr(sys.modules.get(module), name, ()))


def _check_arithmetic(item: Any, field: Field) -> None:
    """Refuses an object that is known not to compute in the field."""
    if _is_a(item, "mpyc.sectypes", "SecureObject"):
        secure_type = item.sectype if _is_a(item, "mpyc.sectypes", "SecureArray") else type(item)
        if not issubclass(secure_type, sys.modules["mpyc.sectypes"].SecureFiniteField):
            raise MismatchError(f"{secure_type.__name__} does not compute in {field}", "use the values of mpc.SecFld")
        # MPyC shares a field that is too small for its parties in an extension.
        _check_mpyc_field(secure_type.subfield or secure_type.field, field)
    elif _is_a(item, "mpyc.finfields", "FiniteFieldArray"):
        _check_mpyc_field(item.field, field)
    elif _is_a(item, "mpyc.finfields", "FiniteFieldElement"):
        _check_mpyc_field(type(item), field)
    elif _is_a(item, "galois", "FieldArray"):
        theirs = type(item)
        _check_field(theirs.name, theirs.characteristic, theirs.irreducible_poly.coeffs[::-1], field)
    elif _is_plain_numbers(item, field):
        raise MismatchError(f"plain arrays and floats do not compute in {field}", "give a batch to `eval`")
    elif _is_array(item) and item.dtype.kind == "O":
        for element in item.__array__().flat:
            _check_arithmetic(element, field)


def _is_array(item: Any) -> bool:
    """Another library's subclass of NumPy's array may have a field's arithmetic."""
    return type(item).__module__.partition(".")[0] in {"numpy", "pandas"} and hasattr(item, "dtype")


def _is_plain_numbers(item: Any, field: Field) -> bool:
    if _is_array(item):
        return bool(item.dtype.kind != "O")
    # Python's own integers, inside an array, stay right modulo a prime.
    if isinstance(item, Integral):
        return field.degree > 1
    is_inexact = isinstance(item, Number) and type(item).__module__ in {"builtins", "decimal", "fractions"}
    return is_inexact or _is_a(item, "pandas", "DataFrame")


def _check_mpyc_field(theirs: Any, field: Field) -> None:
    _check_field(theirs.__name__, theirs.characteristic, theirs.modulus if theirs.ext_deg > 1 else (), field)


def _check_field(name: str, characteristic: int, modulus: Iterable[Any], field: Field) -> None:
    """A circuit over a prime field is right in any extension. `modulus` has its lowest coefficient first."""
    coefficients = tuple(map(int, modulus))
    if characteristic != field.characteristic or (field.degree > 1 and coefficients != field.modulus):
        cause = f"the values are over {name}, and its field or modulus is not that of the netlist's {field!r}"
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
