"""A new user: an empty home directory with a space in its path, and no privileges."""

import json
import os
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

from driver import ROOT

SECONDS = 800


@cache
def go_env(name):
    return subprocess.check_output(["go", "env", name], text=True, cwd=ROOT).strip()


@cache
def unprivileged():
    """The words that make a command run as an ordinary user.

    Root gives up its id and capabilities in a user namespace, where it can still share its build caches.
    """
    words = [shutil.which("unshare") or "unshare", "--user", "--map-user=4321", "--map-group=4321"]
    possible = os.geteuid() == 0 and shutil.which("unshare") and subprocess.run([*words, "true"]).returncode == 0
    return words if possible else []


def commit_checkout(repository):
    """Make a git repository of the checkout as it is now."""
    listed = subprocess.check_output(["git", "ls-files", "-coz", "--exclude-standard"], cwd=ROOT, text=True)
    for name in filter(lambda name: (ROOT / name).is_file(), listed.split("\0")):
        (repository / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, repository / name)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
    for words in (["init", "-qb", "main"], ["add", "-A"], ["commit", "-qm", "Snapshot"]):
        subprocess.run([*git, *words], cwd=repository, check=True)


class Newcomer:
    def __init__(self, parent):
        self.home = parent / "new user's home"
        self.home.mkdir()
        self.command = self.home / ".local/bin/inexact"
        self.kernel_dir = self.home / ("Library/Jupyter" if sys.platform == "darwin" else ".local/share/jupyter")
        self.kernel_dir /= "kernels/inexact"
        self.env = {
            "HOME": str(self.home),
            "PATH": f"{go_env('GOROOT')}/bin:/usr/bin:/bin",
            "GOCACHE": go_env("GOCACHE"),
            "GOMODCACHE": go_env("GOMODCACHE"),
            "GOPROXY": "off",
        }

    def start(self, *words, cwd=None, **env):
        return subprocess.Popen(
            [*unprivileged(), *words],
            cwd=cwd or self.home,
            env={**self.env, **env},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )

    def run(self, *words, status=0, **options):
        """Run a command, check its exit status, and return what it printed."""
        with self.start(*words, **options) as process:
            output, _ = process.communicate(timeout=SECONDS)
        assert process.returncode == status, output
        return output

    def run_start_notebook(self, command):
        """Execute the start notebook from a Jupyter that has nothing on its PATH."""
        work = self.home / "my notebooks"
        self.run(command, "notebooks", work)
        execute = Path(sys.executable).with_name("jupyter-execute")
        self.run(sys.executable, execute, "--output=done", "00-start-here.ipynb", cwd=work, PATH="/nonexistent")
        cells = json.loads((work / "done.ipynb").read_text())["cells"]
        shown = {mime for cell in cells for output in cell.get("outputs", []) for mime in output.get("data", {})}
        assert {"text/html", "image/png"} <= shown
