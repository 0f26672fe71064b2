"""Encoders."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _batches, _native
from ._field import Field
from ._parameters import count
from .errors import WidthError

_BLOCK_BYTES = 16


class Encoder:
    """A plan's map x ↦ xA under one key, which runs on NumPy arrays and builds no gates. `Plan.encoder` makes one.

    Each method takes one row, or an array of rows in any layout that `Netlist.eval` takes, and answers alike.
    Over F_2, `blocks=True` makes each symbol 128 bits: a last axis of 16 bytes, such as two of `uint64`.

    Attributes:
        field: The field of the plan.
    """

    def __init__(self, native: _native.Encoder, field: Field) -> None:
        self._native = native
        self.field = field

    def apply(self, x: ArrayLike, *, blocks: bool = False) -> NDArray[Any]:
        """xA, with the offset of a hash."""
        return self._run("apply", x, blocks)

    def apply_transposed(self, y: ArrayLike, *, blocks: bool = False) -> NDArray[Any]:
        """yAᵀ."""
        return self._run("apply_transposed", y, blocks)

    def encode(self, message: ArrayLike, *, blocks: bool = False) -> NDArray[Any]:
        """The codeword (x, xA)."""
        return self._run("encode", message, blocks)

    def encode_dual(self, message: ArrayLike, *, blocks: bool = False) -> NDArray[Any]:
        """The word (-yAᵀ, y) of the dual code."""
        return self._run("encode_dual", message, blocks)

    def syndrome(self, word: ArrayLike, *, blocks: bool = False) -> NDArray[Any]:
        """y - xA of the word (x, y), which is zero just for a codeword."""
        return self._run("syndrome", word, blocks)

    def decode(self, word: ArrayLike, erased: Iterable[int] = ()) -> NDArray[Any]:
        """The message of one codeword whose `erased` positions hold any elements. It corrects no errors."""
        message, port = self._native.ports("encode")
        positions = [count("erased", position) for position in erased]
        return _batches.map_rows(port, message, self.field, word, lambda row: self._native.decode(row, positions))

    def _run(self, name: str, rows: ArrayLike, blocks: bool) -> NDArray[Any]:
        port, output = self._native.ports(name)
        if not blocks:
            return _batches.map_rows(port, output, self.field, rows, lambda value: self._native.run(name, value))
        array = np.ascontiguousarray(rows)
        is_blocks = array.dtype.kind in "iu" and array.ndim >= 2 and array.shape[-1] * array.itemsize == _BLOCK_BYTES
        if not is_blocks or array.shape[-2] != port.width:
            remedy = f"give integers in the shape ({port.width}, n), where n of them are 16 bytes"
            raise WidthError(f"the array has the shape {array.shape} and the type {array.dtype}", remedy)
        words = _batches.words_of(self._native.run_blocks(name, _batches.as_words(array)))
        return words.view(array.dtype).reshape(*array.shape[:-2], output.width, array.shape[-1])

    def __repr__(self) -> str:
        inputs, outputs = self._native.ports("apply")
        return f"<lincirc.Encoder over {self.field}: {inputs.width} → {outputs.width}>"
