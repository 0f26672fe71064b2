import json
import subprocess
import sys
from pathlib import Path

import pytest

COMMAND = Path(sys.executable).parent / "lincirc"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("LINCIRC_EDITION", raising=False)


@pytest.fixture
def command():
    """Runs the installed command, and returns its JSON report."""
    return lambda arguments: json.loads(subprocess.check_output([COMMAND, *arguments.split(), "--json"]))
