"""For each line of input, prints the seconds that a batch takes from Python: batch.py NETLIST ROWS LAYOUT."""

import sys
import timeit
from typing import Any

import numpy as np
from numpy.typing import NDArray

import lincirc


def random_rows(netlist: lincirc.Netlist, rows: int, layout: str) -> NDArray[Any]:
    draw = np.random.default_rng(1).integers
    width, order = netlist.inputs["x"], netlist.field.order
    if layout == "packed":
        return draw(256, size=(rows, width // 8), dtype=np.uint8)
    if layout == "limbs":
        limbs = -(-order.bit_length() // 64)
        return draw(order >> 64 * (limbs - 1), size=(rows, width, limbs), dtype=np.uint64)
    return draw(order, size=(rows, width), dtype=np.uint64).astype(np.min_scalar_type(order - 1))


def main() -> None:
    path, rows, layout = sys.argv[1:]
    netlist = lincirc.load(path)
    x, key = random_rows(netlist, int(rows), layout), netlist.keygen()
    for _ in sys.stdin:
        print(timeit.timeit(lambda: netlist.eval(x=x, key=key), number=1), flush=True)


if __name__ == "__main__":
    main()
