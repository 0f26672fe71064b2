import json
import os
import socket
import subprocess
import sys
from contextlib import ExitStack

import pytest
from conftest import ROOT

# MPyC listens on every interface, so its server is pinned to loopback before the example runs.
ON_LOOPBACK = """
import asyncio, functools, runpy, sys
loop = asyncio.BaseEventLoop
loop.create_server = functools.partialmethod(loop.create_server, host="127.0.0.1")
sys.argv.pop(0)
runpy.run_path(sys.argv[0], run_name="__main__")
"""


def free_ports(count):
    with ExitStack() as stack:
        return [stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _ in range(count)]


def run_parties(example, arguments, **options):
    """Runs a process for each list of arguments, and returns the JSON that each prints."""
    program = [sys.executable, "-c", ON_LOOPBACK, ROOT / "examples/mpyc" / example]
    peers = ["--no-log", *(f"-P127.0.0.1:{port}" for port in free_ports(len(arguments)))]
    parties = [
        subprocess.Popen([*program, *own, f"-I{index}", *peers], stdout=subprocess.PIPE, **options)
        for index, own in enumerate(arguments)
    ]
    try:
        return [json.loads(party.communicate(timeout=120)[0]) for party in parties]
    finally:
        for party in parties:
            party.kill()


@pytest.mark.parametrize(
    ("options", "order"),
    [
        ("--inputs 24 --field 2", 2),
        ("--inputs 6 --field 2^8 --modulus 0x11d", 256),
        ("--inputs 8 --field 2^61-1", 2**61 - 1),
    ],
)
def test_three_processes_apply_a_hash(lincirc, tmp_path, options, order):
    report = lincirc(f"hash {options} --outputs 6 -t 4 --edition 2 -o hash.lnc")
    lincirc("keygen hash.lnc -o hash.key")
    elements = [pow(7, index + 9, 2**89 - 1) // 3 % order for index in range(report["inputs"][0]["width"])]
    (tmp_path / "x").write_text(",".join(map(str, elements)))
    printed = lincirc("eval hash.lnc --input x=@x --input key=@hash.key")["outputs"]["y"]
    expected = [int(printed, 16) >> bit & 1 for bit in range(6)] if order == 2 else list(map(int, printed))

    arguments = [["hash.lnc", *values] for values in [["x"], ["hash.key"], []]]
    assert run_parties("apply_netlist.py", arguments, cwd=tmp_path) == [{"y": expected}] * 3


def test_five_processes_carry_the_messages_of_an_ole(lincirc, binary, tmp_path):
    lincirc("ole --servers 3 --field 2^61-1 -o ole")
    inputs = [["x=6"], ["y=7", "z=8"], [], [], []]
    arguments = [["ole", f"home-{index}", *values] for index, values in enumerate(inputs)]
    environment = {**os.environ, "PATH": f"{binary.parent}{os.pathsep}{os.environ['PATH']}"}
    reports = run_parties("carry_messages.py", arguments, cwd=tmp_path, env=environment)
    assert reports == [{"done": True, "outputs": outputs} for outputs in [{"out": ["50"]}, {}, {}, {}, {}]]
