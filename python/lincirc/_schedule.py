"""Turns gates into steps on a framework's objects. What depends only on plain integers is worked out here."""

from collections import Counter
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple, TypeAlias

from ._field import Field


@dataclass(frozen=True, slots=True)
class Known:
    """A plain element."""

    element: int


# An `int` is the number of an object: the inputs come first, and then the result of each step.
Operand: TypeAlias = int | Known


class Operation(Enum):
    ADD = auto()
    SUBTRACT = auto()
    MULTIPLY = auto()
    NEGATE = auto()


class Step(NamedTuple):
    """Only the right operand may be plain. A negation has −1 there."""

    result: int
    operation: Operation
    left: int
    right: Operand

    @property
    def is_product(self) -> bool:
        return self.operation is Operation.MULTIPLY and isinstance(self.right, int)

    @property
    def objects(self) -> tuple[int, ...]:
        return (self.left, self.right) if isinstance(self.right, int) else (self.left,)


class Schedule:
    """The steps of one netlist, for one choice of which inputs are plain."""

    def __init__(self, field: Field, object_count: int) -> None:
        self._field = field._native
        self._minus_one = Known(field.characteristic - 1)
        self._steps: list[Step] = []
        # For each object, the most products on a path to it.
        self._depths = [0] * object_count

    def add_gates(self, wires: list[Operand], gates: list[tuple[str, int, int]]) -> None:
        """Appends an operand for each gate to those of the input wires."""
        for kind, first, second in gates:
            match kind:
                case "const":
                    wires.append(Known(first))
                case "scale":
                    wires.append(self._multiply(wires[second], Known(first)))
                case "neg":
                    wires.append(self._multiply(wires[first], self._minus_one))
                case "add":
                    wires.append(self._add(wires[first], wires[second]))
                case "sub":
                    wires.append(self._subtract(wires[first], wires[second]))
                case _:
                    wires.append(self._multiply(wires[first], wires[second]))

    def needed_for(self, outputs: list[Operand]) -> tuple[list[Step], Counter[int]]:
        """The steps that the outputs need, and how often each object is read."""
        reads = Counter(output for output in outputs if isinstance(output, int))
        needed = []
        for step in reversed(self._steps):
            if reads[step.result]:
                needed.append(step)
                reads.update(step.objects)
        return needed[::-1], reads

    def stage_of(self, step: Step) -> tuple[int, bool]:
        """In this order, the products of one depth come together, before the linear steps that follow them."""
        return self._depths[step.result], not step.is_product

    def _append(self, operation: Operation, left: int, right: Operand) -> int:
        step = Step(len(self._depths), operation, left, right)
        self._steps.append(step)
        self._depths.append(max(self._depths[number] for number in step.objects) + step.is_product)
        return step.result

    def _add(self, left: Operand, right: Operand) -> Operand:
        if isinstance(left, int):
            return left if right == Known(0) else self._append(Operation.ADD, left, right)
        if isinstance(right, int):
            return self._add(right, left)
        return Known(self._field.add(left.element, right.element))

    def _subtract(self, left: Operand, right: Operand) -> Operand:
        if isinstance(left, int) and isinstance(right, int):
            return Known(0) if left == right else self._append(Operation.SUBTRACT, left, right)
        return self._add(left, self._multiply(right, self._minus_one))

    def _multiply(self, left: Operand, right: Operand) -> Operand:
        if isinstance(left, Known):
            if isinstance(right, Known):
                return Known(self._field.mul(left.element, right.element))
            return self._multiply(right, left)
        if right == Known(0):
            return right
        if right == Known(1):
            return left
        return self._append(Operation.NEGATE if right == self._minus_one else Operation.MULTIPLY, left, right)
