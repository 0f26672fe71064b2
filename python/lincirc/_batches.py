"""Batches as NumPy arrays, with one evaluation in each row."""

from collections.abc import Callable
from enum import Enum, auto
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native, _values, _words
from ._field import Field
from .errors import InvalidValueError, MismatchError, WidthError

_LIMB = np.dtype("<u8")
# Up to here, an array's elements are smaller than a limb.
_MAX_NARROW_ORDER = 2**32


class Layout(Enum):
    """How a row holds its elements."""

    ELEMENTS = auto()
    # Over F_2, eight to a byte.
    PACKED = auto()
    # In a field above 2^64, along a third axis.
    LIMBS = auto()


def evaluate(netlist: _native.Netlist, field: Field, inputs: list[tuple[_native.Port, Any]]) -> list[NDArray[Any]]:
    """The outputs, for inputs of which at least one is an array with rows."""
    columns = [(port, np.asarray(value)) for port, value in inputs if _values.has_rows(value)]
    counts = sorted({len(array) for _, array in columns})
    if len(counts) > 1:
        raise MismatchError(f"the arrays have {counts[0]} and {counts[-1]} rows", "give each the same number")
    layouts = {port.name: _layout_of(port, field, array) for port, array in columns}
    taken = {port.name: _values.doubted(port, _take(port, field, array, layouts[port.name])) for port, array in columns}
    values = [taken[port.name] if port.name in taken else _values.take(port, field, value) for port, value in inputs]

    outputs = netlist.evaluate_batch(counts[0], values)
    layout = next((layout for layout in layouts.values() if layout is not Layout.ELEMENTS), Layout.ELEMENTS)
    ports = netlist.outputs()
    return [give(value, field, (counts[0], port.width), layout) for port, value in zip(ports, outputs, strict=True)]


def map_rows(
    port: _native.Port, output: _native.Port, field: Field, rows: Any, run: Callable[[_native.Value], _native.Value]
) -> NDArray[Any]:
    """What `run` makes of one row or of an array of rows, in their layout."""
    # NumPy would make floats of a list that mixes small integers with those from 2^63 on.
    array = np.asarray(rows, dtype=object if isinstance(rows, list | tuple) else None)
    if array.ndim == 1:
        row: NDArray[Any] = map_rows(port, output, field, array[np.newaxis], run)[0]
        return row
    layout = _layout_of(port, field, array)
    return give(run(_take(port, field, array, layout)), field, (len(array), output.width), layout)


def _layout_of(port: _native.Port, field: Field, array: NDArray[Any]) -> Layout:
    shapes: dict[tuple[int, ...], Layout] = {(port.width,): Layout.ELEMENTS}
    if field.order == 2:
        shapes.setdefault((-(-port.width // 8),), Layout.PACKED)
    elif field.order > 2**64:
        shapes[port.width, _words.limbs_per_element(field)] = Layout.LIMBS
    if array.shape[1:] not in shapes:
        wanted = " or ".join(f"{shape} for {layout.name.lower()}" for shape, layout in shapes.items())
        raise WidthError(f"a row has the shape {array.shape[1:]}", f"give {wanted}", _values.place(port))
    return shapes[array.shape[1:]]


def _check_below(port: _native.Port, field: Field, array: NDArray[Any], bound: int) -> None:
    """A cast would cut off what is out of range, and say nothing."""
    if array.dtype.kind == "O":
        is_integers = all(isinstance(element, int | np.integer) for element in array.flat)
    else:
        is_integers = array.dtype.kind in "bui"
    if not is_integers:
        raise TypeError(f"{_values.place(port)} takes an array of integers, and not of {array.dtype}")
    if array.size == 0 or (array.dtype.kind == "u" and 256**array.itemsize <= bound):
        return
    if int(array.max()) >= bound or (array.dtype.kind in "iO" and int(array.min()) < 0):
        if bound == field.order:
            raise _values.outside(port, field)
        remedy = f"in this layout they run from 0 to {bound - 1}"
        raise InvalidValueError("a number is out of range", remedy, _values.place(port))


def _smallest_type(field: Field) -> np.dtype[Any]:
    return np.min_scalar_type(field.order - 1)


def _take(port: _native.Port, field: Field, array: NDArray[Any], layout: Layout) -> _native.Value:
    bound = {Layout.ELEMENTS: field.order, Layout.PACKED: 256, Layout.LIMBS: 2**64}[layout]
    _check_below(port, field, array, bound)
    if 2 < field.order <= _MAX_NARROW_ORDER:
        return port.take_narrow(np.require(array, _smallest_type(field), requirements=["C", "A"]).reshape(-1))
    words: object
    if field.order == 2:
        words = _bit_words(port, array.astype(np.uint8, copy=False), layout)
    elif layout is Layout.ELEMENTS and field.order > 2**64:
        words = _words.from_elements([int(element) for element in array.flat], field)
    else:
        words = as_words(array.astype(_LIMB, copy=False))
    return port.take_words(words, len(array) * port.width)


def _bit_words(port: _native.Port, array: NDArray[np.uint8], layout: Layout) -> NDArray[np.uint64]:
    if layout is Layout.PACKED and port.width % 8 == 0:
        return as_words(array)
    if layout is Layout.PACKED:
        array = np.unpackbits(array, axis=1, bitorder="little")
        if array[:, port.width :].any():
            cause = f"a bit past the port's {port.width} is set"
            raise WidthError(cause, "leave the high bits of the last byte zero", _values.place(port))
    return as_words(np.packbits(array[:, : port.width], bitorder="little"))


def as_words(array: NDArray[Any]) -> NDArray[np.uint64]:
    """The array's bytes in order, with zeros up to a whole word. It is copied only if it must be."""
    data = np.ascontiguousarray(array).reshape(-1).view(np.uint8)
    if spare := -len(data) % _words.LIMB_BYTES:
        data = np.concatenate([data, np.zeros(spare, np.uint8)])
    return np.require(data.view(np.uint64), requirements="A")


def words_of(value: _native.Value) -> NDArray[Any]:
    words = np.empty(value.word_count(), np.uint64)
    value.copy_words(words)
    return words.astype(_LIMB, copy=False)


def give(value: _native.Value, field: Field, shape: tuple[int, int], layout: Layout) -> NDArray[Any]:
    if field.order == 2:
        return _give_bits(words_of(value).view(np.uint8), shape, layout)
    if layout is Layout.LIMBS:
        return words_of(value).reshape(*shape, _words.limbs_per_element(field))
    if field.order > 2**64:
        return np.array(_words.to_elements(value, field), dtype=object).reshape(shape)
    if field.order > _MAX_NARROW_ORDER:
        return words_of(value).reshape(shape)
    elements = np.empty(len(value), _smallest_type(field))
    value.copy_narrow(elements)
    return elements.reshape(shape)


def _give_bits(data: NDArray[np.uint8], shape: tuple[int, int], layout: Layout) -> NDArray[np.uint8]:
    rows, width = shape
    if layout is Layout.PACKED and width % 8 == 0:
        return data[: rows * width // 8].reshape(rows, width // 8)
    bits = np.unpackbits(data, count=rows * width, bitorder="little").reshape(shape)
    return np.packbits(bits, axis=1, bitorder="little") if layout is Layout.PACKED else bits
