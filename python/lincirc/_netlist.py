"""Netlists."""

import json
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import Any, Literal, TypedDict, Unpack

from . import _apply, _late, _native, _values, _words
from ._certificate import Certificate
from ._field import Field, FieldName, as_field, wrap_field
from ._frameworks import Constant, Multiply
from ._key import Key
from ._parameters import DEFAULT_EFFORT, count, optional_count, readable_path
from ._report import Reported
from ._values import Value
from ._views import Explanation
from .errors import ParameterError


class ExportOptions(TypedDict, total=False):
    """The command's options for particular frameworks."""

    motion: bool
    swanky: bool
    public: Sequence[str]
    tensors: bool
    info_lists: bool
    template: str
    max_terms: int


@dataclass(frozen=True)
class _Export:
    format: str | None
    motion: bool = False
    swanky: bool = False
    public: Sequence[str] = ()
    tensors: bool = False
    info_lists: bool = False
    template: str | None = None
    max_terms: int | None = None


class Netlist(Reported):
    """A circuit over a finite field. It never changes: each pass returns a new one.

    Values are given by port name, as keywords or in a mapping. A value is a list of elements, raw little-endian
    `bytes` of just the port's size, or a `Key`. Over F_2 it may be an `int`, whose bit i is wire i.

    Attributes:
        field: The field of its wires.
        inputs: The width of each input port, in order.
        outputs: The width of each output port, in order.
    """

    def __init__(self, native: _native.Netlist) -> None:
        self._native = native
        self._inputs = {port.name: port for port in native.inputs()}
        self._outputs = {port.name: port for port in native.outputs()}
        self.field: Field = wrap_field(native.field())
        self.inputs: dict[str, int] = {name: port.width for name, port in self._inputs.items()}
        self.outputs: dict[str, int] = {name: port.width for name, port in self._outputs.items()}

    @property
    def stats(self) -> dict[str, Any]:
        """Its claim, bound, size and depth, as `lincirc stats --json` has them: `gates`, `mults`, `depth` and more."""
        return self._figures()

    def save(
        self,
        path: str | PathLike[str],
        format: str | None = None,
        *,
        force: bool = False,
        **options: Unpack[ExportOptions],
    ) -> None:
        """Writes it atomically, with a sidecar if the format has one. By default the extension names the format.

        Only `force` replaces a file that cannot be made again, such as a key or a share.
        """
        self._native.save(path, self._export(format, path, options), force)

    def dumps(self, format: str = "lnc", **options: Unpack[ExportOptions]) -> bytes:
        """The bytes of its file. There is no sidecar, so only `lnc` and `lncb` keep the names and the claim."""
        return self._native.dumps(self._export(format, None, options))

    def _export(self, format: str | None, path: str | PathLike[str] | None, options: ExportOptions) -> _Export:
        export = _Export(format, **options)
        optional_count("max_terms", export.max_terms)
        if doubt := self._native.doubt(export, path):
            warnings.warn(doubt, stacklevel=3)
        return export

    def circom_input(self, inputs: Mapping[str, Value] | None = None, /, **ports: Value) -> dict[str, list[str]]:
        """The values of all input ports, as the witness generator of its circom template reads them from JSON."""
        given = _values.in_port_order(self._inputs, _values.merged(self._inputs, inputs, ports))
        return dict(json.loads(self._native.circom_input([_values.take(p, self.field, value) for p, value in given])))

    def explain(self) -> Explanation:
        """Its gates by stage, if it has a plan, and its multiplications by round."""
        return Explanation(self._native.explain())

    def keygen(self, port: str | None = None) -> Key:
        """Draws a uniform key from the operating system, for this port or else the one that takes a key."""
        return Key(self._native.keygen(port))

    def eval(self, inputs: Mapping[str, Any] | None = None, /, **ports: Any) -> dict[str, Any]:
        """Evaluates it, and returns each output by name: an `int` over F_2, and otherwise a list of elements.

        A NumPy array of shape (rows, width) is a batch, and any other value is shared by all its rows.
        The outputs are then such arrays. Two layouts are faster, and the outputs take them too:

        - over F_2, (rows, ⌈width/8⌉) bytes, as from `numpy.packbits(…, axis=1, bitorder="little")`;
        - in a field above 2^64, (rows, width, limbs) of 64 bits, lowest first.
        """
        given = _values.in_port_order(self._inputs, _values.merged(self._inputs, inputs, ports))
        if any(_values.has_rows(value) for _, value in given):
            with _late.importing:
                from . import _batches

            return dict(zip(self._outputs, _batches.evaluate(self._native, self.field, given), strict=True))
        outputs = self._native.evaluate([_values.take(port, self.field, value) for port, value in given])
        return {name: _words.to_python(value, self.field) for name, value in zip(self._outputs, outputs, strict=True)}

    def apply(
        self,
        inputs: Mapping[str, Any] | None = None,
        /,
        *,
        multiply: Multiply | None = None,
        constant: Constant | None = None,
        **ports: Any,
    ) -> dict[str, list[Any]]:
        """Runs the gates on objects that have +, − and ×, such as secret shares or ciphertexts.

        Each port takes a list with an object for each wire, and each output is such a list.
        The objects' arithmetic must be that of the netlist's field. Plain integers, and plain values such as
        a `Key`, are **public**: they are folded in, and reach the objects as the right operand of + and ×.

        Args:
            multiply: Takes two lists and returns their products, place by place. It is called once for each
                multiplicative depth. For MPyC's secret values it is `mpc.schur_prod` by default.
            constant: Turns the integer of an element into an operand. By default the integer is the operand.
        """
        given = _values.in_port_order(self._inputs, _values.merged(self._inputs, inputs, ports))
        return _apply.apply(self._native, self.field, given, multiply, constant)

    def pad(self, message: bytes, port: str = "x") -> Any:
        """The value of a message that is shorter than an input port. Distinct messages have distinct values.

        A number would not do: `b"a"` and `b"a\\0"` are the same little-endian number.
        """
        if isinstance(message, str):
            raise TypeError("a message is bytes, so encode the text first")
        padded = _values.find_port(self._inputs, port).pad(bytes(memoryview(message)))
        return _words.to_python(padded, self.field)

    def to_bytes(self, value: Value, port: str = "y") -> bytes:
        """A value of an output port, or else of an input port, as raw little-endian bytes."""
        found = _values.find_port(self._inputs | self._outputs, port)
        return found.to_bytes(_values.take(found, self.field, value))

    def bind(self, inputs: Mapping[str, Value] | None = None, /, **ports: Value) -> "Netlist":
        """Fixes input ports, and simplifies. The claim goes, unless it is a code's and the key is a `Key`."""
        given = _values.merged(self._inputs, inputs, ports)
        values = [
            _values.take(port, self.field, given[name]) if name in given else None
            for name, port in self._inputs.items()
        ]
        return Netlist(self._native.bind(values))

    def optimize(
        self,
        *,
        minimize: Literal["mults", "gates", "mult-depth"] = "mults",
        mult_cost: int | None = None,
        effort: int = DEFAULT_EFFORT,
    ) -> "Netlist":
        """A circuit for the same function that costs no more. `effort` counts steps, so the result is repeatable.

        `minimize="mult-depth"` takes more multiplications for fewer on a path.
        """
        weight = optional_count("mult_cost", mult_cost)
        return Netlist(self._native.optimize(minimize, weight, count("effort", effort)))

    def lower(
        self,
        *,
        to: Literal["bits", "prime"] = "bits",
        minimize: Literal["mults", "gates"] = "mults",
        mult_cost: int | None = None,
    ) -> "Netlist":
        """A Boolean circuit for the same function. Over an odd prime, its inputs must be reduced elements.

        `to="prime"` stops at the prime field, where each element is its coefficients, lowest first.
        """
        if to not in ("bits", "prime"):
            raise ParameterError("a circuit cannot be lowered to this", 'choose "bits" or "prime"', "to")
        return Netlist(self._native.lower(minimize, optional_count("mult_cost", mult_cost), to == "prime"))

    def transpose(self, port: str | None = None) -> "Netlist":
        """The transposed map, for a port that it is linear in: by default `x`, or the only one."""
        default = next(iter(self._inputs)) if len(self._inputs) == 1 else "x"
        return Netlist(self._native.transpose(port or default))

    def matrix(self) -> Any:
        """The NumPy array M of a circuit for y = Mx, which must be linear in its one input port."""
        with _late.importing:
            from . import _batches

        shape = sum(self.outputs.values()), sum(self.inputs.values())
        return _batches.give(self._native.matrix(), self.field, shape, _batches.Layout.ELEMENTS)

    def decode(self, word: Value, erased: Iterable[int] = (), **ports: Value) -> Any:
        """The message of a linear encoder's word, whose `erased` positions hold any elements. It corrects no errors.

        `ports` has the other inputs, such as the key.
        """
        encoder = self.bind(ports) if ports else self
        if len(self._outputs) != 1:
            raise ParameterError("an encoder has one output port, for its word", "join the ports")
        [port] = self._outputs.values()
        positions = [count("erased", position) for position in erased]
        return _words.to_python(encoder._native.decode(_values.take(port, self.field, word), positions), self.field)

    def certify(self, *, exact: bool = False, key: Value | None = None, effort: int = DEFAULT_EFFORT) -> Certificate:
        """Computes its bound again, and checks its gates against the plan that it carries.

        Args:
            exact: Use the exact recursion, whose time is quadratic.
            key: The secret key that the netlist holds, if it holds one.
            effort: The work to spend where the gates are not the plan's own.
        """
        held = None
        if key is not None:
            plan = self._native.plan()
            held = _values.take(plan.key_port(), wrap_field(plan.field()), key)
        return Certificate(self._native.certify(exact, count("effort", effort), held))

    def _make_report(self) -> _native.Report:
        return self._native.report()

    def __repr__(self) -> str:
        inputs, outputs = (
            ", ".join(f"{name}[{width}]" for name, width in ports.items()) for ports in (self.inputs, self.outputs)
        )
        return f"<lincirc.Netlist over {self.field}: {inputs} → {outputs}>"

    def __reduce__(self) -> tuple[Any, tuple[bytes]]:
        return loads, (self.dumps("lncb"),)


