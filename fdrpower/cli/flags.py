"""From a command's arguments to its raw values, which their declarations then check."""

from collections.abc import Sequence
from typing import Any

from fdrpower.commands.command import Command
from fdrpower.commands.plan import PLAN
from fdrpower.commands.registry import COMMANDS, every_input
from fdrpower.core.errors import InputError
from fdrpower.inputs.meanings import meaning
from fdrpower.inputs.values import Switch
from fdrpower.output.hints import shown


def read_flags(command: Command, arguments: Sequence[str]) -> dict[str, Any]:
    """Any spelling of a flag will do, so that --effect.size and --FDR work."""
    options, waiting = command.options, list(reversed(arguments))
    found: dict[str, Any] = {}
    loose: list[str] = []
    while waiting:
        argument = waiting.pop()
        name, equals, value = argument.partition("=")
        if argument == "--":
            loose += reversed(waiting)
            break
        if not name.startswith("-") or name == "-":
            loose.append(argument)
            continue
        negated = options.find(name) is None and name.lower().startswith("--no-")
        item = options.get(options.find(name[5:] if negated else name) or "")
        if (
            item is None
            or item.positional
            or not item.has_flag
            or (negated and not isinstance(item.type, Switch))
        ):
            raise _unknown_flag(command, name)
        if item.key in found and not item.type.repeats:
            raise InputError(f"{item.flag} is given twice. Keep one; several values go in a list, as 20,30.")
        if isinstance(item.type, Switch):
            found[item.key] = (item.type.read(value, item.flag) if equals else True) != negated
        elif not equals and (not waiting or waiting[-1].startswith("--")):
            raise InputError(f"{item.flag} has no value. Give {item.type.allowed}.")
        else:
            value = value if equals else waiting.pop()
            found[item.key] = [*found.get(item.key, ()), value] if item.type.repeats else value
    places = [key for key, item in options.items() if item.positional]
    if len(loose) > len(places):
        raise InputError(
            f"{shown(loose[len(places)])} does not follow a flag. A flag starts with two plain hyphens, a "
            "value or list has no spaces, a config follows --config, and a command reads one file."
        )
    return found | dict(zip(places, loose, strict=False))


def _unknown_flag(command: Command, name: str) -> InputError:
    hint = command.options.hint(name)
    if key := every_input().find(name):
        owners = ", ".join(own.name for own in COMMANDS.values() if key in own.options and own is not PLAN)
        if not every_input()[key].has_flag:
            return InputError(f"{name} has no flag. Put {key} in a YAML file, and give it with --config.")
        if key in command.options:
            hint = (
                f"Give {command.options[key].flag} with no flag before it."
                if command.options[key].positional
                else None
            )
        elif not meaning(name, command.options):
            hint = f"It belongs to: {owners}."
    return InputError(
        f"{name[:60]} is not an option of {command.name}. "
        f"{hint or f'See fdrpower {command.name} --help-all.'}"
    )
