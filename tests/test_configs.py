"""Every example study runs, by the command in its own comment."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


@pytest.mark.parametrize("path", sorted((ROOT / "configs").glob("*.yaml")), ids=lambda path: path.name)
def test_example(cli, monkeypatch, path):
    monkeypatch.chdir(ROOT)
    (line,) = re.findall(r"^#\s+fdrpower (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
    outcome = cli(f"{line} --json")
    assert outcome.code == 0 and path.name in line and "passed over" not in outcome.err
    for record in outcome.json if isinstance(outcome.json, list) else [outcome.json]:
        assert 0.01 < record["results"]["average_power"] <= 1
