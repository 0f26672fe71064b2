"""The package as a part of Python: threads, signals, forks, display and documentation."""

import inspect
import multiprocessing
import pickle
import re
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from conftest import COMMAND

import lincirc

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def ctrl_c_is_heard():
    """A shell's background job starts with the signal ignored, and its children would inherit that."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


def test_other_threads_run_during_long_work_and_ctrl_c_stops_it(ctrl_c_is_heard):
    netlist = lincirc.luof(16, 16, key="seeded", method="dense").build()
    interrupter = threading.Timer(0.3, signal.pthread_kill, [threading.main_thread().ident, signal.SIGINT])
    interrupter.start()
    # It would search for hours.
    with pytest.raises(KeyboardInterrupt):
        netlist.optimize(minimize="gates", effort=10**6)
    interrupter.join()
    assert netlist.optimize(effort=0).eval(x=5) == netlist.eval(x=5)


def test_the_command_has_its_exit_statuses_and_dies_by_ctrl_c(ctrl_c_is_heard):
    assert subprocess.run([COMMAND, "stats", "none.lnc"], capture_output=True).returncode == 2
    lincirc.luof(8, 8, key="seeded").build().save("luof.lnc")
    arguments = [COMMAND, "eval", "luof.lnc", "--input-bytes", "x=-", "--output-bytes", "y=out"]
    with subprocess.Popen(arguments, stdin=subprocess.PIPE) as process:
        # More than a pipe holds, so the command is reading once this returns.
        process.stdin.write(bytes(1 << 20))
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == -signal.SIGINT
    assert [path.name for path in Path().iterdir()] == ["luof.lnc"]


def weight_of_a_batch(seed):
    return int(lincirc.luof(8, 8, key="seeded", seed=seed).build().eval(x=np.ones((2000, 8), np.uint8))["y"].sum())


@pytest.mark.filterwarnings("ignore:.*fork.*")
def test_it_works_in_the_child_of_a_fork():
    expected = weight_of_a_batch(1)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(weight_of_a_batch, [1]).get(60) == expected


FORKS_DURING_A_FIRST_BATCH = """
import os, signal, threading, time
import lincirc, numpy as np

data = lincirc.luof(50_000, 50_000, key="seeded", edition=2).build().dumps("lncb")
rows = np.ones((2, 50_000), np.uint8)
for delay in [0.001, 0.005, 0.02, 0.05]:
    netlist = lincirc.loads(data)
    thread = threading.Thread(target=lambda: netlist.eval(x=rows))
    thread.start()
    time.sleep(delay)
    if (child := os.fork()) == 0:
        signal.alarm(60)
        netlist.eval(x=rows)
        os._exit(0)
    thread.join()
    assert os.waitpid(child, 0)[1] == 0
"""


def test_a_fork_does_not_inherit_another_threads_half_done_batch():
    subprocess.run([sys.executable, "-c", FORKS_DURING_A_FIRST_BATCH], check=True)


FORKS_DURING_AN_IMPORT = """
import os, signal, sys, threading, time
import lincirc, numpy as np

def linger(event, arguments):
    if event == "exec" and str(getattr(arguments[0], "co_filename", "")).endswith("_batches.py"):
        importing.set()
        time.sleep(0.2)

plan = lincirc.luof(4, 4, key="seeded", edition=2)
use = lambda: eval(sys.argv[1])
importing = threading.Event()
sys.addaudithook(linger)
threading.Thread(target=use).start()
assert importing.wait(60)
if (child := os.fork()) == 0:
    signal.alarm(20)
    use()
    os._exit(0)
assert os.waitpid(child, 0)[1] == 0
"""


@pytest.mark.parametrize(
    "use",
    ["plan.build().eval(x=np.ones((2, 4), np.uint8))", "plan.build().matrix()", "plan.encoder()", "lincirc.Encoder"],
)
def test_a_fork_does_not_inherit_another_threads_half_done_import(use):
    subprocess.run([sys.executable, "-c", FORKS_DURING_AN_IMPORT, use], check=True)


def test_a_certificate_survives_pickle():
    certificate = lincirc.luof(4, 4, edition=2).certify()
    copy = pickle.loads(pickle.dumps(certificate))
    assert copy and (str(copy), copy.checks) == (str(certificate), certificate.checks)


def test_no_display_shows_a_key():
    plan = lincirc.hash(1, 1, t=2, field="2^61-1")
    key = plan.keygen()
    shown = []
    for thing in [key, plan.build(key=key), plan.build(key=key).certify(key=key)]:
        shown += [repr(thing), str(thing), repr(vars(thing)), getattr(thing, "_repr_html_", str)()]
    assert not any(str(element) in text for element in key.elements for text in shown)
    assert repr(key) == "<lincirc.Key: 2 secret elements of F_2305843009213693951>"


def test_a_notebook_shows_the_report_with_names_escaped():
    netlist = lincirc.loads('lincirc netlist 1\nfield 2\ninput "<b>" 1\noutput y 1 "<b>"[0]\nend')
    assert "&lt;b&gt;[1]</td>" in netlist._repr_html_() and "<b>" not in netlist._repr_html_()
    assert repr(netlist) == "<lincirc.Netlist over F_2: <b>[1] → y[1]>"


def test_all_that_is_public_is_documented():
    for name in set(lincirc.__all__) - {"__version__"}:
        item = getattr(lincirc, name)
        members = [member for key, member in vars(item).items() if key[0] != "_"] if inspect.isclass(item) else []
        assert all(part.__doc__ for part in [item, *members]), name


def test_the_stubs_are_those_of_the_native_module():
    stubtest = subprocess.run(
        [sys.executable, "-m", "mypy.stubtest", "lincirc._native"], capture_output=True, text=True
    )
    assert stubtest.returncode == 0, stubtest.stdout


@pytest.mark.parametrize(
    "page", ["README.md", "docs/python.md", "docs/recipes.md", "docs/encoders.md", "python/PACKAGE.md"]
)
def test_the_manuals_programs_run(page):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    assert blocks
    subprocess.run([sys.executable, "-c", "\n".join(blocks)], check=True)


@pytest.mark.parametrize("load", [lincirc.load_key, lincirc.load, lincirc.load_plan])
def test_a_key_in_place_of_a_path_is_not_shown(load):
    key = lincirc.hash(8, 32, t=2).keygen()
    key.save("hash.key")
    for text in [Path("hash.key").read_text(), hex(key.value), str(key.value)]:
        with pytest.raises(lincirc.MissingFileError) as refusal:
            load(text)
        assert f"{key.value:x}" not in str(refusal.value) and str(key.value) not in str(refusal.value)
