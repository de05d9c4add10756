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
            answer.types.update(content.get("data", {}))
            if content.get("name") == "stdout":
                answer.stdout += content["text"]
        answer.seconds = time.perf_counter() - start
        self.channels.get_shell_msg(timeout=PATIENCE)
        return answer

    def memory(self) -> int:
        """The resident bytes of the kernel and its children."""
        kernel = psutil.Process(getattr(self.manager.provisioner, "pid", -1))
        return sum(int(process.memory_info().rss) for process in [kernel, *kernel.children(recursive=True)])
