"""Parameters through plain papermill, and the reading of a parameters cell."""

import json
import site
import sys
import venv

import nbformat
import pytest
import tomllib
from books import outputs, parameters, run, write
from driver import ROOT
from inexact_jupyter.declarations import Variable, variables
from inexact_jupyter.translator import GoTranslator
from papermill.exceptions import PapermillException

AWKWARD = 'a"b\\n `c` \n\t); os.Exit(1) // δ 😀 \u2028\ufeff %d $x {y}'


@pytest.fixture(scope="module")
def python(inexact, tmp_path_factory):
    """A Python of the test's own, with this one's papermill, after `inexact glue`."""
    home = tmp_path_factory.mktemp("environment") / "with a space"
    venv.create(home, symlinks=True)
    (packages,) = home.glob("lib/python*/site-packages")
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    for _ in range(2):
        run(inexact, "glue", home / "bin/python")
    return home / "bin/python"


@pytest.fixture
def study(tmp_path):
    return write(
        tmp_path / "study.ipynb",
        parameters('delta, n := 0.5, 3\nvar id, flag, note = "", "", ""\nlevels := []float64{1} // of noise'),
        'fmt.Printf("%T %v, %T %v, %q %q %v %x", delta, delta, n, n, id, flag, levels, note)',
    )


def test_values_take_the_declared_types(python, study):
    values = ["-p", "delta", "1", "-p", "n", "1e3", "-p", "id", "007", "-p", "flag", "True", "-p", "note", AWKWARD]
    run(python, "-m", "papermill", study, study, *values, "-y", "levels: [1e-3, 2]")
    printed = "".join(output.text for output in outputs(nbformat.read(study, 4)))
    assert printed == f'float64 1, int 1000, "007" "True" [0.001 2] {AWKWARD.encode().hex()}'


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [("detla", "1", "undefined: detla"), ("n", "1.5", 'parameter n: "1.5" is not a valid int')],
)
def test_a_bad_parameter_fails(python, study, name, value, message):
    assert message in run(python, "-m", "papermill", study, study, "-p", name, value, status=1).stderr


def test_the_copy_is_what_pip_would_install(python):
    project = tomllib.loads((ROOT / "kernelspec/pyproject.toml").read_text())["project"]
    script = """import inexact_jupyter.translator, importlib.metadata as m, json
d = m.distribution("inexact-jupyter")
print(json.dumps([d.version, {e.group: {e.name: e.value} for e in d.entry_points}]))"""
    assert json.loads(run(python, "-c", script).stdout) == [project["version"], project["entry-points"]]


def test_glue_needs_papermill(inexact):
    assert "pip install papermill" in run(inexact, "glue", f"{sys.executable}-missing", status=1).stderr


def test_a_name_cannot_be_code():
    with pytest.raises(PapermillException, match="not a Go identifier"):
        GoTranslator.codify({"os.Exit(1); x": 1})


@pytest.mark.parametrize(
    ("source", "names"),
    [
        ("a := 1; b, _ := f(1, 2)\nδ := 1.", "a b δ"),
        ('var (\n\ta, b int\n\tc = map[string]int{\n\t\t"x": 1,\n\t} // d := 1\n)\nvar e []int', "a b c e"),
        ("const n = 1\nx = 2\ntype t struct{ y int }\nfunc f() { z := 1 }\nm.k, w = 1, 2", ""),
        ("for i := 0; i < 3; i++ { j := i }\nif a, b := f(); b {}\nif c := 1; c > 0 {}; k := 1", "k"),
        ('s := `\nx := 1`\n/* y := 2\n*/ t := "u := \\" ; v := 3" +\n\t"w"\nr := \';\'', "s t r"),
        ("%time\n!ls\nvar (\n)\n) := (", ""),
    ],
)
def test_declared_names(source, names):
    assert [variable.name for variable in variables(source)] == names.split()


def test_declared_types_values_and_comments():
    assert variables("var a, b float64 = 1, f(2, 3) // two numbers\nvar c []int") == [
        Variable("a", "float64", "1", "two numbers"),
        Variable("b", "float64", "f(2, 3)", "two numbers"),
        Variable("c", "[]int", "", ""),
    ]
