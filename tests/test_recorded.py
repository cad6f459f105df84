"""Each line of recorded/commands.txt prints what was recorded for it. See recorded/record.py."""

import pytest
from recorded.record import commands, differences, load, observe

RECORD = load()


@pytest.mark.parametrize("line", commands(), ids=lambda line: line[:150])
def test_prints_what_was_recorded(line):
    if found := differences(RECORD.get(line), observe(line)):
        pytest.fail("\n".join([f"$ {line}", *found]), pytrace=False)


def test_every_record_has_its_command():
    assert list(RECORD) == commands()


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ('{"a": 0.5}', '{"a": 0.5000001}', True),
        ('{"a": 0.5}', '{"a": 0.500002}', False),
        ('{"a": 0.0}', '{"a": 1e-13}', True),
        ('{"a": 1}', '{"a": 1.0}', False),
        ('{"a": 1}', '{"a":1}', False),
        ('{"a": 1, "b": 1}', '{"b": 1, "a": 1}', False),
        ('{"a": "0.5"}', '{"a": "0.5000001"}', False),
        (
            '{"method": "simulation", "results": [0.5]}',
            '{"method": "simulation", "results": [0.5000001]}',
            False,
        ),
        ("Power is 0.5\n", "Power is 0.5", False),
    ],
)
def test_the_comparison(old, new, same):
    assert (not differences({"json": {"stdout": old}}, {"json": {"stdout": new}})) == same
