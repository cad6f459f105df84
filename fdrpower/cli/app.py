"""The Typer application. A command's options are built only when that command is called."""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from fdrpower import __version__
from fdrpower.cli.help import command_help, overview
from fdrpower.core.errors import InputError
from fdrpower.inputs.commands import COMMANDS, Command, every_input
from fdrpower.inputs.declaration import Input
from fdrpower.inputs.values import Switch
from fdrpower.output.hints import nearest, shown, squeeze

_HELP = ["-h", "--help"]
# Flags that people bring from other tools, for which the nearest spelling would mislead.
_OTHER_TOOLS = {
    "alpha": "--fdr, or --fwer for a family-wise level",
    "dispersion": "--cv, which is its square root",
    "paired": "--design paired",
    **dict.fromkeys(("log2fc", "logfc", "lfc"), "--fold-change, which is 2 to that power"),
    "lme rho": "--icc",
    "lme m": "--replicates",
    "lme groups": "--sd-x 0.5 for two equal groups; n then counts both",
}


class _Ended(Exception):
    """Carries an OSError past Typer, which would turn a closed pipe into exit code 1."""


class _Subcommand(TyperCommand):
    """Typer splits the arguments; the values stay text, to be checked by their declarations.

    That gives flags, YAML and keywords one set of messages, and skips the import of Typer's own
    validators, which would add nearly half to the start-up.
    """

    def get_help(self, ctx: Any) -> str:
        return command_help(COMMANDS[str(self.name)])

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if ctx.resilient_parsing:
            return super().parse_args(ctx, args)
        if not args or any(arg in _HELP for arg in args):
            typer.echo(self.get_help(ctx), err=not args)
            raise typer.Exit(0 if args else 2)
        command = COMMANDS[str(self.name)]
        found, extra, order = self.make_parser(ctx).parse_args(_respelled(command, args))
        if extra:
            raise InputError(
                f"{shown(extra[0])} does not follow a flag. A flag starts with two plain hyphens, a value or "
                "list has no spaces, a config follows --config, and a command reads one file."
            )
        ctx.params = {str(p.name).rstrip("_"): found[p.name] for p in order if found.get(p.name) is not None}
        return []

    def invoke(self, ctx: Any) -> int:
        from fdrpower.cli.execute import execute

        try:
            return execute(COMMANDS[str(self.name)], ctx.params)
        except OSError as error:
            raise _Ended from error


def _respelled(command: Command, args: list[str]) -> list[str]:
    """The arguments with each flag in its proper spelling, so that --effect.size and --FDR work."""
    options = command.options
    respelled: list[str] = []
    seen: set[str] = set()
    for index, arg in enumerate(args):
        if arg == "--":
            return respelled + args[index:]
        name, equals, value = arg.partition("=")
        if not name.startswith("--") and not (name[:1] == "-" and options.find(name)):
            respelled.append(arg)
            continue
        negated = options.find(name) is None and name.lower().startswith("--no-")
        key = options.find(name[5:] if negated else name)
        item = options[key] if key else None
        switch = item is not None and isinstance(item.type, Switch)
        if item is None or item.positional or not item.has_flag or (negated and not switch):
            raise _unknown_flag(command, name)
        if item.key in seen:
            raise InputError(f"{item.flag} is given twice. Keep one; several values go in a list, as 20,30.")
        seen.add(item.key)
        if switch:
            on = (item.type.read(value, item.flag) if equals else True) != negated
            respelled.append(item.flag if on else f"--no-{item.flag[2:]}")
        elif not equals and "".join(args[index + 1 : index + 2] or ["--"]).startswith("--"):
            raise InputError(f"{item.flag} has no value. Give {item.type.allowed}.")
        else:
            respelled.append(item.flag + equals + value)
    return respelled


def _unknown_flag(command: Command, name: str) -> InputError:
    if advice := _OTHER_TOOLS.get(f"{command.name} {squeeze(name)}") or _OTHER_TOOLS.get(squeeze(name)):
        return InputError(f"{name} is not an option of {command.name}. Use {advice}.")
    if key := every_input().find(name):
        if not every_input()[key].has_flag:
            return InputError(f"{name} has no flag. Put {key} in a YAML file, and give it with --config.")
        if key not in command.options:
            owners = ", ".join(other.name for other in COMMANDS.values() if key in other.options)
            return InputError(f"{name} is not an option of {command.name}. It belongs to: {owners}.")
    flags = [item.flag for item in command.options.values() if item.has_flag]
    return InputError(
        f"{name[:60]} is not an option of {command.name}. Did you mean {nearest(name, flags, 0)}?"
    )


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


@cache
def _subcommand(name: str) -> Any:
    def options(**_: Any) -> None:
        """Typer reads the options from this function's signature."""

    parameters = [_parameter(item) for item in COMMANDS[name].options.values() if item.has_flag]
    options.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    options.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    single = typer.Typer(add_completion=False, rich_markup_mode=None)
    single.command(name, cls=_Subcommand, help=COMMANDS[name].summary)(options)
    return typer.main.get_command(single)


class _Commands(TyperGroup):
    def get_help(self, ctx: Any) -> str:
        return overview()

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if args and args[0] in COMMANDS:
            # No top-level option was given, and checking their defaults would import the validators.
            self.params, self.add_help_option = [], False
        return super().parse_args(ctx, args)

    def list_commands(self, ctx: Any) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        if cmd_name in COMMANDS:
            return _subcommand(cmd_name)
        if ctx.resilient_parsing:
            return None
        raise InputError(
            f"{shown(cmd_name)} is not a command. Did you mean {nearest(cmd_name, COMMANDS, 0)}?"
        )


app = typer.Typer(cls=_Commands, rich_markup_mode=None, context_settings={"help_option_names": _HELP})


@app.callback(invoke_without_command=True)
def _root(ctx: typer.Context, version: Annotated[bool, typer.Option("--version")] = False) -> None:
    if version or ctx.invoked_subcommand is None:
        typer.echo(f"fdrpower {__version__}" if version else overview())
        raise typer.Exit


def invoke(arguments: list[str]) -> int:
    try:
        return typer.main.get_command(app).main(arguments, "fdrpower", standalone_mode=False) or 0
    except typer.TyperException as error:
        raise InputError(f"{error.format_message().rstrip('.')}. See fdrpower --help.") from None
    except _Ended as ended:
        raise ended.__cause__ or ended from None
