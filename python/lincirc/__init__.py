"""Compiles t-wise independent hashes, LUOFs and codes with fast duals into small circuits.

`hash`, `luof`, `code` and `base_code` return a `Plan`, whose `build` returns a `Netlist`:

    netlist = lincirc.hash(128, 64, t=4, edition=3).build()
    tag = netlist.eval(x=0x1234, key=netlist.keygen())["y"]

Defaults are those of the `lincirc` command. Nothing here is audited, or runs in constant time.
"""

from typing import TYPE_CHECKING, Any

from . import _late
from ._certificate import Certificate
from ._families import Options, base_code, code, compare, hash, luof
from ._field import Field
from ._key import Key, load_key
from ._native import VERSION as __version__
from ._netlist import Netlist, compose, load, loads
from ._plan import Plan, load_plan
from ._views import Comparison, Explanation
from .errors import (
    EditionWarning,
    Error,
    ExistingFileError,
    FieldError,
    FileError,
    InvalidValueError,
    LimitError,
    MalformedError,
    MismatchError,
    MissingFileError,
    NotLinearError,
    ParameterError,
    UnsupportedError,
    ValueWarning,
    WidthError,
)

if TYPE_CHECKING:
    from ._encoder import Encoder


def __getattr__(name: str) -> Any:
    if name == "Encoder":
        with _late.importing:
            from ._encoder import Encoder

        return Encoder
    raise AttributeError(f"module 'lincirc' has no attribute {name!r}")


__all__ = [
    "Certificate",
    "Comparison",
    "EditionWarning",
    "Encoder",
    "Error",
    "ExistingFileError",
    "Explanation",
    "Field",
    "FieldError",
    "FileError",
    "InvalidValueError",
    "Key",
    "LimitError",
    "MalformedError",
    "MismatchError",
    "MissingFileError",
    "Netlist",
    "NotLinearError",
    "Options",
    "ParameterError",
    "Plan",
    "UnsupportedError",
    "ValueWarning",
    "WidthError",
    "__version__",
    "base_code",
    "code",
    "compare",
    "compose",
    "hash",
    "load",
    "load_key",
    "load_plan",
    "loads",
    "luof",
]
