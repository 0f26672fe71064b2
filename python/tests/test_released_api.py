"""A program written against the first release of the package. It names each public item, with its keywords.

If this stops passing, a user's program does too. Add to it, and change nothing.
"""

import pickle

import numpy
import pytest

import lincirc

OPTIONS = lincirc.Options(
    field=2,
    modulus=None,
    security=40,
    method="auto",
    minimize="mults",
    mult_cost=10,
    max_depth=200,
    edition=2,
    seed=1,
    key="input",
)


def test_fields():
    field = lincirc.Field(size="2^8", modulus=0x11D)
    assert (field.order, field.characteristic, field.degree, field.modulus[:3]) == (256, 2, 8, (1, 0, 1))
    assert pickle.loads(pickle.dumps(field)) in {field} and lincirc.Field().order == 2
    assert isinstance(lincirc.__version__, str)


def test_plans_and_keys():
    plans = [
        lincirc.hash(inputs=16, outputs=8, t=2, any_degree=True, **OPTIONS),
        lincirc.luof(inputs=4, outputs=4, t=1, edition="latest"),
        lincirc.base_code(dimension=4, distance=0.5, block=4, edition=1),
        lincirc.code(length=12, dimension=4, t=1, list_size=2, radius=0, **OPTIONS),
    ]
    for plan in plans:
        assert isinstance(plan, lincirc.Plan) and plan.field == lincirc.Field(2)
        assert {"claim", "log2_failure", "gates", "mults", "depth", "edition"} <= plan.stats.keys()
    plan.save(path="f.plan")
    assert lincirc.load_plan(path="f.plan").stats == pickle.loads(pickle.dumps(plan)).stats

    key = plan.keygen()
    key.save(path="f.key", force=True)
    loaded = lincirc.load_key(path="f.key")
    assert isinstance(key, lincirc.Key) and (loaded.value, loaded.field) == (key.value, plan.field)
    assert len(key) == len(key.elements)
    code, dual = plan.build_with_dual(key=key)
    assert (code.inputs, dual.inputs, plan.build(key=key).outputs) == ({"x": 4}, {"x": 8}, {"y": 12})

    for certificate in [plan.certify(exact=True), code.certify(exact=False, key=key, effort=1)]:
        assert isinstance(certificate, lincirc.Certificate) and certificate and certificate.holds
        assert certificate.log2_failure == plan.stats["log2_failure"] and certificate.checks[0]["holds"]
    assert certificate.comparison == "exact" and "failure" in str(certificate)


def test_netlists():
    netlist = lincirc.luof(16, 8, edition=1).build()
    key = netlist.keygen(port="key")
    x = netlist.pad(message=b"a", port="x")
    y = netlist.eval({"x": x}, key=key)["y"]
    assert netlist.to_bytes(value=y, port="y") == bytes([y]) and netlist.field.order == 2
    bits = [x >> place & 1 for place in range(16)]
    expected = [y >> place & 1 for place in range(8)]
    assert netlist.eval(x=numpy.array([bits]), key=key)["y"].tolist() == [expected]
    assert netlist.apply({"x": bits}, key=key, multiply=None, constant=None)["y"] == expected

    netlist.save(path="f.txt", format="bristol", motion=False, swanky=False, public=(), tensors=False, info_lists=True)
    for same in [
        lincirc.load(path="f.txt", field=None),
        lincirc.loads(data=netlist.dumps(format="lnc"), field=None),
        pickle.loads(pickle.dumps(netlist)),
        netlist.optimize(minimize="mults", mult_cost=3, effort=1),
        netlist.lower(minimize="gates", mult_cost=None),
        netlist.transpose(port="x").transpose(),
    ]:
        assert isinstance(same, lincirc.Netlist) and same.bind({"key": key}).eval(x=x) == {"y": y}
    whole = lincirc.compose({"f": netlist}, g=netlist, connect=[("f.y", "g.x[0..8]")], keep=["f.y"])
    assert list(whole.outputs) == ["f.y", "g.y"] and whole.stats["mults"] == 2 * netlist.stats["mults"]


@pytest.mark.parametrize(
    ("name", "base"),
    [
        ("FileError", OSError),
        ("MissingFileError", FileNotFoundError),
        ("ExistingFileError", FileExistsError),
        ("MalformedError", ValueError),
        ("FieldError", ValueError),
        ("InvalidValueError", ValueError),
        ("WidthError", ValueError),
        ("MismatchError", ValueError),
        ("ParameterError", ValueError),
        ("LimitError", Exception),
        ("UnsupportedError", Exception),
        ("NotLinearError", Exception),
    ],
)
def test_errors(name, base):
    error = pickle.loads(pickle.dumps(getattr(lincirc, name)("c", "r", "p")))
    assert isinstance(error, lincirc.Error) and isinstance(error, base)
    assert (error.cause, error.remedy, error.place, str(error)) == ("c", "r", "p", "p: c; r")
