"""Sends each command to its module."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any

from fdrpower.commands.scenario import Scenario
from fdrpower.inputs.commands import COMMANDS
from fdrpower.result import Result


@cache
def module_of(command: str) -> ModuleType:
    return import_module(f"fdrpower.commands.{COMMANDS[command].module}")


def check(command: str, values: Mapping[str, Any]) -> Scenario[Any]:
    return module_of(command).check(command, values)


def answer(scenario: Scenario[Any]) -> Result:
    result = module_of(scenario.command).answer(scenario)
    if not scenario.values.get("explain"):
        return result
    from fdrpower.output.prose import explain

    return replace(result, explanation=explain(result))
