"""Runs a netlist's gates on any objects that have +, − and ×."""

import contextlib
import itertools
import operator
from collections import Counter
from collections.abc import Iterable, Sized
from typing import Any

from . import _native, _values, _words
from ._field import Field
from ._frameworks import Constant, Framework, Multiply, framework_of, is_plain_integer
from ._schedule import Known, Operand, Operation, Schedule, Step

_OPERATORS = {
    Operation.ADD: operator.add,
    Operation.SUBTRACT: operator.sub,
    Operation.MULTIPLY: operator.mul,
    Operation.NEGATE: operator.mul,
}


def apply(
    netlist: _native.Netlist,
    field: Field,
    inputs: list[tuple[_native.Port, Any]],
    multiply: Multiply | None,
    constant: Constant | None,
) -> dict[str, list[Any]]:
    objects: list[Any] = []
    wires: list[Operand] = []
    for port, value in inputs:
        for item in _items(port, field, value):
            if is_plain_integer(item):
                wires.append(_known(port, field, int(item)))
            else:
                wires.append(len(objects))
                objects.append(item)
    framework = framework_of(objects, field, multiply, constant)

    schedule = Schedule(field, len(objects))
    schedule.add_gates(wires, netlist.gates())
    outputs = [wires[wire] for wire in netlist.output_wires()]
    steps, reads = schedule.needed_for(outputs)
    machine = _Machine(objects, reads, framework)
    if framework.multiply is None:
        # The netlist's own order keeps fewer objects alive.
        machine.run_each(steps)
    else:
        for (_, is_linear), stage in itertools.groupby(sorted(steps, key=schedule.stage_of), schedule.stage_of):
            if is_linear:
                machine.run_each(stage)
            else:
                machine.run_products(list(stage), framework.multiply)

    results = map(machine.output, outputs)
    return {port.name: list(itertools.islice(results, port.width)) for port in netlist.outputs()}


def _items(port: _native.Port, field: Field, value: Any) -> list[Any]:
    """One object or plain integer for each wire."""
    if _values.is_whole_value(value, field):
        return _words.to_elements(_values.take(port, field, value), field)
    if isinstance(value, str):
        raise TypeError(f"{_values.place(port)} takes a list of objects, and not str")
    # An element of an extension may be a sequence of its coefficients.
    is_alone = not isinstance(value, Iterable) or (port.width == 1 and not _is_list(value))
    items = [value] if is_alone else list(value)
    _values.check_width(port, len(items))
    if all(map(is_plain_integer, items)):
        return _words.to_elements(_values.take(port, field, [int(item) for item in items]), field)
    return items


def _is_list(value: Any) -> bool:
    if hasattr(value, "ndim"):
        return bool(value.ndim > 0 and len(value) == 1)
    return isinstance(value, list | tuple) or (isinstance(value, Sized) and len(value) == 1)


def _known(port: _native.Port, field: Field, element: int) -> Known:
    if not 0 <= element < field.order:
        raise _values.outside(port, field)
    return Known(element)


class _Machine:
    """Holds each object until its last use, since a ciphertext may take megabytes."""

    def __init__(self, inputs: list[Any], reads: Counter[int], framework: Framework) -> None:
        self._objects = dict(enumerate(inputs))
        self._reads = reads
        self._framework = framework

    def run_each(self, steps: Iterable[Step]) -> None:
        for result, operation, left, right in steps:
            operand = self._read(left)
            if operation is Operation.NEGATE:
                # TenSEAL's negation exists, and raises.
                with contextlib.suppress(AttributeError, NotImplementedError, TypeError):
                    self._objects[result] = -operand
                    continue
            self._objects[result] = _OPERATORS[operation](operand, self._read(right))

    def run_products(self, steps: list[Step], multiply: Multiply) -> None:
        products = multiply([self._read(step.left) for step in steps], [self._read(step.right) for step in steps])
        self._objects.update(zip((step.result for step in steps), products, strict=True))

    def output(self, operand: Operand) -> Any:
        return self._framework.output(operand.element) if isinstance(operand, Known) else self._read(operand)

    def _read(self, operand: Operand) -> Any:
        if isinstance(operand, Known):
            return self._framework.constant(operand.element)
        self._reads[operand] -= 1
        return self._objects[operand] if self._reads[operand] else self._objects.pop(operand)
