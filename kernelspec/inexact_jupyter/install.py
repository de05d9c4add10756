"""`inexact glue`: copies this package to where the running Python's papermill finds it."""

import os
import shutil
import site
import sys
import sysconfig
from pathlib import Path

from . import files
from .errors import UserError

# What pip would write from pyproject.toml, so that pip can list and remove the copy.
_DIST_INFO = "inexact_jupyter-0.1.0.dist-info"
_METADATA = {
    "METADATA": "Metadata-Version: 2.1\nName: inexact-jupyter\nVersion: 0.1.0\n",
    "entry_points.txt": "[papermill.engine]\ninexact = inexact_jupyter.translator:Engine\n",
    "INSTALLER": "inexact\n",
}


def run() -> bool:
    source, root = Path(__file__).parent, _site_packages()
    contents = {
        str(path.relative_to(source.parent)): path.read_bytes()
        for path in sorted(source.rglob("*"))
        if path.is_file() and "__pycache__" not in path.parts
    }
    # The entry point comes last, so that papermill never starts with half a package.
    contents |= {f"{_DIST_INFO}/{name}": text.encode() for name, text in _METADATA.items()}
    record = f"{_DIST_INFO}/RECORD"
    contents[record] = "".join(f"{name},,\n" for name in [*contents, record]).encode()

    for earlier in [*root.glob("inexact_jupyter-*.dist-info"), *root.glob(source.name)]:
        shutil.rmtree(earlier)
    for name, content in contents.items():
        files.replace(root / name, content)
    print(f"papermill in {sys.executable} now takes Go parameters ({root / source.name})")
    return True


def _site_packages() -> Path:
    """Returns the environment's own directory, or the user's where Python is the system's."""
    own = Path(sysconfig.get_path("purelib"))
    managed = Path(sysconfig.get_path("stdlib"), "EXTERNALLY-MANAGED").exists()
    if os.access(own, os.W_OK) and (sys.prefix != sys.base_prefix or not managed):
        return own
    if site.ENABLE_USER_SITE:
        return Path(site.getusersitepackages())
    raise UserError(f"cannot write to {own}: run this as the user who owns that environment")
