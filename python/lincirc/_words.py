"""The packed form of values: over F_2 a bit for each element, and otherwise whole 64-bit limbs."""

from . import _native
from ._field import Field

LIMB_BYTES = 8


def limbs_per_element(field: Field) -> int:
    return -(-(field.order - 1).bit_length() // 64)


def from_number(number: int, width: int) -> memoryview:
    """The words of `width` bits."""
    return _as_words(number.to_bytes(-(-width // 64) * LIMB_BYTES, "little"))


def from_elements(elements: list[int], field: Field) -> memoryview:
    if field.order == 2:
        digits = "".join(map(str, reversed(elements)))
        return from_number(int(digits or "0", 2), len(elements))
    size = limbs_per_element(field) * LIMB_BYTES
    return _as_words(b"".join(element.to_bytes(size, "little") for element in elements))


def _as_words(data: bytes) -> memoryview:
    # An empty view cannot be cast, and a spare word is dropped.
    return memoryview(data or bytes(LIMB_BYTES)).cast("Q")


def to_number(value: _native.Value) -> int:
    return int.from_bytes(value.words(), "little")


def to_elements(value: _native.Value, field: Field) -> list[int]:
    words = value.words()
    if field.order == 2:
        return [words[index // 8] >> index % 8 & 1 for index in range(len(value))]
    size = limbs_per_element(field) * LIMB_BYTES
    return [int.from_bytes(words[start : start + size], "little") for start in range(0, len(words), size)]


def to_python(value: _native.Value, field: Field) -> int | list[int]:
    """An `int` over F_2, and otherwise a list of elements."""
    return to_number(value) if field.order == 2 else to_elements(value, field)