def _warned(netlist: _native.Netlist, notes: list[str]) -> Netlist:
    for note in notes:
        warnings.warn(note, stacklevel=3)
    return Netlist(netlist)


def load(path: str | PathLike[str], *, field: FieldName | None = None) -> Netlist:
    """Reads a netlist in any readable format, or builds a plan file.

    Args:
        field: The field of a bristol-arith file that has no sidecar of lincirc's.
    """
    return _warned(*_native.Netlist.load(readable_path(path), None if field is None else as_field(field)._native))


def loads(data: bytes | str, *, field: FieldName | None = None) -> Netlist:
    """As `load`, from the contents of a file."""
    data = data.encode() if isinstance(data, str) else data
    return _warned(*_native.Netlist.loads(data, None if field is None else as_field(field)._native))


def compose(
    parts: Mapping[str, Netlist] | None = None,
    /,
    *,
    connect: Mapping[str, str] | Iterable[tuple[str, str]] = (),
    keep: Iterable[str] = (),
    **named: Netlist,
) -> Netlist:
    """Joins netlists by their ports. Open inputs and unread outputs become ports `NAME.PORT`.

    The whole claims nothing.

    Args:
        parts: The netlists by name, which may also come as keywords.
        connect: Pairs such as `("a.y", "b.x[0..32]")`. Each drives an input by an output, or makes two inputs one.
        keep: Outputs that stay, though a part reads them.
    """
    natives = [(name, part._native) for name, part in [*(parts or {}).items(), *named.items()]]
    pairs = list(connect.items() if isinstance(connect, Mapping) else connect)
    if any(isinstance(pair, str) for pair in pairs):
        raise ParameterError("a connection is one string", 'give pairs, such as ("a.y", "b.x")', "connect")
    kept = [keep] if isinstance(keep, str) else list(keep)
    whole = Netlist(_native.compose(natives, [(first, second) for first, second in pairs], kept))
    if not whole.outputs:
        raise ParameterError("every output is read, so the whole has none", "name one in `keep`")
    return whole
