import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def public():
    assert "LINCIRC_PUBLIC" in os.environ, "LINCIRC_PUBLIC must name the folder of public files; see docs/testing.md"
    return Path(os.environ["LINCIRC_PUBLIC"])


@pytest.fixture(scope="session")
def binary():
    # A plain build has other features than the workspace's tests, and would compile everything again.
    build = ["cargo", "test", "--workspace", "--no-run", "--locked", "--target-dir", "target"]
    subprocess.run(build, cwd=ROOT, check=True)
    return ROOT / "target/debug/lincirc"


@pytest.fixture
def run(tmp_path):
    """Runs a command that must succeed in the test's folder, and returns its standard output."""

    def run(*command, **options):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=600, **options)
        assert done.returncode == 0, f"{command}\n{done.stdout[-3000:]}\n{done.stderr[-3000:]}"
        return done.stdout

    return run


@pytest.fixture
def lincirc(binary, run):
    """Runs lincirc, and returns its JSON report."""
    return lambda arguments, *paths: json.loads(run(binary, *arguments.split(), *paths, "--json"))


@pytest.fixture
def awkward(tmp_path):
    """A netlist whose port names are keywords, wire names and syntax, and whose outputs are no plain gates."""
    (tmp_path / "awkward.lnc").write_text(
        'lincirc netlist 1\nfield 2\ninput wire 2\ninput w0 1\ninput "a b\\"; // %" 1\ninput none 0\n'
        "w0 = mul wire[0] w0[0]\nw1 = const 1\nw2 = add w0 w1\nw3 = add w2 w2\nw4 = neg w2\nw5 = mul w4 w4\n"
        'w6 = add w5 "a b\\"; // %"[0]\noutput wire 4 w6 w1 w3 wire[1]\noutput "1" 1 w6\nend\n'
    )
    return "awkward.lnc"
