"""Runs cells in the installed kernel, through jupyter_client."""

import queue
import re
import time
from dataclasses import dataclass
from pathlib import Path

from jupyter_client.manager import KernelManager

ROOT = Path(__file__).resolve().parent.parent
PATIENCE = 300  # seconds; only a hang should reach it
COLOUR = re.compile(r"\x1b\[[0-9;]*m")


@dataclass
class Outcome:
    """The reply to a request, and what was published for it up to idle."""

    reply: dict
    messages: list

    def contents(self, *kinds):
        return [m["content"] for m in self.messages if m["msg_type"] in kinds]

    def stream(self, name):
        return "".join(c["text"] for c in self.contents("stream") if c["name"] == name)

    @property
    def stdout(self):
        return self.stream("stdout")

    @property
    def stderr(self):
        return self.stream("stderr")

    @property
    def bundles(self):
        """The MIME data of every result, display and update."""
        return [c["data"] for c in self.contents("execute_result", "display_data", "update_display_data")]

    @property
    def result(self):
        """The plain text of the cell's value, or None."""
        return next((c["data"]["text/plain"] for c in self.contents("execute_result")), None)

    @property
    def error(self):
        """The name, message and traceback of the failure as one text, or None."""
        if self.reply["status"] != "error":
            return None
        return COLOUR.sub("", "\n".join([self.reply["ename"], self.reply["evalue"], *self.reply["traceback"]]))


class Kernel:
    """A running kernel with its manager and client. Use it in a with statement."""

    def __init__(self, cwd=None, env=None, **manager_options):
        self.cwd = cwd
        self.manager = KernelManager(kernel_name="inexact", **manager_options)
        self.manager.start_kernel(cwd=cwd and str(cwd), **({"env": env} if env else {}))
        self.client = self.manager.client()
        self.client.start_channels()
        try:
            self.client.wait_for_ready(timeout=PATIENCE)
        except BaseException:
            self.__exit__()
            raise

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.client.stop_channels()
        self.manager.shutdown_kernel()

    def run(self, code, **options):
        """Execute a cell, with the options of jupyter_client's execute."""
        return self.collect(self.client.execute(code, **{"allow_stdin": False, **options}))

    def ok(self, code, **options):
        """Execute a cell that must succeed."""
        outcome = self.run(code, **options)
        assert outcome.error is None, f"{code}\n{outcome.error}"
        return outcome

    def collect(self, request):
        """Wait for the end of the request with this id."""
        messages = self.until(request, lambda m: m["content"].get("execution_state") == "idle")
        while (reply := self.next(self.client.get_shell_msg))["parent_header"].get("msg_id") != request:
            pass
        return Outcome(reply["content"], messages)

    def until(self, request, wanted):
        """Return what is published for a request, up to the first wanted message."""
        messages = []
        while not (messages and wanted(messages[-1])):
            message = self.next(self.client.get_iopub_msg)
            if message["parent_header"].get("msg_id") == request:
                messages.append(message)
        return messages

    def next(self, receive):
        """Return the next message of a channel, failing at once if the kernel dies."""
        deadline = time.monotonic() + PATIENCE
        while True:
            try:
                return receive(timeout=1)
            except queue.Empty:
                assert self.manager.is_alive(), "the kernel died"
                assert time.monotonic() < deadline, "the kernel is silent"
