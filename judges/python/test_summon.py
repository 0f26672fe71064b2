import json
import subprocess

import pytest

PACKAGES = ["mpc-framework-common@0.3.0", "typescript@5.4.5"]
PROGRAM = """
import { checkSettingsValid, type Circuit } from "mpc-framework-common";

const info: Circuit["info"] = INFO;
const names = (entries: { name: string }[]) => entries.map((entry) => entry.name);
const mpcSettings = [{ name: "alice", inputs: names(info.inputs), outputs: names(info.outputs) }];
const values = Object.fromEntries(names(info.inputs).map((name) => [name, 1]));
console.log(checkSettingsValid({ bristol: "", info, mpcSettings }, "alice", values) ?? names(info.inputs).length);
"""


@pytest.fixture
def check(run, tmp_path):
    run("npm", "install", "--prefix", tmp_path, "--ignore-scripts", "--no-audit", *PACKAGES)

    def check(info):
        (tmp_path / "load.mts").write_text(PROGRAM.replace("INFO", json.dumps(info)))
        compiler = ["node_modules/.bin/tsc", "--strict", "--module", "nodenext", "--target", "es2022", "load.mts"]
        if subprocess.run(compiler, cwd=tmp_path, capture_output=True).returncode != 0:
            return "ill-typed"
        return run("node", "load.mjs").strip()

    return check


def test_the_framework_takes_our_lists_and_not_the_maps(check, lincirc, tmp_path):
    lincirc("hash --inputs 8 --outputs 4 -t 4 --info-lists -o h.bristol")
    lincirc("code --length 6 --dimension 3 --field 101 --key seeded --info-lists -o c.arith")
    boolean, arithmetic = (json.loads((tmp_path / name).read_text()) for name in ["h.bristol.json", "c.arith.json"])
    assert arithmetic["info"]["constants"]
    assert check(boolean["info"]) == "2"
    assert check(arithmetic["info"]) == "3"
    assert check(arithmetic["info"] | {"constants": arithmetic["constants"]}) == "ill-typed"
