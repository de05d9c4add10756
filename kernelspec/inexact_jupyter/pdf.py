"""Prints HTML to PDF with the user's Chromium."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from .errors import UserError

_BROWSERS = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "microsoft-edge",
    "brave-browser",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge",
)
_FLAGS = (
    "--headless",
    "--disable-gpu",
    "--disable-background-networking",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--no-first-run",
    "--no-pdf-header-footer",
    "--generate-pdf-document-outline",
)
_PATIENCE = 300  # seconds


def find_browser() -> str:
    if chosen := os.environ.get("INEXACT_CHROMIUM"):
        if found := shutil.which(chosen):
            return found
        raise UserError(f"INEXACT_CHROMIUM is {chosen}, which is not a program")
    for name in _BROWSERS:
        if found := shutil.which(name):
            return found
    raise UserError(
        "--to pdf needs Chromium or Chrome: install one (on Debian, `apt install chromium`), "
        "or set INEXACT_CHROMIUM to its path"
    )


def render(html: str, browser: str, directory: Path) -> bytes:
    """Returns the PDF. Drafts go in directory, since a browser in a snap cannot read /tmp."""
    directory.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(
        prefix="inexact-pdf-", dir=directory.resolve(), ignore_cleanup_errors=True
    ) as scratch:
        page, pdf = Path(scratch, "report.html"), Path(scratch, "report.pdf")
        page.write_text(html, "utf-8")
        command = [browser, *_FLAGS, f"--user-data-dir={scratch}/profile", f"--print-to-pdf={pdf}"]
        if os.geteuid() == 0:
            command.append("--no-sandbox")  # Chromium does not start as root with it
        try:
            done = subprocess.run([*command, page.as_uri()], capture_output=True, timeout=_PATIENCE, check=False)
        except subprocess.TimeoutExpired as error:
            raise UserError(f"{browser} printed no PDF in {_PATIENCE} s") from error
        if done.returncode != 0 or not pdf.exists():
            complaint = done.stderr.decode(errors="replace").strip()[-1000:]
            raise UserError(f"{browser} printed no PDF (exit {done.returncode}): {complaint}")
        return pdf.read_bytes()
