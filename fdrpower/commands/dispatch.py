"""Sends each command to its module."""

from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any

from fdrpower.commands.scenario import Scenario
from fdrpower.inputs.commands import COMMANDS, Command
from fdrpower.inputs.gather import Given
from fdrpower.result import Result


@cache
def module_of(command: str) -> ModuleType:
    return import_module(f"fdrpower.commands.{COMMANDS[command].module}")


def scenarios_of(command: Command, given: Given) -> list[Scenario[Any]]:
    module = module_of(command.name)
    if hasattr(module, "settle"):
        module.settle(command.name, given)
    given.notes += getattr(given.values.get("effects"), "notes", ())
    return [module.check(command.name, given.values | {"notes": given.notes})]


def answer(scenario: Scenario[Any]) -> Result:
    return module_of(scenario.command).answer(scenario)
