"""Evaluates a prime-field MLIR export of lincirc under BFV encryption, with TenSEAL.

    python run_mlir.py FILE VALUES...

Each VALUES is a file with one input port's elements, parted by commas or line breaks.
"""

import json
import operator
import re
import sys
from pathlib import Path
from typing import Any

import tenseal

OPERATIONS = {"arith.addi": operator.add, "arith.subi": operator.sub, "arith.muli": operator.mul}
# The prime must be 1 modulo twice this. A deeper circuit needs a larger degree.
RING_DEGREE = 16384


def evaluate(text: str, ciphertexts: list[Any]) -> list[Any]:
    arguments = re.findall(r"(%\S+): i\d+ \{secret", text)
    values: dict[str, Any] = dict(zip(arguments, ciphertexts, strict=True))
    for name, operation, operands in re.findall(r"(%\S+) = (\S+) (.*) :", text):
        if operation == "arith.constant":
            values[name] = [int(operands)]
        else:
            values[name] = OPERATIONS[operation](*(values[operand] for operand in operands.split(", ")))
    return [values[name] for name in re.findall(r"%[\w.]+", text.rpartition("return")[2])]


def main() -> None:
    netlist, *value_files = map(Path, sys.argv[1:])
    prime = int(json.loads(Path(f"{netlist}.json").read_text(encoding="utf-8"))["field"])
    context = tenseal.context(tenseal.SCHEME_TYPE.BFV, poly_modulus_degree=RING_DEGREE, plain_modulus=prime)
    words = [word for file in value_files for word in file.read_text().replace(",", " ").split()]
    results = evaluate(netlist.read_text(), [tenseal.bfv_vector(context, [int(word)]) for word in words])
    print(",".join(str(result.decrypt()[0] % prime) for result in results))


if __name__ == "__main__":
    main()
