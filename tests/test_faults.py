"""The installed kernel when its worker, its cache or the kernel itself is taken away."""

import os
import platform
import shutil
import signal
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from driver import PATIENCE, Kernel


def test_a_killed_worker_is_replaced(kernel):
    pid = int(kernel.ok("func twice(n int) int { return 2 * n }\nweights := []int{1}\nos.Getpid()").result)
    request = kernel.client.execute('fmt.Println("ready")\nselect {}')
    kernel.until(request, lambda message: message["msg_type"] == "stream")
    os.kill(pid, signal.SIGKILL)
    error = kernel.collect(request).error
    assert "SIGKILL" in error
    assert "weights" in error
    assert kernel.ok("twice(4)").result == "8"


def test_a_second_interrupt_replaces_code_that_cannot_stop(kernel):
    request = kernel.client.execute(
        'ready := io.TeeReader(strings.NewReader("ready"), os.Stdout)\n'
        "endless := io.MultiReader(ready, rand.NewChaCha8([32]byte{}))\n"
        "io.Copy(io.Discard, endless)"
    )
    kernel.until(request, lambda message: message["msg_type"] == "stream")
    kernel.manager.interrupt_kernel()
    kernel.until(request, lambda message: "interrupt again" in message["content"].get("text", ""))
    kernel.manager.interrupt_kernel()
    assert "endless" in kernel.collect(request).error
    assert kernel.ok("1 + 1").result == "2"


def test_four_kernels_on_a_cold_cache_that_is_then_deleted(inexact, tmp_path):
    cache = tmp_path / "a cache"
    env = {**os.environ, "INEXACT_CACHE": str(cache)}

    def first_result(n):
        with Kernel(cwd=tmp_path, env=env) as kernel:
            return kernel.ok(f"x := {n}\nx + 1").result

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(first_result, range(4))) == ["1", "2", "3", "4"]
    assert list((cache / "tmp").iterdir()) == []

    with Kernel(cwd=tmp_path, env=env) as kernel:
        kernel.ok("x := 41\nx + 1")
        shutil.rmtree(cache)
        assert kernel.ok("math.Sqrt(float64(x + 8))").result == "7"


def test_no_process_outlives_a_killed_kernel(fresh_kernel):
    fresh_kernel.ok('exec.Command("sleep", "600").Start()')
    process = psutil.Process(fresh_kernel.manager.provisioner.pid)
    family = process.children(recursive=True)
    assert "sleep" in [child.name() for child in family]
    process.kill()
    for _ in range(PATIENCE * 10):
        _, family = psutil.wait_procs(family, timeout=0.1)
        if not (family := [child for child in family if is_running(child)]):
            break
    assert family == []


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.skipif((platform.system(), platform.machine()) != ("Linux", "x86_64"), reason="it kills the worker here")
def test_a_panic_on_a_goroutine_of_gonum_keeps_the_variables(kernel):
    kernel.ok("kept := 7")
    error = kernel.run(
        "f := func(x []float64) float64 {\n return x[3]\n}\n"
        "optimize.Minimize(optimize.Problem{Func: f}, []float64{1}, nil, nil)"
    ).error
    assert "index out of range" in error
    assert "return x[3]" in error
    assert kernel.ok("kept").result == "7"
