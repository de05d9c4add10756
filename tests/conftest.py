"""Fixtures for the tests that use the installed kernel as Jupyter does."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from driver import ROOT, Kernel


@pytest.fixture(scope="session")
def inexact(tmp_path_factory):
    """The path of the command, whose kernel is installed where this process and its children find it."""
    home = tmp_path_factory.mktemp("jupyter")
    with pytest.MonkeyPatch.context() as patch:
        for name in ("DATA", "CONFIG", "RUNTIME"):
            patch.setenv(f"JUPYTER_{name}_DIR", str(home / name.lower()))
        patch.setenv("JUPYTER_PATH", str(home / "data"))
        patch.setenv("IPYTHONDIR", str(home / "ipython"))
        patch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
        subprocess.run([ROOT / "install.sh", "--no-link"], check=True)
        yield home / "data" / "kernels" / "inexact" / "inexact"


@pytest.fixture(scope="module")
def kernel(inexact, tmp_path_factory):
    """A kernel that the tests of one file share, in an empty directory."""
    with Kernel(cwd=tmp_path_factory.mktemp("kernel")) as started:
        yield started


@pytest.fixture
def fresh_kernel(inexact, tmp_path):
    """A kernel of the test's own, in tmp_path."""
    with Kernel(cwd=tmp_path) as started:
        yield started


@pytest.fixture(scope="session")
def shared_data():
    """The directory of real data files, which the repository does not hold."""
    path = ROOT.parent / "shared" / "data"
    if not path.is_dir():
        pytest.skip("the real data files are not in ../shared/data")
    return path
