"""The table of misprints and their tests name each other."""

import re

from driver import ROOT


def test_each_misprint_has_its_test():
    listed = set()
    for section in (ROOT / "docs/corrections.md").read_text().split("\n## ")[1:]:
        paper = section.split("\n", 1)[0]
        listed |= {paper + name for name in re.findall(r"\| `(\w+)` \|$", section, re.MULTILINE)}
    sources = "".join(path.read_text() for path in ROOT.glob("lib/**/*_test.go"))
    assert listed and listed == set(re.findall(r"^func TestMisprint(\w+)", sources, re.MULTILINE))
