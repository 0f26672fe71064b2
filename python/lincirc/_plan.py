"""Plans."""

from os import PathLike
from typing import TYPE_CHECKING, Any

from . import _late, _native, _values
from ._certificate import Certificate
from ._field import Field, wrap_field
from ._key import Key
from ._netlist import Netlist
from ._parameters import readable_path
from ._report import Reported
from ._values import Value
from ._views import Explanation

if TYPE_CHECKING:
    from ._encoder import Encoder


class Plan(Reported):
    """All that decides a function and its bound. It is small, and gives the same function in every release.

    Attributes:
        field: The field of its circuit.
    """

    def __init__(self, native: _native.Plan) -> None:
        self._native = native
        self.field: Field = wrap_field(native.field())

    @property
    def stats(self) -> dict[str, Any]:
        """Its claim, `log2_failure` and ports, with `gates`, `mults` and `depth` by formula."""
        return self._figures()

    def build(self, *, key: Value | None = None) -> Netlist:
        """Builds the circuit. A `key` is folded in, and marks the netlist as holding a secret."""
        return Netlist(self._native.build(self._take_key(key)))

    def build_with_dual(self, *, key: Value | None = None) -> tuple[Netlist, Netlist]:
        """For a code, builds its encoder and that of its dual."""
        code, dual = self._native.build_with_dual(self._take_key(key))
        return Netlist(code), Netlist(dual)

    def build_syndrome(self, *, key: Value | None = None) -> Netlist:
        """For a code, builds the circuit from a word `x` to its syndrome `y`, which is zero just for a codeword."""
        return Netlist(self._native.build_syndrome(self._take_key(key)))

    def encoder(self, *, key: Value | None = None) -> "Encoder":
        """The map of an LUOF, a code or a pairwise hash on NumPy arrays. A seeded plan needs no `key`."""
        with _late.importing:
            from ._encoder import Encoder

        return Encoder(self._native.encoder(self._take_key(key)), self.field)

    def explain(self) -> Explanation:
        """Builds the circuit, and gives its gates by stage and its multiplications by round."""
        return self.build().explain()

    def keygen(self) -> Key:
        """Draws a uniform key from the operating system, and builds nothing."""
        return Key(self._native.keygen())

    def certify(self, *, exact: bool = False) -> Certificate:
        """Computes the bound again, with no search. `exact` uses the exact recursion, whose time is quadratic."""
        return Certificate(self._native.certify(exact))

    def save(self, path: str | PathLike[str], *, force: bool = False) -> None:
        """Writes the plan file, atomically. It holds no secret. Only `force` replaces a key or a share."""
        self._native.save(path, force)

    def _take_key(self, key: Value | None) -> _native.Value | None:
        return None if key is None else _values.take(self._native.key_port(), self.field, key)

    def _make_report(self) -> _native.Report:
        return self._native.report()

    def __repr__(self) -> str:
        return f"<lincirc.Plan over {self.field}: {self._report.rows[0][1]}>"

    def __reduce__(self) -> tuple[Any, tuple[bytes]]:
        return _unpickle, (self._native.dumps(),)


def _unpickle(data: bytes) -> Plan:
    return Plan(_native.Plan.loads(data))


def load_plan(path: str | PathLike[str]) -> Plan:
    """Reads a plan file, and computes its bound again. One that is edited is refused."""
    return Plan(_native.Plan.load(readable_path(path)))
