import json
import random
import re
import subprocess
import sys

import galois
import pytest

FIELDS = [
    (2, 8),
    (2, 13),
    (2, 64),
    (2, 128),
    (3, 5),
    (7, 20),
    (65537, 3),
    (2**31 - 1, 1),
    (2**64 - 59, 1),
    (2**255 - 19, 1),
]


@pytest.mark.parametrize("p, degree", FIELDS)
def test_field_arithmetic_equals_galois(p, degree, lincirc, tmp_path):
    gates = "w0 = add x[0] x[1]\nw1 = sub x[0] x[1]\nw2 = mul x[0] x[1]\nw3 = neg x[0]"
    (tmp_path / "f.lnc").write_text(
        f"lincirc netlist 1\nfield {p}^{degree}\ninput x 2\n{gates}\noutput y 4 w0 w1 w2 w3\nend\n"
    )
    # Polynomials over F_p, with a generator that is never used, since galois would factor q − 1 to find one.
    base = galois.GF(p, primitive_element=2, verify=False, compile="python-calculate") if p > 2 else galois.GF2
    modulus = galois.Poly.Str(lincirc("stats f.lnc").get("modulus", "x"), field=base)
    assert modulus.is_irreducible() and modulus.degree == degree
    draw = random.Random(p + degree)
    for a, b in [(p**degree - 1,) * 2] + [(draw.randrange(p**degree), draw.randrange(p**degree)) for _ in range(6)]:
        u, v = galois.Poly.Int(a, field=base), galois.Poly.Int(b, field=base)
        expected = [str(int(result % modulus)) for result in (u + v, u - v, u * v, -u)]
        assert lincirc(f"eval f.lnc --input x={a},{b}")["outputs"]["y"] == expected


@pytest.mark.parametrize("k", [8192, 16384])
def test_the_certificate_is_close_to_the_reference_bound(k, public, lincirc, run):
    report = lincirc(f"luof --inputs {k} --outputs {k}")
    plan = [str(figure) for figure in (2, k, k, report["plan"]["length"], report["plan"]["layers"][0])]
    # The reference spends a quarter of its budget on each distance, so it is given ours.
    verdict = run(sys.executable, public / "reference/bound.py", *plan, str(int(-report["log2_failure"]) - 1))
    assert abs(float(re.search(r"failure <= (\S+)", verdict)[1]) - report["log2_failure"]) < 2


RECHECKED = [
    "luof --inputs 300 --outputs 200",
    "luof --inputs 200 --outputs 200 --field goldilocks --method sparse",
    "luof --inputs 128 --outputs 128 -t 3 --method sparse",
    "luof --inputs 60 --outputs 60 -t 2 --field 2^61-1 --method sparse",
    "luof --inputs 40 --outputs 40 -t 2 --method blocks",
    "hash --inputs 128 --outputs 64 -t 4 --method sparse",
    "hash --inputs 60 --outputs 60 -t 6 --method blocks",
    "hash --inputs 60 --outputs 60 -t 3 --field 2^8 --method blocks",
    "code --length 700 --dimension 300 -t 2",
    "base-code --dimension 64 --distance 0.8",
    "share --parties 601",
    "ole --servers 301 --field 2^61-1",
    "emvp --rows 2 --columns 32 --field goldilocks",
]


@pytest.mark.parametrize("request_text", RECHECKED)
def test_an_independent_recheck_confirms_the_reports_of_edition_1(request_text, public, lincirc, run, tmp_path):
    (tmp_path / "report.json").write_text(json.dumps(lincirc(f"{request_text} --edition 1")))
    assert run(sys.executable, public / "reference/recheck.py", "report.json").endswith(": confirmed\n")


def test_that_recheck_refuses_a_bound_that_is_too_good(public, lincirc, tmp_path):
    (tmp_path / "report.json").write_text(json.dumps(lincirc(RECHECKED[0]) | {"log2_failure": -80}))
    done = subprocess.run([sys.executable, public / "reference/recheck.py", tmp_path / "report.json"], check=False)
    assert done.returncode == 1


PLANS = [
    "luof --inputs 1000 --outputs 700 --method sparse",
    "luof --inputs 300 --outputs 300 --field goldilocks --method sparse",
    "luof --inputs 200 --outputs 200 -t 3 --method sparse",
    "luof --inputs 100 --outputs 100 -t 2 --field 2^61-1 --method sparse",
    "hash --inputs 256 --outputs 128 -t 4 --method sparse",
    "hash --inputs 200 --outputs 200 -t 8 --method sparse",
    "hash --inputs 256 --outputs 256 -t 6 --any-degree --method sparse",
    "hash --inputs 64 --outputs 64 -t 4 --method poly",
    "code --length 1400 --dimension 700 --method sparse",
]


@pytest.mark.parametrize("request_text", PLANS)
def test_an_independent_recheck_confirms_the_plans_of_edition_2(request_text, public, lincirc, run):
    lincirc(f"{request_text} --edition 2 -o f.plan")
    assert "confirmed" in run(sys.executable, public / "reference/recheck_plan.py", "f.plan")


def test_that_recheck_refuses_a_plan_that_is_too_good(public, lincirc, tmp_path):
    lincirc(f"{PLANS[0]} --edition 2 -o f.plan")
    plan = tmp_path / "f.plan"
    plan.write_text(json.dumps(json.loads(plan.read_text()) | {"log2_failure": -80}))
    assert subprocess.run([sys.executable, public / "reference/recheck_plan.py", plan], check=False).returncode == 1
