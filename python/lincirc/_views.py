"""The results of `compare` and `explain`."""

import html
import json
from os import PathLike
from typing import Any

from . import _native


class _Views:
    """`print` shows it as a table, and a notebook also as a picture."""

    def __init__(self, native: _native.Views) -> None:
        self._native = native
        self._figures: dict[str, Any] = json.loads(native.json())

    @property
    def svg(self) -> str:
        """Its picture."""
        return self._native.svg()

    def save(self, path: str | PathLike[str]) -> None:
        """Writes it atomically, as the extension says: .txt, .json, .csv or .svg."""
        self._native.save(path)

    def __repr__(self) -> str:
        return self._native.table().rstrip("\n")

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>{self.svg}"


class Comparison(_Views):
    """The plans for one request that no other beats in every measure."""

    @property
    def points(self) -> list[dict[str, Any]]:
        """Each plan's measures, what it `suits`, and the `options` that give it. The fewest `mults` come first."""
        return list(self._figures["points"])


class Explanation(_Views):
    """Where a circuit's gates go."""

    @property
    def stages(self) -> list[dict[str, Any]]:
        """The `name`, `width`, `gates` and `mults` of each, from the input on. A netlist with no plan has none."""
        return list(self._figures["stages"])

    @property
    def rounds(self) -> list[int]:
        """The multiplications at each multiplicative depth."""
        return list(self._figures["rounds"])
