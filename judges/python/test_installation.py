"""Installs the committed tree as a stranger would. The builds are not optimized, to keep them short."""

import hashlib
import json
import os
import sys
import tarfile

import pytest
from conftest import ROOT

MAIN_JOB = ["hash", "--inputs", "16", "--outputs", "16", "-t", "2", "-o", "hash.bristol"]
LIBRARIES = ["formats", "runtime", "compiler"]


@pytest.fixture
def building(tmp_path_factory):
    """The environment of a quick build, which shares what it can with the others."""
    return os.environ | {
        "CARGO_TARGET_DIR": str(tmp_path_factory.getbasetemp() / "target"),
        "CARGO_PROFILE_DEV_OPT_LEVEL": "0",
        "CARGO_PROFILE_DEV_DEBUG": "false",
        "CARGO_PROFILE_DEV_DEBUG_ASSERTIONS": "false",
        "CARGO_PROFILE_DEV_OVERFLOW_CHECKS": "false",
        "MATURIN_PEP517_ARGS": "--profile dev --config profile.dev.package.lincirc-compiler.opt-level=0",
    }


@pytest.fixture
def cargo(run, building):
    return lambda *arguments: run("cargo", *arguments, env=building)


def test_install_from_a_git_url(cargo, run, tmp_path):
    cargo("install", "--locked", "--debug", "--git", ROOT.as_uri(), "--root", "home", "lincirc")
    assert "2-wise independent" in run(tmp_path / "home/bin/lincirc", *MAIN_JOB)


def test_install_from_packages(cargo, run, tmp_path, tmp_path_factory):
    run("git", "clone", "--quiet", ROOT, "clone")
    cargo("package", "--workspace", "--no-verify", "--locked", "--manifest-path", "clone/Cargo.toml")
    # A folder of all dependencies and our own packages stands in for the registry.
    cargo("vendor", "--locked", "--manifest-path", "clone/Cargo.toml", "registry")
    for package in (tmp_path_factory.getbasetemp() / "target/package").glob("*.crate"):
        with tarfile.open(package) as archive:
            archive.extractall(tmp_path / "registry", filter="data")
        checksums = {"files": {}, "package": hashlib.sha256(package.read_bytes()).hexdigest()}
        (tmp_path / "registry" / package.stem / ".cargo-checksum.json").write_text(json.dumps(checksums))
    source = [
        "--config",
        "source.crates-io.replace-with='local'",
        "--config",
        f"source.local.directory='{tmp_path}/registry'",
    ]
    cargo("install", "--locked", "--debug", "--offline", *source, "--root", "home", "lincirc")
    assert "2-wise independent" in run(tmp_path / "home/bin/lincirc", *MAIN_JOB)


def test_a_program_outside_the_workspace_uses_the_libraries(cargo, tmp_path):
    dependencies = "".join(f"lincirc-{name} = {{ path = '{ROOT / name}' }}\n" for name in LIBRARIES)
    (tmp_path / "Cargo.toml").write_text(
        f"[package]\nname = 'outside'\nedition = '2024'\n[dependencies]\n{dependencies}"
    )
    (tmp_path / "Cargo.lock").write_text((ROOT / "Cargo.lock").read_text())
    (tmp_path / "src").mkdir()
    program = (ROOT / "docs/library.md").read_text().split("```rust\n")[1].split("```")[0]
    (tmp_path / "src/main.rs").write_text(program)
    assert "gates" in cargo("run")
    tree = cargo("tree", "--package", "lincirc-runtime", "--edges", "normal")
    assert "rayon" in tree and "petgraph" not in tree and "clap" not in tree


USE_THE_PACKAGE = """
import importlib.resources, lincirc
assert lincirc.__file__.startswith(__import__("os").environ["PYTHONPATH"])
assert all((importlib.resources.files(lincirc) / name).is_file() for name in ["py.typed", "_native.pyi"])
print(lincirc.load("hash.bristol").certify())
"""


@pytest.fixture
def assert_pip_installs(run, tmp_path, building):
    def assert_pip_installs(source):
        run(sys.executable, "-m", "pip", "install", "--no-deps", "--target", "site", source, env=building)
        installed = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
        assert "2-wise independent" in run(tmp_path / "site/bin/lincirc", *MAIN_JOB, env=installed)
        assert "the plan holds" in run(sys.executable, "-c", USE_THE_PACKAGE, env=installed)

    return assert_pip_installs


def test_pip_installs_from_a_git_url(assert_pip_installs):
    assert_pip_installs(f"git+{ROOT.as_uri()}#subdirectory=python")


def test_pip_installs_a_wheel_that_is_built_from_a_source_archive(assert_pip_installs, run, tmp_path, building):
    run("git", "clone", "--quiet", ROOT, "clone")
    run(sys.executable, "-m", "maturin", "sdist", "--manifest-path", "clone/python/Cargo.toml", "--out", "dist")
    [archive] = (tmp_path / "dist").glob("*.tar.gz")
    run(
        sys.executable,
        "-m",
        "pip",
        "wheel",
        "--no-deps",
        "--no-cache-dir",
        "--wheel-dir",
        "dist",
        archive,
        env=building,
    )
    [wheel] = (tmp_path / "dist").glob("*.whl")
    assert_pip_installs(wheel)
