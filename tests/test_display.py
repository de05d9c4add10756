"""Displays, progress bars and controls, as a front end receives them."""

import nbclient
import nbformat
import pytest
from books import outputs, write

SOLVE = "inexact.Solve(ctx, inexact.Problem{Oracle: oracles.Exact(problems.Nesterov(5000, 1))}, methods.STM{}, %s)"


def widget(outcome, name):
    (found,) = (c for c in outcome.contents("comm_open") if c["data"]["state"]["_model_name"] == name + "Model")
    return found["comm_id"]


def move(kernel, slider, value):
    data = {"method": "update", "state": {"value": value}, "buffer_paths": []}
    kernel.client.shell_channel.send(kernel.client.session.msg("comm_msg", {"comm_id": slider, "data": data}))


def redrawn(kernel, output):
    while (content := kernel.next(kernel.client.get_iopub_msg)["content"]).get("comm_id") != output:
        pass
    return content["data"]["state"]["outputs"]


def test_moves_interrupt_loops_and_survive_panics(kernel):
    shown = kernel.ok(
        """spinning := make(chan bool, 1)
        notebook.Interact(func(n int) int {
            if n == 1 {
                spinning <- true
                for {}
            }
            display("above")
            fmt.Println("printed", n)
            return 12 / (n - 2)
        }, notebook.IntSlider("n", 0, 9, 0))"""
    )
    assert [bundle["text/plain"] for bundle in shown.bundles] == ["", "n = 0", "printed 0", "above", "-6"]
    slider, output = widget(shown, "IntSlider"), widget(shown, "Output")

    move(kernel, slider, 1)
    kernel.ok("<-spinning")
    move(kernel, slider, 2)
    traceback = "".join(redrawn(kernel, output)[-1]["traceback"])
    assert "divide by zero" in traceback and "return 12 / (n - 2)" in traceback
    move(kernel, slider, 5)
    assert [o["data"]["text/plain"] for o in redrawn(kernel, output)] == ["printed 5", "above", "4"]

    move(kernel, slider, 1)
    kernel.ok("<-spinning")
    kernel.manager.interrupt_kernel()
    assert "interrupted" in redrawn(kernel, output)[0]["evalue"]


def test_a_long_solve_has_a_bar_that_is_not_saved(inexact, tmp_path):
    bars = []

    class Watcher(nbclient.NotebookClient):
        def process_message(self, message, cell, index):
            bars.append(message["content"].get("data", {}).get("text/plain", ""))
            return super().process_message(message, cell, index)

    cell = "must(" + SOLVE % "inexact.Options{Calls: 1e9, Time: 2 * time.Second}" + ").Stop"
    notebook = Watcher(nbformat.read(write(tmp_path / "slow.ipynb", cell), 4)).execute()
    assert any(all(word in bar for word in ("STM", "of 1000000000", "value", "left")) for bar in bars), bars
    assert [text for output in outputs(notebook) for text in output.data.values() if text] == ["budget spent"]


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_a_cell_saves_a_figure(kernel, suffix, start):
    kernel.ok(f'show.Plot(show.Curve("δ", math.Sin, 0, 7)).Save("figure.{suffix}")')
    assert (kernel.cwd / f"figure.{suffix}").read_bytes().startswith(start)


def test_a_figure_that_cannot_be_drawn_fails_its_cell(kernel):
    assert "x has 2 values, but y has 1" in kernel.run('show.Plot(show.Line("", []int{1, 2}, []int{1}))').error


def test_a_cells_own_types_keep_their_names(kernel):
    shown = kernel.ok("type row struct{ delta float64; took time.Duration }\n[]row{{0.5, time.Second}}")
    assert shown.result.split() == ["delta", "took", "---", "-----", "----", "[0]", "0.5", "1s"]
