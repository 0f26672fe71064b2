import json
import re
import shlex
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
CASES = ROOT / "tests/cases"


def equivalent(run, first, second):
    # ABC exits with 0 whatever it finds.
    verdict = run("berkeley-abc", "-c", f"cec {first} {second}")
    assert "Networks are" in verdict, verdict
    return "Networks are equivalent" in verdict


@pytest.fixture(params=["hash", "code", "awkward"])
def exported(request, lincirc, awkward):
    sources = {
        "hash": "hash --inputs 12 --outputs 8 -t 4",
        "code": "code --length 20 --dimension 9",
        "awkward": f"convert {awkward}",
    }
    report = lincirc(f"{sources[request.param]} -o c.lnc")
    for name in ["c.v", "c.blif"]:
        lincirc(f"convert c.lnc -o {name}")
    return report


@pytest.mark.parametrize("reader", ["read_verilog c.v", "read_blif -wideports c.blif"])
def test_yosys_evaluates_like_us(exported, reader, binary, run, tmp_path):
    sidecar = json.loads((tmp_path / f"{reader.split()[-1]}.json").read_text())
    inputs = [(port, 0x9E3779B97F4A7C15 % 2 ** port["width"]) for port in sidecar["inputs"] if port["width"]]
    assignments = [f"--input={port['name']}={value}" for port, value in inputs]
    expected = json.loads(run(binary, "eval", "c.lnc", "--json", *assignments))["outputs"]

    settings = " ".join(f"-set {port['identifier']} {port['width']}'d{value}" for port, value in inputs)
    shown = " ".join(f"-show \\{port['identifier']}" for port in sidecar["outputs"])
    results = re.findall(r"Eval result: \S+ = \d+'([01]+)", run("yosys", "-p", f"{reader}; eval {settings} {shown}"))
    assert [int(bits, 2) for bits in results] == [int(expected[port["name"]], 16) for port in sidecar["outputs"]]


def test_abc_finds_our_verilog_and_blif_equivalent(exported, run):
    # By the order of the ports, since Verilog cannot spell every name.
    assert equivalent(run, "-n c.v", "c.blif")


@pytest.mark.parametrize("name", ["odd-names", "ascending-bus"])
def test_abc_matches_the_ports_of_a_file_that_we_wrote_again(name, lincirc, run):
    lincirc("convert -o again.blif", CASES / f"{name}.blif")
    assert equivalent(run, CASES / f"{name}.blif", "again.blif")


OTHER_FORMATS = {
    "or.v": "module f(input p, input q, output r); assign r = p | q; endmodule",
    "or.aag": (CASES / "or.aag").read_text(),
    "or.bench": "INPUT(p)\nINPUT(q)\nOUTPUT(r)\nr = OR(p, q)\n",
    "or.eqn": "INORDER = p q;\nOUTORDER = r;\nr = p + q;\n",
}


@pytest.mark.parametrize("name", OTHER_FORMATS)
def test_the_command_in_a_refusal_converts_the_file(name, binary, lincirc, run, tmp_path):
    (tmp_path / name).write_text(OTHER_FORMATS[name])
    refusal = subprocess.run([binary, "stats", name], cwd=tmp_path, capture_output=True, text=True).stderr
    run(*shlex.split(refusal.split("`")[1].replace("FILE", name).replace("abc", "berkeley-abc")))
    first, second = (port["name"] for port in lincirc("stats c.blif")["inputs"])
    outputs = [lincirc(f"eval c.blif -i {first}={a} {second}={b}")["outputs"] for a in (0, 1) for b in (0, 1)]
    assert [value for output in outputs for value in output.values()] == ["0x0", "0x1", "0x1", "0x1"]


CELLS = {"BUF": "A", "NOT": "A", "MUX": "ABS", "NMUX": "ABS", "MUX4": "ABCDST"}
CELLS |= dict.fromkeys(["AND", "NAND", "OR", "NOR", "XOR", "XNOR", "ANDNOT", "ORNOT"], "AB")
CELLS |= {"AOI3": "ABC", "OAI3": "ABC", "AOI4": "ABCD", "OAI4": "ABCD"}


def test_each_simple_cell_is_what_yosys_takes_it_for(lincirc, run, tmp_path):
    lines = [f".subckt $_{cell}_ {' '.join(f'{pin}={pin}' for pin in pins)} Y={cell}" for cell, pins in CELLS.items()]
    text = "\n".join([".model cells", ".inputs A B C D S T", f".outputs {' '.join(CELLS)}", *lines, ".end\n"])
    (tmp_path / "cells.blif").write_text(text)
    run("yosys", "-p", "read_blif cells.blif; techmap -map +/simcells.v; synth; aigmap; write_blif theirs.blif")
    lincirc("convert cells.blif -o ours.blif")
    assert equivalent(run, "theirs.blif", "ours.blif")


SMALL = ["adder64", "sub64", "neg64", "zero_equal", "old_adder_32bit", "old_motion_int_add8_size", "FP-add"]
# Each with the engine of ABC that settles it. None settles SHA-256 in a minute.
LARGE = {
    "aes_128": "&cec -y",
    "AES-non-expanded": "&cec -x",
    "mult64": "&cec",
    "mult2_64": "&cec -y",
    "udivide64": "&cec -y",
    "old_sha-1": "&cec -x",
}


@pytest.mark.parametrize("objective", ["mults", "mult-depth"])
@pytest.mark.parametrize("name", SMALL)
def test_abc_confirms_optimize(name, objective, public, lincirc, run):
    source = public / "bristol" / f"{name}.txt"
    lincirc("convert -o before.blif", source)
    lincirc(f"optimize --minimize {objective} --effort 3 -o after.blif", source)
    assert equivalent(run, "before.blif", "after.blif")


