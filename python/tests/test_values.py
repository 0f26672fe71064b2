"""Values and batches, beside plain arithmetic."""

import errno
import pickle
import random
import warnings

import numpy as np
import pytest

import lincirc


def products(field, width):
    """y[i] = x[i]·key[i]"""
    gates = "".join(f"w{i} = mul x[{i}] key[{i}]\n" for i in range(width))
    wires = " ".join(f"w{i}" for i in range(width))
    ports = f"input x {width}\ninput key {width}"
    return lincirc.loads(f"lincirc netlist 1\nfield {field}\n{ports}\n{gates}output y {width} {wires}\nend\n")


def test_a_boolean_value_is_an_int_bytes_or_a_list():
    netlist = products(2, 12)
    bits = [0xA35 >> bit & 1 for bit in range(12)]
    for x in [0xA35, np.int64(0xA35), b"\x35\x0a", bytearray(b"\x35\x0a"), bits, np.array(bits), np.array(bits, bool)]:
        assert netlist.eval(x=x, key=0xF0F) == {"y": 0xA05}
    assert netlist.to_bytes(0xA05) == b"\x05\x0a"


def test_padding_tells_a_message_from_its_extension_by_zero():
    assert [products(2, 17).pad(message) for message in (b"", b"a", b"a\0")] == [0x1, 0x161, 0x10061]
    assert products(65537, 2).pad(b"abc") == [0x6261, 0x163]


def packed(bits):
    return np.packbits(bits.astype(np.uint8), axis=1, bitorder="little")


def in_limbs(array, prime):
    limbs = [(array >> shift) % 2**64 for shift in range(0, prime.bit_length(), 64)]
    return (np.stack(limbs, 2) if len(limbs) > 1 else limbs[0]).astype(np.uint64)


@pytest.mark.parametrize("prime", [2, 251, 65521, 2**31 - 1, 2**32 + 15, 2**64 - 2**32 + 1, 2**127 - 1, 2**255 - 19])
@pytest.mark.parametrize(("rows", "width"), [(0, 3), (1, 1), (3, 13), (700, 16)])
def test_a_batch_multiplies_as_python_does(prime, rows, width):
    netlist = products(prime, width)
    draw = random.Random(1).randrange
    x, keys = (np.array([draw(prime) for _ in range(rows * width)], object).reshape(rows, width) for _ in range(2))
    shared = [draw(prime) for _ in range(width)]
    typed = x.astype(np.uint64) if prime < 2**64 else x
    assert netlist.eval(x=typed, key=keys)["y"].tolist() == (x * keys % prime).tolist()
    expected = x * np.array(shared, object) % prime
    assert netlist.eval(x=np.asfortranarray(typed), key=shared)["y"].tolist() == expected.tolist()

    layout = packed if prime == 2 else lambda array: in_limbs(array, prime)
    assert np.array_equal(netlist.eval(x=layout(x), key=shared)["y"], layout(expected))


SECRET = 31337


