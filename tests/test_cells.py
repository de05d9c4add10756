"""Plays the scenarios of cells.toml and tour.toml, each in a kernel of its own."""

from pathlib import Path

import cells
import pytest
import tomllib
from driver import ROOT

SCENARIOS = [
    scenario
    for name in ("cells.toml", "tour.toml")
    for scenario in tomllib.loads(Path(__file__).with_name(name).read_text())["scenario"]
]


@pytest.mark.parametrize("scenario", SCENARIOS, ids=lambda scenario: scenario["name"])
def test_scenario(inexact, scenario, request, monkeypatch):
    if any("../shared/data" in cell["code"] for cell in scenario["cells"]):
        request.getfixturevalue("shared_data")
    monkeypatch.chdir(ROOT)
    assert cells.play("inexact", scenario["cells"]) is None
