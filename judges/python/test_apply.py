"""`Netlist.apply` on other projects' objects."""

import sys

import galois
import pytest
import tenseal

import lincirc


def test_ciphertexts_go_straight_through():
    netlist = lincirc.hash(2, 2, t=4, field=65537, edition=2).build()
    key = netlist.keygen()
    context = tenseal.context(tenseal.SCHEME_TYPE.BFV, poly_modulus_degree=16384, plain_modulus=65537)
    rows = [[1, 2], [65536, 0], [31337, 4711]]
    encrypted = [tenseal.bfv_vector(context, list(column)) for column in zip(*rows, strict=True)]
    columns = [output.decrypt() for output in netlist.apply(x=encrypted, key=key)["y"]]
    decrypted = [[element % 65537 for element in row] for row in zip(*columns, strict=True)]
    assert decrypted == [netlist.eval(x=row, key=key)["y"] for row in rows]


def test_objects_that_would_misread_an_integer_need_a_way_to_make_constants():
    gf = galois.GF(2**8, irreducible_poly=0x11B, compile="python-calculate")
    netlist = lincirc.hash(3, 3, t=3, field="2^8", edition=2).build()
    key = [17 + index for index in range(netlist.inputs["key"])]
    with pytest.raises(lincirc.ParameterError, match="constant="):
        netlist.apply(x=gf([1, 2, 3]), key=key)
    applied = netlist.apply(x=gf([1, 2, 3]), key=key, constant=gf)["y"]
    assert list(map(int, applied)) == netlist.eval(x=[1, 2, 3], key=key)["y"]


MPYC_ALONE = """
import lincirc
from mpyc.runtime import mpc

netlist = lincirc.hash(4, 4, t=4, field="2^8", edition=2).build()
calls = []
products = mpc.schur_prod
mpc.schur_prod = lambda x, y: calls.append(len(x)) or products(x, y)
secret = mpc.SecFld(2**8)
values = {name: [secret(1)] * width for name, width in netlist.inputs.items()}
netlist.apply(values)
assert (len(calls), sum(calls)) == (netlist.stats["mult_depth"], netlist.stats["mults"]), calls
try:
    lincirc.hash(4, 4, t=4, field="2^8", modulus=0x11D, edition=2).build().apply(values)
except lincirc.MismatchError as error:
    print(error)
"""


def test_mpyc_multiplies_once_for_each_depth_and_must_have_the_same_modulus(run):
    assert "same field and modulus" in run(sys.executable, "-c", MPYC_ALONE, "--no-log")


SECRET_NUMBERS = """
import lincirc, pytest
from mpyc.runtime import mpc

netlist = lincirc.loads("lincirc netlist 1\\nfield 65537\\ninput x 2\\nw0 = mul x[0] x[1]\\noutput y 1 w0\\nend")
element = mpc.SecFld(65537)(2)
for x in [[mpc.SecInt(32)(1), 2], [element, mpc.SecFxp()(1)], [element, mpc.SecFld(7)(1)]]:
    with pytest.raises(lincirc.MismatchError, match="65537"):
        netlist.apply(x=x)
"""


def test_every_secret_value_must_be_of_the_netlists_field(run):
    run(sys.executable, "-c", SECRET_NUMBERS)
