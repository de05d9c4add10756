"""Runs the code samples of the manual: each page in a kernel and an empty directory of its own.

A go block is a cell; one that ends with `// error: words` must fail with those words.
A sh block runs in the same directory, which by then also holds the example notebooks,
unless its section says that it is "not run here" or it calls the scripts of a clone,
which test_install.py and CI run.
"""

import os
import re
import subprocess
from contextlib import ExitStack

import pytest
from driver import PATIENCE, ROOT, Kernel

PAGES = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
EXPECTED_ERROR = re.compile(r"// error: (.+)\s*\Z")
SCRIPT = re.compile(r"^(?:\w+=\S+ )*(\./\w+\.sh|\.ci/\w+)", re.MULTILINE)


def prose(text):
    """The text with its blocks blanked, so that offsets stay."""
    return BLOCK.sub(lambda block: " " * len(block[0]), text)


def samples(text):
    """Yield the line, language and code of each block that is to be run."""
    words = prose(text)
    headings = [0, *(h.start() for h in re.finditer(r"^#+ ", words, re.MULTILINE)), len(text)]
    for block in BLOCK.finditer(text):
        language, code, at = block[2], block[3], block.start()
        section = words[max(h for h in headings if h <= at) : min(h for h in headings if h > at)]
        if language in ("sh", "bash"):
            scripts = SCRIPT.findall(code)
            assert all(os.access(ROOT / script, os.X_OK) for script in scripts), scripts
            if scripts or re.search(r"not\s+run\s+here", section):
                continue
        if language in ("go", "sh", "bash"):
            yield text.count("\n", 0, at) + 1, language, code


def run_cell(kernel, code):
    error, expected = kernel.run(code).error, EXPECTED_ERROR.search(code)
    if expected and expected[1].strip() not in (error or ""):
        return f"want an error with {expected[1]!r}, got {error}"
    return None if expected else error


def run_commands(inexact, code, cwd):
    subprocess.run([inexact, "notebooks", cwd / "notebooks"], check=True, capture_output=True)
    env = {**os.environ, "PATH": f"{inexact.parent}:{os.environ['PATH']}"}
    done = subprocess.run(["bash", "-ec", code], cwd=cwd, env=env, capture_output=True, text=True, timeout=PATIENCE)
    return done.returncode and done.stdout + done.stderr + f"exit status {done.returncode}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_samples_run(inexact, page, tmp_path):
    failures, kernel = [], None
    with ExitStack() as stack:
        for line, language, code in samples(page.read_text()):
            if language == "go":
                kernel = kernel or stack.enter_context(Kernel(cwd=tmp_path))
            if failure := run_cell(kernel, code) if language == "go" else run_commands(inexact, code, tmp_path):
                failures.append(f"{page.name}:{line}: {failure}")
    assert not failures, "\n\n".join(failures)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    words = re.sub(r"`[^`]*`", "", prose(page.read_text()))
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)[^)]*\)", words)
    assert [target for target in targets if not (page.parent / target).exists()] == []
