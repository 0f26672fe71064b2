"""Planning, building, storing and certifying, beside the command."""

import pickle
import stat
from pathlib import Path

import pytest

import lincirc

REQUESTS = [
    (lambda: lincirc.hash(900, 800, t=2), "hash --inputs 900 --outputs 800 -t 2"),
    (
        lambda: lincirc.hash(16, 8, 4, any_degree=True, mult_cost=1000, seed=7, security=20),
        "hash --inputs 16 --outputs 8 -t 4 --any-degree --mult-cost 1000 --seed 7 --security 20",
    ),
    (
        lambda: lincirc.luof(8, 4, field="2^8", modulus=0x11D, max_depth=5),
        "luof --inputs 8 --outputs 4 --field 2^8 --modulus 0x11d --max-depth 5",
    ),
    (
        lambda: lincirc.code(64, 32, list_size=4, key="seeded", minimize="gates", edition="latest"),
        "code --length 64 --dimension 32 --list-size 4 --key seeded --minimize gates --edition latest",
    ),
    (lambda: lincirc.base_code(32, 0.5, block=4), "base-code --dimension 32 --distance 0.5 --block 4"),
]


@pytest.mark.parametrize(("plan", "arguments"), REQUESTS)
def test_a_request_gives_the_bytes_that_the_command_writes(command, plan, arguments):
    plan = plan()
    plan.save("ours.plan")
    plan.build().save("ours.lnc")
    for extension in ["plan", "lnc"]:
        command(f"{arguments} -o theirs.{extension}")
        assert Path(f"ours.{extension}").read_bytes() == Path(f"theirs.{extension}").read_bytes()
    assert lincirc.load("ours.plan").stats == command("stats theirs.lnc")
    assert lincirc.load_plan("theirs.plan").stats == plan.stats


def test_the_environment_names_the_default_edition(monkeypatch):
    assert lincirc.luof(4, 4).stats["edition"] == 1
    monkeypatch.setenv("LINCIRC_EDITION", "2")
    assert [lincirc.luof(4, 4, edition=edition).stats["edition"] for edition in (None, 1)] == [2, 1]


def test_a_certificate_holds_until_a_gate_is_changed():
    plan = lincirc.luof(300, 300)
    netlist = plan.build()
    assert plan.certify(exact=True).log2_failure <= -40
    assert (netlist.certify().holds, netlist.certify().comparison) == (True, "exact")
    assert not lincirc.loads(netlist.dumps().replace(b"= mul", b"= add", 1)).certify()


def test_an_edited_plan_is_refused():
    lincirc.luof(300, 300).save("luof.plan")
    Path("luof.plan").write_text(Path("luof.plan").read_text().replace('"security": 40', '"security": 41'))
    with pytest.raises(lincirc.Error, match="luof.plan"):
        lincirc.load_plan("luof.plan")


def test_a_code_is_orthogonal_to_its_dual_and_keeps_its_claim_only_under_a_drawn_key():
    plan = lincirc.code(12, 4, field=251)
    key = plan.keygen()
    code, dual = plan.build_with_dual(key=key)
    words = code.eval(x=[1, 2, 3, 4])["y"], dual.eval(x=range(8))["y"]
    assert sum(a * b for a, b in zip(*words, strict=True)) % 251 == 0
    assert code.stats["holds_secret"] and code.certify(key=key)
    assert ["distance" in netlist.stats for netlist in (code, plan.build().bind(key=key))] == [True, True]
    assert [
        "distance" in netlist.stats for netlist in (plan.build(key=key.value), plan.build().bind(key=key.value))
    ] == [False, False]


def test_key_files_pass_between_python_and_the_command(command):
    netlist = lincirc.hash(40, 40, t=2).build()
    netlist.save("hash.bristol")
    netlist.keygen().save("ours.key")
    command("keygen hash.bristol -o theirs.key")
    for name in ["ours.key", "theirs.key"]:
        printed = command(f"eval hash.bristol --input x=77 key=@{name}")["outputs"]["y"]
        assert lincirc.load("hash.bristol").eval(x=77, key=lincirc.load_key(name)) == {"y": int(printed, 16)}
    assert stat.S_IMODE(Path("ours.key").stat().st_mode) == 0o600
    with pytest.raises(FileExistsError):
        netlist.keygen().save("ours.key")
    with pytest.raises(lincirc.Error):
        netlist.save("ours.key", "lnc")


def test_passes_and_composition_keep_the_function():
    luof = lincirc.luof(3, 3, field=7).build()
    key = luof.keygen()
    y = luof.eval(x=[1, 2, 3], key=key)["y"]
    assert luof.bind(key=key).optimize(effort=1).eval(x=[1, 2, 3]) == {"y": y}
    assert luof.lower().eval(x=1 + 2 * 8 + 3 * 64, key=key) == {"y": y[0] + y[1] * 8 + y[2] * 64}
    first_row = luof.transpose().eval(x=[1, 0, 0], key=key)["y"]
    assert sum(a * b for a, b in zip(first_row, [1, 2, 3], strict=True)) % 7 == y[0]
    twice = lincirc.compose(a=luof, b=luof, connect={"a.y": "b.x", "a.key": "b.key"}, keep="a.y")
    assert twice.eval({"a.x": [1, 2, 3], "a.key": key}) == {"a.y": y, "b.y": luof.eval(x=y, key=key)["y"]}


def test_all_but_keys_can_be_pickled():
    plan = lincirc.hash(4, 4, t=2, field="3^2")
    for original in [plan, plan.build(), plan.field, lincirc.MissingFileError("cause", "remedy", "place")]:
        assert str(pickle.loads(pickle.dumps(original))) == str(original)
    with pytest.raises(TypeError):
        pickle.dumps(plan.keygen())


def test_a_request_that_names_no_edition_warns(monkeypatch, recwarn):
    with pytest.warns(lincirc.EditionWarning, match=r"this is edition 1; add edition=\d") as caught:
        lincirc.luof(4, 4)
    assert caught[0].filename == __file__
    lincirc.luof(4, 4, edition=1)
    monkeypatch.setenv("LINCIRC_EDITION", "1")
    lincirc.luof(4, 4)
    assert not recwarn
