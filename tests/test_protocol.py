"""The kernel as a process among Jupyter's real clients."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time

import pexpect
import psutil
import pytest
import zmq
from driver import PATIENCE, Kernel
from jupyter_client.connect import write_connection_file


def family(pid):
    parent = psutil.Process(pid)
    return [parent, *parent.children(recursive=True)]


def assert_gone(processes):
    def running(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    deadline = time.monotonic() + 60
    while left := list(filter(running, processes)):
        assert time.monotonic() < deadline, left
        time.sleep(0.05)


def start_and_see(kernel, code, text):
    request = kernel.client.execute(code)
    kernel.until(request, lambda m: m["msg_type"] == "stream" and text in m["content"]["text"])
    return request


def test_console_continues_lines_completes_and_reads_input(inexact):
    console = pexpect.spawn(
        sys.executable,
        ["-m", "jupyter_console", "--kernel", "inexact", "--no-confirm-exit"],
        env={**os.environ, "TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1"},
        encoding="utf-8",
        timeout=PATIENCE,
    )

    def type_at_prompt(text):
        console.expect(r"\x1b\[\?2004h")  # the line editor has taken the terminal
        console.send(text)

    try:
        console.expect("inexact")
        type_at_prompt("func triple(x int) int {\r")
        console.expect(r"\.\.\.:")
        console.send("return 3 * x }\r")
        console.expect(r"\x1b\[\?2004l")
        type_at_prompt("trip\t")
        console.expect("le")
        console.send("(1234)\r")
        console.expect("3702")
        type_at_prompt("var n int; fmt.Println(111 * 2); fmt.Scan(&n); triple(n)\r")
        console.expect("222")
        console.sendline("1111")
        console.expect("3333")
        type_at_prompt("\x04")
        console.expect(pexpect.EOF)
    finally:
        console.close(force=True)


@pytest.mark.parametrize("mode", ["signal", "message"])
def test_interrupt_keeps_variables(kernel, mode):
    kernel.manager.kernel_spec.interrupt_mode = mode
    kernel.manager.interrupt_kernel()  # while idle, it does nothing
    time.sleep(0.3)
    request = start_and_see(kernel, 'kept := 7\nfmt.Println("ready")\nfor {}', "ready")
    kernel.manager.interrupt_kernel()
    assert "nterrupt" in kernel.collect(request).error
    assert kernel.ok("", user_expressions={"k": "kept"}).reply["user_expressions"]["k"]["data"]["text/plain"] == "7"


def test_endless_printing_is_cut_and_memory_stays_bounded(kernel):
    line = 'line := strings.Repeat("x", 999) + "\\n"\n'
    request = start_and_see(kernel, line + "for { os.Stdout.WriteString(line) }", "output cut")
    process = psutil.Process(kernel.manager.provisioner.pid)
    before = process.memory_info().rss
    time.sleep(1)
    assert process.memory_info().rss - before < 200e6
    kernel.manager.interrupt_kernel()
    assert "cut; the last lines follow" in kernel.collect(request).stderr
    assert kernel.ok("len(line)").result == "1000"


def test_zmtp_heartbeats_do_not_break_the_connection(kernel):
    info = kernel.manager.get_connection_info()
    with zmq.Context() as context, context.socket(zmq.SUB) as subscriber:
        subscriber.heartbeat_ivl, subscriber.heartbeat_timeout, subscriber.linger = 10, 60_000, 0
        subscriber.subscribe(b"status")
        subscriber.connect(f"tcp://{info['ip']}:{info['iopub_port']}")
        assert b"iopub_welcome" in subscriber.recv_multipart()[3]
        time.sleep(0.1)
        kernel.ok("1")
        assert [json.loads(subscriber.recv_multipart()[-1])["execution_state"] for _ in "12"] == ["busy", "idle"]


def test_ipc_restart_and_shutdown_leave_nothing(inexact):
    with tempfile.TemporaryDirectory() as short:  # the path of a socket has about 100 bytes
        with Kernel(transport="ipc", ip=f"{short}/k") as kernel:
            kernel.ok("x := 1")
            processes = family(kernel.manager.provisioner.pid)
            kernel.manager.restart_kernel()
            kernel.client.wait_for_ready(timeout=PATIENCE)
            assert "undefined: x" in kernel.run("x").error
            start_and_see(kernel, 'fmt.Println("ready")\nselect {}', "ready")
            processes += family(kernel.manager.provisioner.pid)
        assert_gone(processes)
        assert os.listdir(short) == []


@pytest.mark.parametrize("wrapper", ["", "sh -c '\"$@\"; true' wrapper"])
def test_kernel_ends_with_its_parent(inexact, tmp_path, wrapper):
    file, _ = write_connection_file(str(tmp_path / "kernel.json"), ip="127.0.0.1", key=b"key")
    script = f'JPY_PARENT_PID=$$ {wrapper} "$0" kernel "$1" & wait'
    with subprocess.Popen(["sh", "-c", script, inexact, file], stdin=subprocess.DEVNULL) as parent:
        try:
            with zmq.Context() as context, context.socket(zmq.REQ) as heart:
                heart.connect(f"tcp://127.0.0.1:{json.loads((tmp_path / 'kernel.json').read_text())['hb_port']}")
                heart.send(b"ping")
                assert heart.recv() == b"ping"
            processes = family(parent.pid)
        finally:
            parent.send_signal(signal.SIGKILL)
    assert_gone(processes)


def test_completion_and_inspection_know_the_notebook_and_its_magics(kernel):
    def complete(code):
        reply = kernel.collect(kernel.client.complete(code)).reply
        return [code[: reply["cursor_start"]] + match for match in reply["matches"]]

    def inspect(code):
        return kernel.collect(kernel.client.inspect(code)).reply["data"].get("text/plain", "")

    kernel.ok('// A pair has two ends.\ntype pair struct{ left, right int }\n𝛿 := pair{}\nos.Mkdir("results", 0o700)')
    assert complete("𝛿.l") == ["𝛿.left"]
    assert complete("!ls it's\n%time 𝛿.r") == ["!ls it's\n%time 𝛿.right"]
    assert complete("%wh") == ["%who"]
    assert complete("%cd res") == ["%cd results/"]
    assert complete("x := 5 +\n\t7 %len(resul") == []
    assert "A pair has two ends." in inspect("𝛿")
    assert "directory" in inspect("%cd")


def test_unknown_comm_is_closed_before_idle(kernel):
    message = kernel.client.session.msg("comm_open", {"comm_id": "c", "target_name": "nobody", "data": {}})
    kernel.client.shell_channel.send(message)
    published = kernel.until(message["msg_id"], lambda m: m["content"].get("execution_state") == "idle")
    assert [m["msg_type"] for m in published] == ["status", "comm_close", "status"]
