"""`apply` on objects that have only +, − and ×."""

import random
import weakref

import numpy as np
import pytest

import lincirc


class Residue:
    """It takes an integer only on the right, and counts how many of its kind are alive."""

    alive = weakref.WeakSet()
    most_alive = 0

    def __init__(self, value, prime):
        self.value, self.prime = value % prime, prime
        Residue.alive.add(self)
        Residue.most_alive = max(Residue.most_alive, len(Residue.alive))

    def __add__(self, other):
        return Residue(self.value + getattr(other, "value", other), self.prime)

    def __sub__(self, other):
        return Residue(self.value - other.value, self.prime)

    def __mul__(self, other):
        return Residue(self.value * getattr(other, "value", other), self.prime)


def random_netlist(prime, rng):
    wires = [f"{port}[{index}]" for port in "ab" for index in range(3)]
    lines = []
    for number in range(40):
        a, b, constant = rng.choice(wires), rng.choice(wires), rng.randrange(prime)
        gates = [
            f"add {a} {b}",
            f"sub {a} {b}",
            f"mul {a} {b}",
            f"neg {a}",
            f"scale {constant} {a}",
            f"const {constant}",
        ]
        lines.append(f"w{number} = {rng.choice(gates)}")
        wires.append(f"w{number}")
    outputs = f"output y 8 {' '.join(rng.choices(wires, k=8))}\noutput z 1 w39"
    return lincirc.loads("\n".join([f"lincirc netlist 1\nfield {prime}\ninput a 3\ninput b 3", *lines, outputs, "end"]))


def multiply_all(left, right):
    return [a * b for a, b in zip(left, right, strict=True)]


@pytest.mark.parametrize("prime", [3, 7, 2**127 - 1])
@pytest.mark.parametrize("multiply", [None, multiply_all])
def test_any_mixture_of_objects_and_integers_gives_what_eval_does(prime, multiply):
    rng = random.Random(prime)
    for _ in range(60):
        netlist = random_netlist(prime, rng)
        plain = {port: [rng.randrange(prime) for _ in range(3)] for port in "ab"}
        mixed = {port: [Residue(v, prime) if rng.random() < 0.7 else v for v in plain[port]] for port in "ab"}
        applied = netlist.apply(mixed, multiply=multiply)
        values = {port: [getattr(item, "value", item) for item in items] for port, items in applied.items()}
        assert values == netlist.eval(plain)


def test_products_come_in_one_call_for_each_depth():
    netlist = lincirc.hash(16, 16, t=4, edition=2).build()
    key = netlist.keygen()
    sizes = []
    applied = netlist.apply(
        x=[Residue(0xBEEF >> bit, 2) for bit in range(16)],
        key=[Residue(bit, 2) for bit in key.elements],
        multiply=lambda left, right: sizes.append(len(left)) or multiply_all(left, right),
    )
    assert (len(sizes), sum(sizes)) == (netlist.stats["mult_depth"], netlist.stats["mults"])
    assert sum(item.value << bit for bit, item in enumerate(applied["y"])) == netlist.eval(x=0xBEEF, key=key)["y"]


def test_an_object_is_dropped_after_its_last_use():
    gates = "".join(f"w{number + 1} = mul w{number} x[0]\n" for number in range(1000))
    power = lincirc.loads(f"lincirc netlist 1\nfield 7\ninput x 1\nw0 = neg x[0]\n{gates}output y 1 w1000\nend")
    Residue.most_alive = before = len(Residue.alive)
    assert power.apply(x=Residue(3, 7))["y"][0].value == -pow(3, 1001) % 7
    assert Residue.most_alive - before < 5


def test_objects_that_reduce_integers_are_not_given_elements_of_an_extension():
    class Comparable(Residue):
        __hash__ = Residue.__hash__

        def __eq__(self, other):
            return self.value == other.value

    netlist = lincirc.loads("lincirc netlist 1\nfield 2^2\ninput x 1\nw0 = scale 2 x[0]\noutput y 1 w0\nend")
    with pytest.raises(lincirc.ParameterError, match="constant="):
        netlist.apply(x=[Comparable(1, 2)])


def test_numbers_that_are_not_reduced_are_refused():
    netlist = lincirc.loads("lincirc netlist 1\nfield 65537\ninput x 2\nw0 = mul x[0] x[1]\noutput y 1 w0\nend")
    for x in [np.ones((2, 5), int), [0.5, 2]]:
        with pytest.raises(lincirc.MismatchError, match="not compute in F_65537"):
            netlist.apply(x=x)


def test_numpys_truth_values_are_plain_and_its_floats_refused():
    netlist = lincirc.loads("lincirc netlist 1\nfield 2\ninput x 2\nw0 = add x[0] x[1]\noutput y 1 w0\nend")
    assert netlist.apply(x=np.array([True, True])) == {"y": [0]}
    for item in [np.float32(1), 1j, np.array(1), np.ma.array([1, 1]), np.array([1.0], dtype=object)]:
        with pytest.raises(lincirc.MismatchError):
            netlist.apply(x=[item, item])
