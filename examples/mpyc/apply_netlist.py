"""Evaluates a netlist over F_2, a binary field or a prime field under MPyC.

Party i brings input port i, and all parties learn the outputs. Each runs:

    python apply_netlist.py NETLIST [VALUE] -I<its number> -P <host:port> -P <host:port> -P <host:port>

VALUE is a key file, or a file with its port's elements, parted by commas or line breaks.
"""

import json
import sys
from pathlib import Path

from mpyc.gfpx import GFpX
from mpyc.runtime import mpc

import lincirc


async def evaluate(netlist: lincirc.Netlist, own_elements: list[int]) -> dict[str, list[int]]:
    field = netlist.field
    modulus = field.order if field.degree == 1 else GFpX(field.characteristic)(list(field.modulus))
    secret = mpc.SecFld(modulus=modulus)

    await mpc.start()
    shares = {}
    for party, (name, width) in enumerate(netlist.inputs.items()):
        elements = own_elements if party == mpc.pid else [0] * width
        shares[name] = mpc.input([secret(element) for element in elements], senders=party)
    outputs = {}
    for name, output in netlist.apply(shares).items():
        outputs[name] = [int(element.value) for element in await mpc.output(output)]
    await mpc.shutdown()
    return outputs


def read_elements(path: Path) -> list[int]:
    if path.suffix == ".key":
        return lincirc.load_key(path).elements
    return [int(word) for word in path.read_text().replace(",", " ").split()]


def main() -> None:
    # MPyC has taken its own options out of the arguments.
    netlist, *value_files = map(Path, sys.argv[1:])
    elements = [element for path in value_files for element in read_elements(path)]
    print(json.dumps(mpc.run(evaluate(lincirc.load(netlist), elements))))


if __name__ == "__main__":
    main()
