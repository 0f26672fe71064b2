"""Finite fields."""

from typing import SupportsIndex, TypeAlias

from . import _native


class Field:
    """A finite field. An element of GF(p^e) is the integer whose base-p digits are its coefficients.

    Args:
        size: A prime or a power of one, or its name or formula: `65537`, `"2^8"`, `"goldilocks"`.
        modulus: For an extension, a polynomial such as `0x11d` or `"x^4-11"`, or `"plonky3"`.

    Attributes:
        order: The number of elements.
        characteristic: The prime p.
        degree: The exponent e.
        modulus: The coefficients of the monic modulus, lowest first. A prime field has x.
    """

    def __init__(self, size: SupportsIndex | str = 2, modulus: SupportsIndex | str | None = None) -> None:
        self._native = _native.Field(str(size), None if modulus is None else str(modulus))
        self.characteristic: int = self._native.characteristic()
        self.modulus: tuple[int, ...] = tuple(self._native.modulus())
        self.degree: int = len(self.modulus) - 1
        self.order: int = self.characteristic**self.degree

    def __str__(self) -> str:
        return self._native.name()

    def __repr__(self) -> str:
        return f"lincirc.Field({str(self._native)!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Field) and (self.order, self.modulus) == (other.order, other.modulus)

    def __hash__(self) -> int:
        return hash((self.order, self.modulus))

    def __reduce__(self) -> tuple[type["Field"], tuple[str]]:
        return Field, (str(self._native),)


FieldName: TypeAlias = Field | SupportsIndex | str


def as_field(name: FieldName, modulus: SupportsIndex | str | None = None) -> Field:
    if not isinstance(name, Field):
        return Field(name, modulus)
    return name if modulus is None else Field(name.order, modulus)


def wrap_field(native: _native.Field) -> Field:
    return Field(str(native))
