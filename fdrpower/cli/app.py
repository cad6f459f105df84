"""The Typer application, through Typer's documented interface alone.

A subcommand takes its arguments as text, to be checked by their declarations. That gives flags, YAML
and keywords one set of messages, and spares Typer's validators, which would add half to the start-up.
Options are declared to Typer only for the shell's completion.
"""

import inspect
import os
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import typer

from fdrpower import __version__
from fdrpower.cli.flags import read_flags
from fdrpower.cli.help import command_help, design_help, full_help, overview
from fdrpower.commands.command import Command
from fdrpower.commands.plan import PLAN
from fdrpower.commands.registry import COMMANDS
from fdrpower.core.errors import InputError
from fdrpower.core.words import listed
from fdrpower.inputs.declaration import Input
from fdrpower.inputs.values import Switch
from fdrpower.output.hints import nearest, shown

_HELP = ("-h", "--help", "--help-all")


def _completer(item: Input) -> Callable[[str], list[str]] | None:
    def complete(incomplete: str) -> list[str]:
        return [choice for choice in item.type.choices if choice.startswith(incomplete)]

    return complete if item.type.choices else None


def _parameter(item: Input) -> inspect.Parameter:
    annotation: Any = str | None
    if item.positional:
        default = typer.Argument(None, autocompletion=_completer(item))
    elif isinstance(item.type, Switch):
        annotation = bool | None
        default = typer.Option(None, f"{item.flag}/--no-{item.flag[2:]}", help=item.label)
    else:
        default = typer.Option(None, item.flag, help=item.label, autocompletion=_completer(item))
    return inspect.Parameter(
        f"{item.key}_", inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation
    )


def _completing_app() -> typer.Typer:
    app = typer.Typer(rich_markup_mode=None)
    for name, command in COMMANDS.items():

        def options(**_: Any) -> None:
            """Typer reads the options from this function's signature."""

        parameters = [_parameter(item) for item in command.options.values() if item.has_flag]
        options.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        options.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        app.command(name, help=command.summary)(options)
    return app


def _flags(command: Command, arguments: list[str]) -> dict[str, Any]:
    app = typer.Typer(add_completion=False, rich_markup_mode=None)

    @app.command(command.name, add_help_option=False, context_settings={"allow_extra_args": True})
    def subcommand(context: typer.Context) -> dict[str, Any]:
        return read_flags(command, context.args)

    return app(["--", *arguments], prog_name="fdrpower", standalone_mode=False)


def _help(command: Command, arguments: list[str]) -> str:
    if "--help-all" in arguments:
        return full_help(command)
    words = [word for argument in arguments for word in argument.split("=", 1)]
    named = next((value for flag, value in pairwise(words) if flag == "--design"), None)
    if named is None or named in _HELP or "design" not in command.options:
        return command_help(command)
    return design_help(command, command.options["design"].type.read(named, "--design"))


def invoke(arguments: list[str]) -> int:
    name, *rest = arguments or ["--help"]
    if "_FDRPOWER_COMPLETE" in os.environ or name in ("--install-completion", "--show-completion"):
        try:
            return _completing_app()(arguments, prog_name="fdrpower", standalone_mode=False) or 0
        except typer.TyperException as error:
            raise InputError(f"{str(error).rstrip('.')}. See fdrpower --help.") from None
    if name in (*_HELP, "--version"):
        typer.echo(overview() if name in _HELP else f"fdrpower {__version__}")
        return 0
    if name.partition("=")[0] == "--design" and any(argument in _HELP for argument in rest):
        name, rest = "samplesize", arguments
    if name.startswith("-"):
        raise InputError(f"{shown(name)} comes before any command. Name one first; see fdrpower --help.")
    if name not in COMMANDS:
        close = nearest(name, COMMANDS)
        hint = f"Did you mean {close}?" if close else f"Choose {listed(COMMANDS, 'or')}."
        raise InputError(f"{shown(name)} is not a command. {hint}")
    if name == PLAN.name and not any(argument in _HELP for argument in rest):
        from fdrpower.cli.plan import plan

        return plan(_flags(PLAN, rest))
    if not rest or any(argument in _HELP for argument in rest):
        typer.echo(_help(COMMANDS[name], rest), err=not rest)
        return 0 if rest else 2
    from fdrpower.cli.execute import execute

    return execute(COMMANDS[name], _flags(COMMANDS[name], rest))
