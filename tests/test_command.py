"""The subcommands that look after an installation."""

import json
import os
import re
import subprocess
import sys
import sysconfig

import pytest
from driver import ROOT


def run(*words, status=0, **env):
    done = subprocess.run(words, env={**os.environ, **env}, capture_output=True, text=True, stdin=subprocess.DEVNULL)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


def test_version_and_help_on_every_command(inexact):
    assert re.match(r"inexact \d+\.\d+\.\d+ \(go", run(inexact, "version"))
    commands = re.findall(r"^  (\w+)  ", run(inexact, "--help"), re.MULTILINE)
    assert {"doctor", "install", "kernel", "lab", "notebooks", "uninstall", "version"} <= set(commands)
    for command in commands:
        assert f"Usage:\n  inexact {command}" in run(inexact, command, "--help")
        assert "Usage:" in run(inexact, command, "--no-such-flag", status=2)


@pytest.mark.parametrize(
    "words",
    ["instal", "help nothing", "install x", "install --prefix", "kernel", "notebooks", "lab a b", "lab /nowhere"],
)
def test_wrong_arguments_give_usage(inexact, words):
    assert "Usage:" in run(inexact, *words.split(), status=2)


@pytest.mark.parametrize("words", ["install.sh --frob", "install.sh --prefix", "test.sh frob", "release.sh --frob"])
def test_wrong_arguments_to_scripts_give_usage(words):
    script, argument = words.split()
    assert "Usage:" in run(ROOT / script, argument, status=2)


def test_kernel_names_what_is_wrong_with_its_file(inexact, tmp_path):
    file = tmp_path / "connection.json"
    assert "connection.json" in run(inexact, "kernel", file, status=1)
    file.write_text('{"transport": "udp"}')
    assert "tcp or ipc" in run(inexact, "kernel", file, status=1)


def test_notebooks_overwrites_nothing(inexact, tmp_path):
    mine, dangling = tmp_path / "00-start-here.ipynb", tmp_path / "README.md"
    mine.write_text("mine")
    dangling.symlink_to(tmp_path / "elsewhere")
    assert f"Kept {mine}" in run(inexact, "notebooks", tmp_path)
    assert mine.read_text() == "mine"
    assert not dangling.exists()
    for notebook in ROOT.glob("notebooks/0[1-9]*.ipynb"):
        assert (tmp_path / notebook.name).read_bytes() == notebook.read_bytes()


def test_doctor_finds_a_good_installation_well(inexact):
    checks = re.findall(r"^ok +(\S+)", run(inexact, "doctor"), re.MULTILINE)
    assert checks == ["kernelspec", "Go", "C", "cache", "cell", "Jupyter"]


def test_doctor_gives_a_remedy_for_each_failure(inexact, tmp_path):
    def failure(name, **env):
        return re.search(rf"^FAIL +{name} .*", run(inexact, "doctor", status=1, **env), re.MULTILINE)[0]

    empty = {"JUPYTER_DATA_DIR": str(tmp_path)}
    assert "inexact install" in failure("kernelspec", **empty)
    assert "install" in failure("C compiler", CC="no-such-cc", **empty)
    assert "inexact lab" in failure("Jupyter", PATH="/nonexistent", XDG_DATA_HOME=str(tmp_path), **empty)

    broken = tmp_path / "broken"
    broken.mkdir()
    broken.chmod(0o777)
    assert "INEXACT_CACHE" in failure("cache", INEXACT_CACHE=str(broken), **empty)
    (broken / "go").write_text('#!/bin/sh\necho \'{"GOVERSION": "go1.20"}\'\n')
    (broken / "go").chmod(0o755)
    assert "go.dev/dl" in failure("Go", INEXACT_PATH=str(broken), **empty)

    (tmp_path / "kernels/inexact").mkdir(parents=True)
    (tmp_path / "kernels/inexact/kernel.json").write_text('{"argv": ["false"]}')
    assert re.search("kernel ended.*inexact install", failure("cell", **empty))


def test_reinstalling_and_uninstalling_spare_what_is_the_users(inexact, tmp_path):
    spec, mine = tmp_path / "share/jupyter/kernels/inexact/kernel.json", tmp_path / "bin/inexact"
    mine.parent.mkdir()
    mine.write_text("mine")
    spec.parent.mkdir(parents=True)
    spec.write_text('{"argv": ["old"], "env": {"INEXACT_OUTPUT_LIMIT": "9"}}')
    assert "was not linked" in run(inexact, "install", "--prefix", tmp_path)
    assert json.loads(spec.read_text())["env"]["INEXACT_OUTPUT_LIMIT"] == "9"

    run(inexact, "uninstall", "--prefix", tmp_path, "--purge", INEXACT_CACHE=str(tmp_path), XDG_DATA_HOME=str(tmp_path))
    assert not spec.parent.exists()
    assert mine.read_text() == "mine"
    assert "No kernel" in run(inexact, "uninstall", "--prefix", tmp_path)


def test_install_teaches_the_papermill_of_a_prefix(inexact, tmp_path):
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path)
    (packages,) = tmp_path.glob("lib/*/site-packages")
    (packages / "outer.pth").write_text(sysconfig.get_path("purelib"))
    run(inexact, "install", "--prefix", tmp_path)
    assert (packages / "inexact_jupyter").is_dir()
