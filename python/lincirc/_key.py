"""Keys, which show their value only when asked."""

from os import PathLike
from typing import Any

from . import _native, _words
from ._field import Field, wrap_field
from ._parameters import readable_path


class Key:
    """A uniform key from `keygen`, or from a key file. It fits only the netlists of its family.

    Its `repr` does not show it, and it cannot be pickled.

    Attributes:
        field: The field of its elements.
    """

    def __init__(self, native: _native.Key) -> None:
        self._native = native
        self.field: Field = wrap_field(native.field())

    @property
    def value(self) -> Any:
        """The secret itself: an `int` over F_2, and otherwise a list of elements."""
        return _words.to_python(self._native.value(), self.field)

    @property
    def elements(self) -> list[int]:
        """The secret itself, with one integer for each wire."""
        return _words.to_elements(self._native.value(), self.field)

    def save(self, path: str | PathLike[str], *, force: bool = False) -> None:
        """Writes a key file, on Unix for its owner alone. Only `force` replaces a file."""
        self._native.save(path, force)

    def __len__(self) -> int:
        return len(self._native.value())

    def __repr__(self) -> str:
        return f"<lincirc.Key: {len(self)} secret elements of {self.field}>"


def load_key(path: str | PathLike[str]) -> Key:
    """Reads a key file of `Key.save` or `lincirc keygen`."""
    return Key(_native.Key.load(readable_path(path)))
