"""`Netlist.apply` on other projects' objects."""

import sys

import galois
import pandas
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


def test_ciphertexts_are_negated_though_their_own_negation_raises():
    gates = "w0 = neg x[0]\nw1 = const 5\nw2 = sub w1 x[0]\nw3 = scale 0 x[0]"
    netlist = lincirc.loads(f"lincirc netlist 1\nfield 65537\ninput x 1\n{gates}\noutput y 3 w0 w2 w3\nend")
    context = tenseal.context(tenseal.SCHEME_TYPE.BFV, poly_modulus_degree=4096, plain_modulus=65537)
    negated, difference, zero = netlist.apply(x=[tenseal.bfv_vector(context, [3])])["y"]
    assert (negated.decrypt(), difference.decrypt(), zero) == ([-3], [2], 0)


def test_galois_must_have_the_netlists_modulus():
    netlist = lincirc.hash(3, 3, t=3, field="2^8", edition=2).build()
    key = netlist.keygen()
    gf = galois.GF(2**8, irreducible_poly=0x11B, compile="python-calculate")
    applied = netlist.apply(x=gf([1, 2, 3]), key=key)["y"]
    assert list(map(int, applied)) == netlist.eval(x=[1, 2, 3], key=key)["y"]
    for other in [galois.GF(2**8, compile="python-calculate"), galois.GF(251, compile="python-calculate")]:
        with pytest.raises(lincirc.MismatchError, match="modulus"):
            netlist.apply(x=other([1, 2, 3]), key=key, constant=other)


def test_a_series_is_a_list_of_integers_and_no_object():
    netlist = lincirc.luof(2, 2, field=7, key="seeded", edition=2).build()
    assert netlist.apply(x=pandas.Series([3, 4])) == netlist.eval(x=[3, 4])
    for item in [pandas.Series([3, 4]), pandas.Series([3, 4], dtype="Int64"), pandas.DataFrame([[3]])]:
        with pytest.raises(lincirc.MismatchError):
            netlist.apply(x=[item, item])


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
import lincirc, numpy, pytest
from mpyc.runtime import mpc

netlist = lincirc.loads("lincirc netlist 1\\nfield 65537\\ninput x 2\\nw0 = mul x[0] x[1]\\noutput y 1 w0\\nend")
element = mpc.SecFld(65537)(2)
row = numpy.array([1, 2])
others = [mpc.SecInt(32)(1), mpc.SecFxp()(1), mpc.SecFld(7)(1), mpc.SecFld(7).field(1)]
others += [kind.array(row) for kind in [mpc.SecInt(32), mpc.SecFld(7), mpc.SecFld(7).field]]
[squares] = netlist.apply(x=[mpc.SecFld(65537).array(row)] * 2)["y"]
assert list(mpc.run(mpc.output(squares)).value) == [1, 4]
for x in [[element, other] for other in others]:
    with pytest.raises(lincirc.MismatchError, match="65537"):
        netlist.apply(x=x)
"""


def test_every_secret_value_must_be_of_the_netlists_field(run):
    run(sys.executable, "-c", SECRET_NUMBERS)
