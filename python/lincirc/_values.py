"""From Python's integers, bytes and lists to the values of ports. No message here quotes a value."""

import operator
import sys
import warnings
from collections.abc import Iterable, Mapping
from numbers import Integral
from types import FrameType
from typing import Any, SupportsIndex, TypeAlias, TypeVar

from . import _native, _words
from ._field import Field
from ._key import Key
from .errors import InvalidValueError, ParameterError, ValueWarning, WidthError

Value: TypeAlias = SupportsIndex | bytes | bytearray | memoryview | Iterable[SupportsIndex] | Key
Given = TypeVar("Given")


def place(port: _native.Port) -> str:
    return f"port `{port.name}`"


def find_port(ports: Mapping[str, _native.Port], name: str) -> _native.Port:
    if name not in ports:
        raise ParameterError(f"there is no port `{name}`", f"choose one of {', '.join(ports) or 'none'}")
    return ports[name]


def merged(
    ports: Mapping[str, _native.Port], mapping: Mapping[str, Given] | None, keywords: Mapping[str, Given]
) -> dict[str, Given]:
    """The values of a call, which may come in a mapping and as keywords."""
    if mapping is not None and not isinstance(mapping, Mapping):
        raise TypeError(f"values go by the names of their ports, which are {', '.join(ports) or 'none'}")
    given = dict(mapping or {})
    for name in given.keys() & keywords.keys():
        raise ParameterError(f"the port `{name}` is given twice", "keep one value")
    given.update(keywords)
    for name in given:
        find_port(ports, name)
    return given


def in_port_order(ports: Mapping[str, _native.Port], given: Mapping[str, Any]) -> list[tuple[_native.Port, Any]]:
    """Each port with its value. One of width 0 needs none."""
    for name, port in ports.items():
        if name not in given and port.width > 0:
            raise ParameterError(f"the port `{name}`, of width {port.width}, has no value", f"pass {name}=…")
    return [(port, given.get(name, [])) for name, port in ports.items()]


def check_width(port: _native.Port, width: int) -> None:
    if width != port.width:
        cause = f"the value has width {width}, and the port has width {port.width}"
        raise WidthError(cause, "give one element for each wire of the port", place(port))


def outside(port: _native.Port, field: Field) -> InvalidValueError:
    return InvalidValueError(f"an element is outside {field}", f"elements run from 0 to {field.order - 1}", place(port))


def has_rows(value: object) -> bool:
    """Whether this is an array with a value in each row."""
    return hasattr(value, "__array__") and getattr(value, "ndim", 0) >= 2


def is_whole_value(value: object, field: Field) -> bool:
    """Whether this is a plain value that is not given element by element."""
    is_number = field.order == 2 and isinstance(value, Integral)
    return is_number or isinstance(value, Key | bytes | bytearray | memoryview)


def doubted(port: _native.Port, value: _native.Value) -> _native.Value:
    """The value, after any warning that it calls for."""
    if doubt := port.doubt(value):
        warnings.warn(doubt, ValueWarning, stacklevel=_callers_level())
    return value


def _callers_level() -> int:
    """How far above the function that asks the first frame outside this package is."""
    level = 1
    frame: FrameType | None = sys._getframe(1)
    while frame and frame.f_globals.get("__package__") == __package__:
        level += 1
        frame = frame.f_back
    return level


def take(port: _native.Port, field: Field, value: Any) -> _native.Value:
    return doubted(port, _take(port, field, value))


def _take(port: _native.Port, field: Field, value: Any) -> _native.Value:
    if isinstance(value, Key):
        return port.take_key(value._native)
    if isinstance(value, bytes | bytearray | memoryview):
        return port.take_bytes(bytes(value))
    if isinstance(value, Integral):
        return _take_number(port, field, int(value))
    if isinstance(value, str | Mapping | set | frozenset) or not isinstance(value, Iterable):
        raise TypeError(f"{place(port)} takes an int, bytes, a list or a key, and not {type(value).__name__}")
    return _take_elements(port, field, _integers(port, value))


def _integers(port: _native.Port, value: Any) -> list[int]:
    # NumPy's own truth values are no integers.
    elements = value.tolist() if hasattr(value, "tolist") else list(value)
    try:
        return [operator.index(element) for element in elements]
    except TypeError:
        raise TypeError(f"the elements of {place(port)} must be integers; a batch is a NumPy array") from None


def _take_number(port: _native.Port, field: Field, number: int) -> _native.Value:
    if field.order != 2:
        return _take_elements(port, field, [number])
    if number < 0:
        raise InvalidValueError("the number is negative", "give its bits as a number from 0 on", place(port))
    if number.bit_length() > port.width:
        cause = f"the number has {number.bit_length()} bits, and the port has width {port.width}"
        raise WidthError(cause, "check that it is meant for this port", place(port))
    return port.take_words(_words.from_number(number, port.width), port.width)


def _take_elements(port: _native.Port, field: Field, elements: list[int]) -> _native.Value:
    check_width(port, len(elements))
    if not all(0 <= element < field.order for element in elements):
        raise outside(port, field)
    return port.take_words(_words.from_elements(elements, field), port.width)
