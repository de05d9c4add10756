"""Drives the real JupyterLab in headless Chromium."""

import json
import re
import secrets
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

from driver import PATIENCE
from playwright.sync_api import expect, sync_playwright

BROWSERS = ["chromium", "chromium-browser", "google-chrome"]
expect.set_options(timeout=PATIENCE * 1000)


@contextmanager
def server(root, state):
    """Serve the directory root on loopback, and yield the address of JupyterLab with its token."""
    token = secrets.token_hex()
    options = {
        "ServerApp.ip": "127.0.0.1",
        "ServerApp.port": 0,
        "ServerApp.root_dir": root,
        "ServerApp.runtime_dir": state,
        "IdentityProvider.token": token,
        "LabApp.user_settings_dir": state / "settings",
        "LabApp.workspaces_dir": state / "workspaces",
        "LabApp.expose_app_in_browser": True,
        "LabApp.extension_manager": "readonly",
        "LabApp.news_url": "",
        "LabApp.check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
    }
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"]
    log = state / "server.log"
    with log.open("w") as output:
        arguments = [f"--{name}={value}" for name, value in options.items()]
        process = subprocess.Popen(command + arguments, stdout=output, stderr=output)
    try:
        yield f"http://127.0.0.1:{port_of(process, log)}/lab/tree/{{}}?token={token}"
    finally:
        process.terminate()
        process.wait(PATIENCE)


def port_of(process, log):
    deadline = time.monotonic() + PATIENCE
    while not (found := re.search(r"is running at:.*?127\.0\.0\.1:(\d+)", log.read_text(), re.DOTALL)):
        assert process.poll() is None and time.monotonic() < deadline, log.read_text()
        time.sleep(0.1)
    return found[1]


@contextmanager
def browser_page():
    executable = next(filter(None, map(shutil.which, BROWSERS)), None)
    assert executable, "these tests need Chromium on PATH; on Debian, `apt install chromium`"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable)
        page = browser.new_context(viewport={"width": 1300, "height": 1100}).new_page()
        page.set_default_timeout(PATIENCE * 1000)
        yield page
        browser.close()


class Lab:
    """A browser tab with JupyterLab in it."""

    def __init__(self, page, address, root):
        self.page, self.address, self.root = page, address, Path(root)
        self.notebook = page.locator(".jp-NotebookPanel:visible")

    def load(self, name):
        """Load the page afresh, and bring this notebook to the front."""
        self.page.goto(self.address.format(name))
        self.page.wait_for_function("() => window.jupyterapp")
        self.page.evaluate("async () => { await jupyterapp.restored }")
        self.open(name)

    def open(self, name):
        if self.page.url == "about:blank":
            self.load(name)
        self.page.evaluate(
            """async path => {
                window.panel = await jupyterapp.commands.execute("docmanager:open", {path});
                await panel.context.ready;
                await panel.sessionContext.ready;
                await panel.sessionContext.session.kernel.info;
            }""",
            name,
        )

    def command(self, name, **arguments):
        self.page.evaluate(
            "async ([name, args]) => { await jupyterapp.commands.execute(name, args) }", [name, arguments]
        )

    def export(self, to):
        """Return the file that an entry of the export menu gives."""
        self.page.get_by_role("menubar").get_by_text("File", exact=True).click()
        with self.page.expect_download() as download:
            for label in ("Save and Export Notebook As", to):
                self.page.locator(".lm-Menu").get_by_text(label, exact=True).click()
            if to == "HTML":
                self.page.locator(".jp-Dialog .jp-mod-accept").click()
        return download.value.path().read_bytes()

    def run_all(self):
        self.command("notebook:run-all-cells")

    def saved(self):
        """Save the notebook, and return the outputs of its cells as the file has them."""
        path = self.page.evaluate("async () => { await panel.context.save(); return panel.context.path }")
        return [cell.get("outputs", []) for cell in json.loads((self.root / path).read_text())["cells"]]

    def cell(self, index):
        """Scroll to a cell, and return its outputs."""
        self.page.evaluate("index => panel.content.scrollToItem(index, 'start')", index)
        return self.notebook.locator(f'.jp-Cell[data-windowed-list-index="{index}"] .jp-Cell-outputArea')
