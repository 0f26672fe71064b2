import importlib.util
import os
import re
import shlex
import sys
from pathlib import Path

import pytest

HEIR = Path(importlib.util.find_spec("heir").submodule_search_locations[0])
ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
PRIME = 65537
TO_BGV = ["--annotate-module=backend=openfhe scheme=bgv", f"--mlir-to-bgv=plaintext-modulus={PRIME}"]
PRIME_SOURCES = [f"hash --inputs 3 --outputs 2 -t 4 --field {PRIME} --edition 2", "convert traps.lnc"]


@pytest.fixture
def traps(tmp_path):
    """Constants whose product overflows, and outputs that are constant, repeated or an input."""
    (tmp_path / "traps.lnc").write_text(
        f"lincirc netlist 1\nfield {PRIME}\ninput x 2\ninput key 1\nw0 = scale 32000 x[0]\nw1 = scale 31000 key[0]\n"
        "w2 = mul w0 w1\nw3 = scale 30000 w2\nw4 = const 60000\nw5 = sub w4 w3\nw6 = sub x[1] x[1]\n"
        "output y 8 w3 w3 w3 w4 w4 w5 w6 x[1]\nend\n"
    )


@pytest.mark.parametrize(
    "source",
    [
        "hash --inputs 4 --outputs 3 -t 4 --minimize gates",
        "hash --inputs 4 --outputs 3 -t 4 --tensors",
        "code --length 8 --dimension 3",
        "convert names.lnc",
        "convert awkward.lnc",
    ],
)
def test_heir_turns_our_mlir_into_tfhe_rs(source, awkward, lincirc, run, tmp_path):
    (tmp_path / "names.lnc").write_text(
        'lincirc netlist 1\nfield 2\ninput w0 1\ninput "%a: i1" 2\nw0 = mul w0[0] "%a: i1"[1]\n'
        "w1 = const 1\nw2 = add w0 w1\nw3 = neg w2\noutput return 2 w3 w0[0]\nend\n"
    )
    tools = {"HEIR_ABC_BINARY": str(HEIR / "abc_bin"), "HEIR_YOSYS_SCRIPTS_DIR": str(HEIR / "techmaps")}
    lincirc(f"{source} -o c.mlir")
    passes = ["--mlir-to-cggi=data-type=Bool", "--scheme-to-tfhe-rs"]
    run(HEIR / "heir-opt", *passes, "c.mlir", "-o", "lowered.mlir", env=os.environ | tools)
    rust = run(HEIR / "heir-translate", "--emit-tfhe-rust", "lowered.mlir")
    assert "pub fn circuit" in rust and "server_key" in rust.lower().replace("serverkey", "server_key")


@pytest.mark.parametrize("source", PRIME_SOURCES)
def test_heir_turns_a_prime_field_into_openfhe_and_keeps_its_constants(source, traps, lincirc, run, tmp_path):
    lincirc(f"{source} -o c.mlir")
    ours = {abs(int(number)) for number in re.findall(r"constant (-?\d+)", (tmp_path / "c.mlir").read_text())}
    theirs = re.findall(r"dense<(-?\d+)> : tensor<\d+xi32>", run(HEIR / "heir-opt", *TO_BGV, "c.mlir"))
    assert {abs(int(number)) for number in theirs} <= ours | {0, 1}

    run(HEIR / "heir-opt", *TO_BGV, "--scheme-to-openfhe=entry-function=circuit", "c.mlir", "-o", "lowered.mlir")
    assert "EvalMult" in run(HEIR / "heir-translate", "--emit-openfhe-pke", "lowered.mlir")


def manuals_commands():
    section = (ROOT / "docs/frameworks.md").read_text().split("## HEIR over a prime field")[1]
    lines = section.split("```text\n")[1].split("```")[0].replace("\\\n", "").splitlines()
    return [shlex.split(line) for line in lines]


def has_distinct_results(commands, run):
    code = [run(HEIR / tool, *arguments) for tool, *arguments in commands][-1]
    results = [names.split(", ") for names in re.findall(r"return \{(.*?)\}", code)]
    assert results
    return all(len(set(names)) == len(names) for names in results)


@pytest.mark.parametrize("source", [PRIME_SOURCES[0], f"convert {ROOT}/tests/cases/two-outputs.lnc"])
def test_the_manuals_commands_return_each_output(source, lincirc, run):
    lincirc(f"{source} -o p.mlir")
    optimize, translate = manuals_commands()
    assert has_distinct_results([optimize, translate], run)
    fewer = [word.replace(" enable-split-preprocessing=false", "") for word in optimize if "to-scalars" not in word]
    assert not has_distinct_results([fewer, translate], run)


@pytest.mark.parametrize("source", PRIME_SOURCES)
def test_under_encryption_the_mlir_gives_what_eval_does(source, traps, lincirc, run, tmp_path):
    ports = lincirc(f"{source} -o c.lnc")["inputs"]
    lincirc("convert c.lnc -o c.mlir")
    for port in ports:
        values = [pow(3, 1000 * port["width"] + 77 * index, PRIME) for index in range(port["width"])]
        (tmp_path / port["name"]).write_text(",".join(map(str, values)))
    decrypted = run(sys.executable, EXAMPLES / "tenseal/run_mlir.py", "c.mlir", "x", "key")
    assert decrypted.strip().split(",") == lincirc("eval c.lnc -i x=@x key=@key")["outputs"]["y"]
