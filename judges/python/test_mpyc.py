import json
import os
import socket
import subprocess
import sys
from contextlib import ExitStack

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


def test_three_processes_evaluate_a_prime_field_hash(lincirc, tmp_path):
    report = lincirc("hash --inputs 16 --outputs 8 -t 4 --field 2^61-1 --method blocks -o hash.arith")
    for port in report["inputs"]:
        values = [pow(7, index + port["width"], 2**61 - 1) for index in range(port["width"])]
        (tmp_path / port["name"]).write_text(",".join(map(str, values)))
    expected = lincirc("eval hash.arith --input x=@x --input key=@key")

    arguments = [["hash.arith", *values] for values in [["x"], ["key"], []]]
    assert run_parties("run_netlist.py", arguments, cwd=tmp_path) == [expected] * 3


def test_five_processes_carry_the_messages_of_an_ole(lincirc, binary, tmp_path):
    lincirc("ole --servers 3 --field 2^61-1 -o ole")
    inputs = [["x=6"], ["y=7", "z=8"], [], [], []]
    arguments = [["ole", f"home-{index}", *values] for index, values in enumerate(inputs)]
    environment = {**os.environ, "PATH": f"{binary.parent}{os.pathsep}{os.environ['PATH']}"}
    reports = run_parties("carry_messages.py", arguments, cwd=tmp_path, env=environment)
    assert reports == [{"done": True, "outputs": outputs} for outputs in [{"out": ["50"]}, {}, {}, {}, {}]]
