"""A Jupyter client that times cells as a front end sees them: from the request to idle."""

import subprocess
import time
from dataclasses import dataclass, field
from typing import Any, Self

import psutil
from jupyter_client.manager import KernelManager

PATIENCE = 600  # seconds


@dataclass
class Answer:
    seconds: float = 0.0
    stdout: str = ""
    types: set[str] = field(default_factory=set)  # the MIME types shown
    widgets: dict[str, str] = field(default_factory=dict)  # the comm of each model opened


class Client:
    """A running kernel. Use it in a with statement."""

    def __init__(self, kernel_name: str) -> None:
        self.manager = KernelManager(kernel_name=kernel_name)
        self.manager.start_kernel(stderr=subprocess.DEVNULL)
        self.channels = self.manager.blocking_client()
        self.channels.start_channels()
        self.channels.wait_for_ready(timeout=PATIENCE)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.channels.stop_channels()
        self.manager.shutdown_kernel()

    def run(self, code: str) -> Answer:
        """Runs a cell that must succeed."""
        answer, start = Answer(), time.perf_counter()
        request = self.channels.execute(code, allow_stdin=False)
        while True:
            message = self.channels.get_iopub_msg(timeout=PATIENCE)
            if message["parent_header"].get("msg_id") != request:
                continue
            content: dict[str, Any] = message["content"]
            if message["msg_type"] == "error":
                raise RuntimeError("\n".join([code, *content["traceback"]]))
            if content.get("execution_state") == "idle":
                break
            if message["msg_type"] == "comm_open":
                answer.widgets[content["data"]["state"]["_model_name"]] = content["comm_id"]
            answer.types.update(content.get("data", {}))
            if content.get("name") == "stdout":
                answer.stdout += content["text"]
        answer.seconds = time.perf_counter() - start
        self.channels.get_shell_msg(timeout=PATIENCE)
        return answer

    def move(self, control: str, value: float, output: str) -> float:
        """Sets a control, and returns the seconds until an Output widget has a new picture."""
        start = time.perf_counter()
        update = {"comm_id": control, "data": {"method": "update", "state": {"value": value}}}
        self.channels.shell_channel.send(self.channels.session.msg("comm_msg", update))
        while True:
            content = self.channels.get_iopub_msg(timeout=PATIENCE)["content"]
            if content.get("comm_id") == output and (shown := content["data"]["state"].get("outputs")):
                if "image/png" not in shown[0].get("data", {}):
                    raise RuntimeError(f"the slider drew no plot: {shown}")
                return time.perf_counter() - start

    def memory(self) -> int:
        """The resident bytes of the kernel and its children."""
        kernel = psutil.Process(getattr(self.manager.provisioner, "pid", -1))
        return sum(int(process.memory_info().rss) for process in [kernel, *kernel.children(recursive=True)])
