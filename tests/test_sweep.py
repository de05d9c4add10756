"""Sweeps in a cell, and `inexact sweep` on a local cluster and on a scheduler, all on loopback."""

import csv
import json
import os
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress

import nbformat
import psutil
import pytest
from books import parameters, run, survivors, write
from driver import PATIENCE
from inexact_jupyter import grid
from inexact_jupyter.errors import UserError
from inexact_jupyter.results import RECORD, Results

LOOPBACK = "127.0.0.1"
GRID = ("--grid", "delta=0.001,1", "seed=1,2,3")

# Each run notes its pid in $MARKS. One point waits for as long as the file "hold" is there.
STUDY = (
    parameters('delta, seed, tag := 0.5, 1, ""'),
    """marks := os.Getenv("MARKS")
os.WriteFile(fmt.Sprintf("%s/ran %v %v", marks, delta, seed), []byte(fmt.Sprint(os.Getpid())), 0o600)
for delta == 1 && seed == 1 {
	if _, err := os.Stat(marks + "/hold"); err != nil {
		break
	}
	time.Sleep(20 * time.Millisecond)
}
if _, err := os.Stat(marks + "/fail"); err == nil && seed == 2 {
	panic("bad seed")
}
n := must(strconv.Atoi(string(must(os.ReadFile("data/n.txt")))))
o := oracles.AbsoluteNoise(problems.Nesterov(n, 1), delta, oracles.Sphere(uint64(seed)))
r := must(inexact.Solve(ctx, inexact.Problem{Oracle: o}, methods.STM{}, inexact.Options{Calls: 100}))
notebook.Record("gap", r.Gap)
notebook.Record("tag", tag+"!")
notebook.Record("ends", show.NewTable("i", "x").Add(0, r.X[0]).Add(n-1, r.X[n-1]))""",
)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    home = tmp_path_factory.mktemp("study")
    (home / "data").mkdir()
    (home / "data/n.txt").write_text("20")
    return write(home / "study.ipynb", *STUDY)


@pytest.fixture
def marks(tmp_path, monkeypatch):
    (tmp_path / "marks").mkdir()
    monkeypatch.setenv("MARKS", str(tmp_path / "marks"))
    return tmp_path / "marks"


@pytest.fixture(scope="module")
def serial(inexact, study, tmp_path_factory):
    """The directory of the sweep, run by one worker."""
    out = tmp_path_factory.mktemp("serial")
    env = os.environ | {"MARKS": str(tmp_path_factory.mktemp("marks"))}
    assert "6/6 points" in run(inexact, "sweep", study, *GRID, "--workers", 1, "--out", out, env=env).stderr
    return out


def rows(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def wait_for(condition, process):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.05)
    return value


def content(path):
    return path.read_text() if path.exists() else ""


@contextmanager
def started(*command, **options):
    with subprocess.Popen([str(word) for word in command], **options) as process:
        try:
            yield process
        finally:
            process.terminate()


def listening(processes):
    hosts = set()
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            hosts |= {c.laddr.ip for c in process.net_connections() if c.status == psutil.CONN_LISTEN}
    return hosts


@pytest.mark.parametrize("stuck", ["for {}", "time.Sleep(time.Hour)"])
def test_an_interrupted_cell_keeps_its_finished_points(kernel, stuck):
    request = kernel.client.execute(f"""k := sweep.Over("k", 1.0, 2, 3, 4)
squares, err := sweep.Eval(sweep.WithWorkers(ctx, 1), sweep.Grid{{k}}, "square",
	func(ctx context.Context, p sweep.Point) (float64, error) {{
		if k.At(p) == 3 {{
			fmt.Println("stuck")
			{stuck}
		}}
		return k.At(p) * k.At(p), nil
	}})""")
    kernel.until(request, lambda message: message["msg_type"] == "stream")
    kernel.manager.interrupt_kernel()
    kernel.collect(request)
    assert kernel.ok("fmt.Print(squares.Floats(), err)").stdout == "[1 4 NaN NaN] context canceled"


def test_a_sweep_collects_notebooks_values_and_tables(serial):
    results = rows(serial / "results.csv")
    assert list(results[0]) == ["delta", "seed", "gap", "tag", "failure", "notebook"]
    assert [(row["delta"], row["seed"]) for row in results] == [(d, s) for d in ("0.001", "1") for s in "123"]
    assert len({row["gap"] for row in results}) == 6
    assert float(results[0]["gap"]) < 1e-2 < float(results[3]["gap"])
    for row in results:
        notebook = nbformat.read(serial / row["notebook"], 4)
        nbformat.validate(notebook)
        assert notebook.metadata.papermill.parameters == {"delta": row["delta"], "seed": row["seed"]}
    ends = [(row["seed"], row["i"]) for row in rows(serial / "tables/ends.csv")]
    assert ends == [(seed, i) for seed in "123123" for i in ("0", "19")]