@pytest.mark.parametrize("name", ["FP-add", "sha256", *LARGE])
def test_equiv_proves_optimize_and_abc_agrees(name, public, lincirc, run):
    source = public / "bristol" / f"{name}.txt"
    lincirc("convert -o before.blif", source)
    lincirc("optimize -o after.blif", source)
    report = lincirc("equiv after.blif", source)
    assert report["equivalent"] and report["exhaustive"]
    if name in LARGE:
        converting = "".join(f"read {file}.blif; strash; write {file}.aig; " for file in ["before", "after"])
        assert "Networks are equivalent" in run("berkeley-abc", "-c", f"{converting}{LARGE[name]} before.aig after.aig")


def test_a_64_bit_adder_gets_shallow(public, lincirc):
    report = lincirc("optimize --minimize mult-depth", public / "bristol/adder64.txt")
    assert (report["before"]["mult_depth"], report["mult_depth"]) == (63, 6)


def by_the_manuals_yosys_command(verilog, run, tmp_path):
    (tmp_path / "c.v").write_text(verilog)
    (tmp_path / "ripple.v").write_text((ROOT / "examples/yosys/ripple.v").read_text())
    [command] = re.findall(r"^yosys .*", (ROOT / "docs/formats.md").read_text(), re.MULTILINE)
    run(*shlex.split(command))


def test_the_manuals_yosys_command_takes_one_and_for_a_carry(lincirc, run, tmp_path):
    verilog = "module f(input [31:0] p, q, output [31:0] r); assign r = p + q; endmodule"
    by_the_manuals_yosys_command(verilog, run, tmp_path)
    assert lincirc("stats c.blif")["mults"] == 31


def test_it_gives_the_function_that_yosys_does_by_itself(run, tmp_path):
    verilog = """module f(input signed [5:0] p, input signed [3:0] q, input [6:0] u, output [39:0] r);
      wire signed [7:0] difference = p - q; wire [9:0] product = u * u[3:0] + u; wire [6:0] negative = -u;
      wire signed [9:0] signed_product = p * q;
      assign r = {difference, product, negative, signed_product, p < q, p >= q, u > 7'd77, u <= p, p == q};
    endmodule"""
    by_the_manuals_yosys_command(verilog, run, tmp_path)
    run("yosys", "-p", "read_verilog c.v; synth -flatten; write_blif plain.blif")
    assert equivalent(run, "plain.blif", "c.blif")


@pytest.mark.parametrize(("name", "most"), [("old_adder_32bit", 32), ("old_sha-1", 15000)])
def test_optimize_removes_ands(name, most, public, lincirc):
    assert lincirc("optimize", public / "bristol" / f"{name}.txt")["mults"] <= most


def test_equiv_finds_a_rare_difference_that_abc_confirms(public, binary, lincirc, run, tmp_path):
    good = public / "bristol/FP-add.txt"
    (tmp_path / "bad.txt").write_text(good.read_text().replace("4291 5214 5390 AND", "4291 5214 5390 XOR"))
    lincirc("convert -o good.blif", good)
    lincirc("convert bad.txt -o bad.blif")
    assert not equivalent(run, "good.blif", "bad.blif")
    done = subprocess.run([binary, "equiv", good, "bad.txt"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1 and "a SAT solver found" in done.stdout


VERILOG = """
module mix(input [7:0] a, input [7:0] b, output [7:0] y); assign y = a < b ? a * b : a ^ 8'h5a; endmodule
module top(input [7:0] a, input [7:0] b, output [8:0] y, output one);
  wire [7:0] m; mix inner(a, b, m); assign y = m + b; assign one = 1;
endmodule
"""


@pytest.mark.parametrize("flow", ["synth -flatten", "synth", "synth -flatten -lut 6", "synth -flatten; abc -sop"])
def test_we_read_what_yosys_writes(flow, binary, run, tmp_path):
    (tmp_path / "c.v").write_text(VERILOG)
    run("yosys", "-p", f"read_verilog c.v; hierarchy -top top; {flow}; write_blif c.blif")
    pairs = [(a, b) for a in range(0, 256, 7) for b in range(0, 256, 5)]
    (tmp_path / "rows.csv").write_text("a,b\n" + "".join(f"{a},{b}\n" for a, b in pairs))
    header, *rows = run(binary, "eval", "c.blif", "--batch", "rows.csv").split()
    assert header == "y,one"
    expected = [[(a * b % 256 if a < b else a ^ 0x5A) + b, 1] for a, b in pairs]
    assert [[int(cell, 16) for cell in row.split(",")] for row in rows] == expected


def test_abc_catches_a_changed_gate(public, lincirc, run, tmp_path):
    lincirc("convert -o good.blif", public / "bristol/adder64.txt")
    (tmp_path / "bad.blif").write_text((tmp_path / "good.blif").read_text().replace("\n11 1", "\n10 1", 1))
    assert not equivalent(run, "good.blif", "bad.blif")


def test_simulators_take_ports_named_like_their_own_words(lincirc, run, tmp_path):
    words = ["bool", "wreal", "wone", "process", "mailbox", "semaphore", "std", "logic"]
    inputs = "".join(f"input {word} 1\n" for word in words)
    wires = " ".join(f"{word}[0]" for word in words)
    (tmp_path / "c.lnc").write_text(f"lincirc netlist 1\nfield 2\n{inputs}output y {len(words)} {wires}\nend\n")
    lincirc("convert c.lnc -o circuit.v")
    run("iverilog", "-g2012", "circuit.v")
    run("verilator", "--lint-only", "circuit.v")


def test_graphviz_draws_awkward_names(awkward, lincirc, run):
    lincirc(f"convert {awkward} -o c.dot")
    assert "a b&quot;; // %[0]" in run("dot", "-Tsvg", "c.dot")
