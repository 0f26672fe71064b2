import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

import lincirc


def test_each_point_has_the_options_that_give_it(command):
    comparison = lincirc.compare("hash", 24, 24, t=4)
    assert comparison.points == command("compare hash --inputs 24 --outputs 24 -t 4")["points"]
    for point in comparison.points:
        stats = lincirc.hash(24, 24, t=4, **point["options"]).build().stats
        assert all(stats[key] == point[key] for key in ["mults", "gates", "depth", "mult_depth"])
    assert all("edition" not in point["options"] for point in lincirc.compare("luof", 8, 8, edition=2).points)
    with pytest.raises(lincirc.ParameterError):
        lincirc.compare("mac", 8, 8)


def test_an_explanation_adds_up_and_is_saved_in_each_view():
    plan = lincirc.luof(600, 600, edition=3)
    explanation, stats = plan.explain(), plan.build().stats
    assert sum(stage["gates"] for stage in explanation.stages) == stats["gates"]
    assert explanation.rounds == [stats["mults"]] and "keyed map" in str(explanation)
    for name in ["e.svg", "e.json", "e.csv"]:
        explanation.save(name)
    assert ElementTree.parse("e.svg").getroot().tag.endswith("svg")
    assert json.loads(Path("e.json").read_text())["stages"] == explanation.stages
    with pytest.raises(lincirc.ParameterError):
        explanation.save("e.png")


def test_a_circom_template_and_its_input_are_the_commands(command):
    netlist = lincirc.hash(1, 1, t=3, field="goldilocks^2", edition=3).build().lower(to="prime")
    assert netlist.field == lincirc.Field("goldilocks") and netlist.certify()
    key = netlist.keygen()
    key.save("f.key")
    netlist.save("f.lnc")
    command("convert f.lnc --template Mac --max-terms 2 -o f.circom")
    command("values f.lnc --for circom --input x=5,6 key=@f.key -o input.json")
    assert netlist.dumps("circom", template="Mac", max_terms=2) == Path("f.circom").read_bytes()
    assert netlist.circom_input(x=[5, 6], key=key) == json.loads(Path("input.json").read_text())


def test_a_large_template_gets_a_warning():
    with pytest.warns(UserWarning, match="witness generator"):
        lincirc.luof(300, 300, field="goldilocks", method="dense", edition=3).build().dumps("circom")


def test_a_chain_of_products_gets_shallow():
    gates = "w0 = mul x[0] x[1]\nw1 = mul w0 x[2]\nw2 = mul w1 x[3]\noutput y 3 w0 w1 w2"
    chain = lincirc.loads(f"lincirc netlist 1\nfield 7\ninput x 4\n{gates}\nend\n")
    assert [chain.optimize(minimize=what).stats["mult_depth"] for what in ["mults", "mult-depth"]] == [3, 2]