def test_killing_a_worker_changes_nothing(inexact, study, serial, marks, tmp_path):
    """The workers have neither the notebook's directory nor our Python package."""
    (marks / "hold").touch()
    dask = (sys.executable, "-m", "dask")
    elsewhere = {"cwd": marks, "env": os.environ | {"TMPDIR": str(tmp_path)}}
    local = ("--host", LOOPBACK, "--no-dashboard", "--dashboard-address", f"{LOOPBACK}:0")
    with ExitStack() as stack:
        card = tmp_path / "scheduler.json"
        scheduler = stack.enter_context(started(*dask, "scheduler", *local, "--port", 0, "--scheduler-file", card))
        wait_for(lambda: content(card).rstrip().endswith("\n}"), scheduler)
        address = json.loads(card.read_text())["address"]
        worker = (*dask, "worker", address, *local, "--nthreads", 1, "--no-nanny")
        workers = [stack.enter_context(started(*worker, **elsewhere)) for _ in range(2)]
        options = ("--scheduler", address, "--send", study.parent / "data", "--out", tmp_path / "out")
        sweep = stack.enter_context(started(inexact, "sweep", study, *GRID, *options))

        held = int(wait_for(lambda: content(marks / "ran 1 1"), sweep))
        (victim,) = [w for w in workers if w.pid in [parent.pid for parent in psutil.Process(held).parents()]]
        victim.kill()
        victim.wait()
        (marks / "hold").unlink()
        assert sweep.wait(PATIENCE) == 0

    assert int(content(marks / "ran 1 1")) != held
    for name in ("results.csv", "tables/ends.csv"):
        assert (tmp_path / "out" / name).read_bytes() == (serial / name).read_bytes()


def test_a_sweep_survives_failures_and_an_interrupt_and_resumes(inexact, study, serial, marks, tmp_path):
    out = tmp_path / "out"
    command = (inexact, "sweep", study, *GRID, "--workers", 2, "--out", out)
    (marks / "hold").touch()
    (marks / "fail").touch()
    with started(*command, stderr=subprocess.PIPE, text=True, start_new_session=True) as sweep:
        wait_for(lambda: content(marks / "ran 1 1") and list(out.glob("notebooks/*.ipynb")), sweep)
        family = psutil.Process(sweep.pid).children(recursive=True)
        assert listening(family) == {LOOPBACK}
        os.killpg(sweep.pid, signal.SIGINT)
        errors = sweep.communicate(timeout=PATIENCE)[1]
    assert (sweep.returncode, "Traceback" in errors) == (130, False), errors
    assert len(rows(out / "results.csv")) <= 5
    assert not survivors(family)

    (marks / "hold").unlink()
    errors = run(*command, status=1).stderr
    assert "points were already done" in errors
    assert "2 of 6 points failed" in errors
    assert "delta=1 seed=2: cell 3 (In[3]) failed" in errors
    assert ["bad seed" in row["failure"] for row in rows(out / "results.csv")] == [False, True, False] * 2

    for mark in marks.iterdir():
        mark.unlink()
    assert "4 of 6 points were already done" in run(*command).stderr
    assert sorted(os.listdir(marks)) == ["ran 0.001 2", "ran 1 2"]
    assert (out / "results.csv").read_bytes() == (serial / "results.csv").read_bytes()
    assert not os.listdir(out / "failed")


def test_text_stays_text_and_changed_code_runs_again(inexact, tmp_path):
    copy = write(tmp_path / "copy.ipynb", STUDY[0], 'notebook.Record("tag", tag+"!")')
    command = (inexact, "sweep", copy, "--grid", 'tag="../a,""b""",007', "--workers", 1, "--out", tmp_path / "out")
    run(*command)
    write(copy, STUDY[0], 'notebook.Record("tag", tag+"?")')
    assert "2 earlier points moved" in run(*command).stderr
    results = rows(tmp_path / "out/results.csv")
    assert [(row["tag"], row["recorded tag"]) for row in results] == [('../a,"b"', '../a,"b"?'), ("007", "007?")]
    assert len(list(tmp_path.glob("out/superseded/*/*.ipynb"))) == 2


def test_a_spreadsheet_finds_no_formula(tmp_path):
    records = [
        {"name": "@name", "value": " =1+1"},
        {"name": "zero", "value": 0},
        {"name": "t", "columns": ["=a", "b", "c", "d", "e"], "rows": [["-x", -1e-9, "-Inf", "+1+1", None]]},
    ]
    executed = {"metadata": {}, "cells": [{"outputs": [{"data": {RECORD: record}} for record in records]}]}
    point = {"p": "=A1", "q": "-2"}
    results = Results(tmp_path, [point], "fingerprint")
    results.add(point, json.dumps(executed), "")
    results.write()
    assert (tmp_path / "results.csv").read_text().startswith("p,q,'@name,zero,failure,notebook\n'=A1,-2,' =1+1,0,,")
    assert (tmp_path / "tables/t.csv").read_text() == "p,q,'=a,b,c,d,e\n'=A1,-2,'-x,-1e-09,-Inf,'+1+1,\n"


def test_an_unknown_name_is_refused(inexact, study, tmp_path):
    errors = run(inexact, "sweep", study, "--grid", "sede=1,2", "--out", tmp_path / "out", status=1).stderr
    assert "did you mean seed?" in errors
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("axes", "fixed", "message"),
    [
        (["a"], [], "want name=value"),
        (["a="], [], "no values"),
        (["a=1,1"], [], "more than once"),
        (["a=1", "a=2"], [], "twice"),
        (["a=1"], ["a=2"], "both --grid and -p"),
        (['a="1'], [], "not a line of CSV"),
        ([f"a{i}=1,2" for i in range(60)], [], "the limit is 100,000"),
    ],
)
def test_bad_grids(axes, fixed, message):
    with pytest.raises(UserError, match=message):
        grid.points(axes, fixed)