@pytest.mark.parametrize(
    ("field", "x", "error"),
    [
        (2, SECRET, lincirc.WidthError),
        (2, -SECRET, lincirc.InvalidValueError),
        (2, b"", lincirc.WidthError),
        (2, b"\x08", lincirc.InvalidValueError),
        (2, [0, 1, SECRET], lincirc.InvalidValueError),
        (2, str(SECRET), TypeError),
        (2, np.array([[0, 1, 256]]), lincirc.InvalidValueError),
        (2, np.array([[8]], np.uint8), lincirc.WidthError),
        (251, SECRET, lincirc.WidthError),
        (251, [1.0, 2, 3], TypeError),
        (251, bytes([1, 2, 251]), lincirc.InvalidValueError),
        (251, np.array([[1, 2, -1]]), lincirc.InvalidValueError),
        (251, np.array([[1, 2, 251]], np.uint8), lincirc.InvalidValueError),
        (251, np.ones((2, 3)), TypeError),
        (251, np.ones((3, 2), int), lincirc.WidthError),
        (2**127 - 1, np.full((1, 3, 2), 2**64 - 1, np.uint64), lincirc.InvalidValueError),
    ],
)
def test_a_bad_value_is_refused_by_kind_and_is_not_quoted(field, x, error):
    with pytest.raises(error, match="port `x`") as refusal:
        products(field, 3).eval(x=x, key=[0, 0, 0])
    assert str(SECRET) not in str(refusal.value)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: products(2, 3).eval(x=1), lincirc.ParameterError, "`key`"),
        (lambda: products(2, 3).eval(x=1, key=1, z=1), lincirc.ParameterError, "`z`"),
        (lambda: products(2, 3).eval({"x": 1}, x=1, key=1), lincirc.ParameterError, "twice"),
        (lambda: products(2, 3).eval(x=np.eye(3, dtype=int), key=np.ones((2, 3), int)), lincirc.MismatchError, "rows"),
        (lambda: products(2, 9).pad(b"", "key"), lincirc.ParameterError, "cannot be padded"),
        (
            lambda: lincirc.luof(4, 4).build().eval(x=1, key=lincirc.luof(4, 5).keygen()),
            lincirc.MismatchError,
            "family",
        ),
        (lambda: lincirc.hash(4, 4, t=3).build().transpose(), lincirc.NotLinearError, "linear"),
        (lambda: lincirc.hash(-1, 4, t=2), lincirc.ParameterError, "inputs"),
        (lambda: lincirc.hash(4, 4, t=2, field=6), lincirc.FieldError, "prime"),
        (lambda: lincirc.hash(4, 4, t=2, feild=7), TypeError, "feild"),
        (lambda: lincirc.hash(4, 4, t=9, method="dense"), lincirc.UnsupportedError, "method"),
        (lambda: lincirc.luof(2**40, 2**40), lincirc.LimitError, "limit"),
        (lambda: lincirc.load("none.lnc"), FileNotFoundError, "none.lnc"),
        (lambda: lincirc.loads("lincirc netlist 1\nfield 2\n"), lincirc.MalformedError, "cut"),
    ],
)
def test_each_fault_has_its_kind(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_a_key_that_is_hardly_uniform_gets_a_warning_wherever_it_enters():
    plan = lincirc.hash(64, 64, t=2, edition=2)
    netlist = plan.build()
    width = netlist.inputs["key"]
    calls = [
        lambda: netlist.eval(x=0, key=5),
        lambda: netlist.eval(x=0, key=np.zeros((3, width), np.uint8)),
        lambda: netlist.apply(x=0, key=[0] * width),
        lambda: netlist.bind(key=bytes(-(-width // 8))),
        lambda: plan.build(key=5),
    ]
    for call in calls:
        with pytest.warns(lincirc.ValueWarning, match="hardly a uniform key") as caught:
            call()
        assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        netlist.eval(x=0, key=netlist.keygen().value)


def test_a_file_error_is_like_pythons_own_and_survives_pickle():
    netlist = lincirc.luof(4, 4, edition=2).build()
    netlist.keygen().save("key")
    faults = [
        (lambda: lincirc.load("none.lnc"), errno.ENOENT, "none.lnc"),
        (lambda: netlist.save("none/f.lnc"), errno.ENOENT, "none/f.lnc"),
        (lambda: netlist.keygen().save("key"), errno.EEXIST, "key"),
    ]
    for call, code, name in faults:
        with pytest.raises(lincirc.FileError) as caught:
            call()
        for error in [caught.value, pickle.loads(pickle.dumps(caught.value))]:
            assert (error.errno, error.filename) == (code, name) and error.remedy in str(error)
    with pytest.raises(lincirc.ParameterError, match="force"):
        netlist.save("key", "lnc")
    netlist.save("key", "lnc", force=True)
