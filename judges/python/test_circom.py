import json
import re
import shlex
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PACKAGES = ["circom2@0.2.23", "snarkjs@0.7.6"]
PRIMES = re.findall(r'\("(\w+)", "(\d+)"\)', (ROOT / "formats/src/codec/circom.rs").read_text())
MANUAL = (ROOT / "docs/circom.md").read_text()
# The generator that circom writes, without its command line.
WITNESS = """
const fs = require("fs");
require("./main_js/witness_calculator.js")(fs.readFileSync("main_js/main.wasm"))
  .then((calculator) => calculator.calculateWitness(require("./input.json"), true))
  .then((witness) => console.log(JSON.stringify(witness.map(String))));
"""


@pytest.fixture(scope="module")
def tools(tmp_path_factory):
    folder = tmp_path_factory.mktemp("circom")
    subprocess.run(["npm", "install", "--prefix", folder, "--ignore-scripts", "--no-audit", *PACKAGES], check=True)
    return folder / "node_modules/.bin"


@pytest.fixture
def outputs(tools, lincirc, run, tmp_path):
    """What circom's witness and `eval` have for the outputs of f.lnc."""

    def outputs(inputs, prime, flags=""):
        lincirc(f"convert f.lnc {flags} -o f.circom")
        lincirc(f"values f.lnc --for circom --input {inputs} -o input.json")
        (tmp_path / "main.circom").write_text('pragma circom 2.1.0; include "f.circom"; component main = Circuit();')
        run(tools / "circom2", "main.circom", "--wasm", "--O1", "--prime", prime)
        expected = [value for port in lincirc(f"eval f.lnc --input {inputs}")["outputs"].values() for value in port]
        return json.loads(run("node", "-e", WITNESS))[1 : 1 + len(expected)], expected

    return outputs


def test_the_manuals_proof_is_verified_and_a_wrong_output_rejected(tools, binary, lincirc, run, tmp_path):
    blocks = dict(re.findall(r"```(sh|circom|text)\n(.*?)```", MANUAL, re.DOTALL)[2::-1])
    (tmp_path / "main.circom").write_text(blocks["circom"])
    for line in (blocks["sh"] + blocks["text"]).splitlines():
        program, *arguments = shlex.split(line)
        last = [binary if program == "lincirc" else tools / program, *arguments]
        printed = run(*last)
    assert "OK" in printed

    public = json.loads((tmp_path / "public.json").read_text())
    assert public[:4] == lincirc("eval hash.lnc --input x=1,2,3,4 key=@hash.key")["outputs"]["y"]
    (tmp_path / "public.json").write_text(json.dumps([str(int(public[0]) ^ 1), *public[1:]]))
    verdict = subprocess.run(last, cwd=tmp_path, capture_output=True, text=True)
    assert verdict.returncode == 1 and "Invalid proof" in verdict.stdout


@pytest.mark.parametrize(("name", "prime"), PRIMES)
def test_each_prime_gives_what_eval_does(name, prime, outputs, lincirc):
    lincirc(f"hash --inputs 3 --outputs 2 -t 4 --field {prime} --edition 3 -o f.lnc")
    lincirc("keygen f.lnc -o f.key")
    found, expected = outputs(f"x=1,{int(prime) - 1},{2**53 + 1} key=@f.key", name)
    assert found == expected and len(PRIMES) == 8


@pytest.mark.parametrize("terms", [0, 3, 1000])
def test_long_sums_may_be_cut_anywhere(terms, outputs, lincirc):
    lincirc("code --length 24 --dimension 12 --field goldilocks --method sparse --key seeded --edition 3 -o f.lnc")
    found, expected = outputs("x=1,2,3,4,5,6,7,8,9,10,11,12", "goldilocks", f"--max-terms {terms}")
    assert found == expected


def test_ports_may_be_named_like_keywords_and_outputs_may_be_anything(outputs, tmp_path):
    ports = "input main 1\ninput _1 1\ninput none 0\ninput w0 1\ninput Circuit 1\ninput bus 1"
    gates = "w0 = const 5\nw1 = neg main[0]\nw2 = mul w0 w1\nw3 = sub w2 w2\nw4 = mul w3 _1[0]\nw5 = mul w2 Circuit[0]"
    text = f"lincirc netlist 1\nfield bn254\n{ports}\n{gates}\noutput signal 6 w0 w2 w4 w5 w5 w0[0]\nend\n"
    (tmp_path / "f.lnc").write_text(text)
    found, expected = outputs("main=2 _1=3 w0=4 Circuit=5 bus=6", "bn128")
    assert found == expected


def test_another_prime_does_not_compile(tools, outputs, lincirc, tmp_path):
    lincirc("luof --inputs 1 --outputs 1 --field bn254 --key seeded --edition 3 -o f.lnc")
    outputs("x=1", "bn128")
    command = [tools / "circom2", "main.circom", "--wasm", "--prime", "bls12381"]
    refusal = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert refusal.returncode != 0 and "assert" in (refusal.stdout + refusal.stderr).lower()
