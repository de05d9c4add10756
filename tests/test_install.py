"""Every way to install, as a new user would."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path
from urllib.error import URLError

import pytest
from driver import PATIENCE, ROOT
from newcomer import Newcomer, commit_checkout, go_env

MODULE = "github.com/inexactlab/inexact"


@pytest.fixture(scope="module")
def repository(inexact, tmp_path_factory):
    """A git repository of this checkout. The inexact fixture has downloaded the modules."""
    path = tmp_path_factory.mktemp("repository")
    commit_checkout(path)
    return path


@pytest.fixture
def user(tmp_path):
    return Newcomer(tmp_path)


def test_from_a_clone_that_is_then_deleted(user, repository):
    assert user.run("id", "-u").strip() != "0" or not shutil.which("unshare")
    user.run("git", "clone", repository, "a clone")
    for _ in range(2):
        assert str(user.command) in user.run("a clone/install.sh")
    shutil.rmtree(user.home / "a clone")
    user.run_start_notebook(user.command)

    user.run(user.command, "uninstall", "--purge")
    assert not any(map(os.path.lexists, [user.command, user.kernel_dir, user.home / ".cache/inexact"]))
    assert (user.home / "my notebooks/00-start-here.ipynb").exists()


def test_from_a_release_archive_into_a_prefix(user, inexact, tmp_path):
    archive = subprocess.check_output([ROOT / "release.sh", tmp_path], text=True).strip()
    user.run("tar", "xzf", archive)
    unpacked = user.home / Path(archive).name.removesuffix(".tar.gz")
    user.run(unpacked / "install.sh", "--prefix", "an env")
    shutil.rmtree(unpacked)
    assert not user.kernel_dir.exists()
    user.env["JUPYTER_PATH"] = str(user.home / "an env/share/jupyter")
    user.run_start_notebook(user.home / "an env/bin/inexact")


def test_with_go_install_from_a_git_url(user, repository):
    user.run("git", "config", "--global", f"url.file://{repository}.insteadOf", f"https://{MODULE}")
    own_modules = {
        "GOPRIVATE": MODULE,
        "GIT_ALLOW_PROTOCOL": "file",
        "GOPROXY": f"file://{go_env('GOMODCACHE')}/cache/download",
        "GOSUMDB": "off",
        "GOMODCACHE": str(user.home / "go/pkg/mod"),
        "GOFLAGS": "-modcacherw -trimpath",
        "CGO_ENABLED": "0",
    }
    user.run("go", "install", f"{MODULE}@main", **own_modules)
    shutil.rmtree(user.home / "go/pkg")
    user.run("go/bin/inexact", "install")
    user.run_start_notebook(user.home / "go/bin/inexact")


def test_a_program_in_another_module_solves_a_problem(user, inexact):
    page = (ROOT / "docs/install.md").read_text()
    (user.home / "main.go").write_text(re.search(r"```go\n(package main.*?)```", page, re.DOTALL)[1])
    user.run("go", "mod", "init", "example.org/program")
    user.run("go", "mod", "edit", f"-require={MODULE}@v0.0.0", f"-replace={MODULE}={ROOT}")
    printed = user.run("go", "run", "-mod=mod", ".", GOSUMDB="off")
    assert [float(x) for x in printed.splitlines()[-1].strip("[]").split()] == pytest.approx([3, -1], abs=1e-3)


@pytest.mark.parametrize(("present", "remedy"), [([], "go.dev/dl"), (["go"], "apt install build-essential")])
def test_a_missing_tool_is_named(user, tmp_path, present, remedy):
    tools = tmp_path / "tools"
    tools.mkdir()
    for name in present:
        (tools / name).symlink_to(shutil.which(name))
    assert remedy in user.run(ROOT / "install.sh", PATH=str(tools), status=1)
    assert not user.kernel_dir.exists()


def random_port():
    with socket.create_server(("127.0.0.1", 0)) as free:
        return free.getsockname()[1]


def fetch(url):
    """Get JSON from a Jupyter server, which prints its address before it listens."""
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as response:
                return json.load(response)
        except URLError as error:
            if not isinstance(error.reason, ConnectionRefusedError) or time.monotonic() > deadline:
                raise
            time.sleep(0.1)


def open_lab(user, *words, **env):
    """Start JupyterLab, check that it offers the kernel and the start notebook, and return its log."""
    options = ["--no-browser", "--ip=127.0.0.1", "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    options.append(f"--port={random_port()}")
    log = ""
    with user.start(*words, *options, **env) as lab:
        try:
            while not (address := re.search(r"(http://127.0.0.1:\d+)/lab\S*(\?token=\w+)", log)):
                line = lab.stdout.readline()
                assert line, log
                log += line
            specs = fetch(f"{address[1]}/api/kernelspecs{address[2]}")["kernelspecs"]
            assert specs["inexact"]["spec"]["display_name"] == "Go (inexact)"
            assert "logo-64x64" in specs["inexact"]["resources"]
            assert fetch(f"{address[1]}/api/contents/00-start-here.ipynb{address[2]}")["type"] == "notebook"
        finally:
            lab.terminate()
    return log


def test_lab_uses_the_users_own_jupyterlab(user, repository):
    path = f"{Path(sys.executable).parent}:{user.env['PATH']}"
    assert "Using your JupyterLab" in open_lab(user, repository / "install.sh", "lab", "--prefix=env", PATH=path)
    assert not (user.home / ".local/share/inexact").exists()


def test_lab_installs_a_private_jupyterlab(user, inexact, tmp_path):
    """The one test that needs the network: pip fetches the pinned requirements."""
    bare = tmp_path / "python"
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", bare], check=True)
    pip_cache = subprocess.run([sys.executable, "-m", "pip", "cache", "dir"], capture_output=True, text=True).stdout
    network = {name: value for name, value in os.environ.items() if re.match(r"(?i)pip_|ssl_|\w+_proxy", name)}
    network["PIP_CACHE_DIR"] = pip_cache.strip() or str(tmp_path / "pip")
    log = open_lab(user, inexact, "lab", "--", INEXACT_PYTHON=str(bare / "bin/python3"), **network)
    assert "Installing JupyterLab" in log
    private = user.home / ".local/share/inexact/python/env"
    assert (private / "share/jupyter/labextensions/@jupyter-widgets/jupyterlab-manager").is_dir()
    user.run(private / "bin/python3", "-c", "import inexact_jupyter, distributed, nbconvert, papermill")
