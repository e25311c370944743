"""The audit itself runs on demand. Here we keep its bugs plantable, and its verdicts honest."""

import ast

import pytest

from audit.bugs import BUGS, Bug
from audit.trials import hunt, plant
from notebooks import ROOT


@pytest.mark.parametrize("bug", BUGS, ids=lambda bug: bug.name)
def test_a_bug_can_still_be_planted(bug, tmp_path):
    clean, copy = (ROOT / "lib/sketchlab" / bug.file).read_bytes(), tmp_path / bug.file
    copy.parent.mkdir()
    copy.write_bytes(clean)
    plant(bug, tmp_path)
    assert ast.dump(ast.parse(copy.read_bytes())) != ast.dump(ast.parse(clean))


@pytest.mark.parametrize(
    ("wrong", "caught", "verdict"),
    [
        ("omega / 2", True, "lecture 02, "),
        ("omega * 1", False, "no claim failed"),
        ("omeg", False, "only crashed, with NameError"),
    ],
)
def test_only_a_failed_claim_counts_as_a_catch(wrong, caught, verdict):
    bug = Bug("", [2], "linear/general.py", "omega * (directions", f"{wrong} * (directions")
    outcome = hunt(bug, seed=1)
    assert outcome[0] == caught
    assert verdict in outcome[1]
