"""Help text, from the declarations. Typer's Rich help alone would double the time to show it."""

import shutil
import textwrap
from collections.abc import Iterable

from fdrpower.commands.command import Command
from fdrpower.commands.registry import COMMANDS
from fdrpower.core.errors import spelled
from fdrpower.inputs.declaration import Input

_FIRST_COMMAND = "fdrpower samplesize --effect-size 0.79 --r1 0.05 --fdr 0.05 --n-tests 20000"


def _section(title: str, entries: Iterable[tuple[str, str]], indent: int) -> str:
    width = max(min(shutil.get_terminal_size().columns, 100) - 1, 50)
    wrapper = textwrap.TextWrapper(width, subsequent_indent=" " * indent, break_on_hyphens=False)
    lines = [wrapper.fill(f"  {name} ".ljust(indent) + text) for name, text in entries]
    return "\n".join([f"{title}:", *lines])


def _pasteable(line: str) -> str:
    """A command folded to 80 columns, breaking only before a flag."""
    lines = [""]
    for index, piece in enumerate(line.split(" --")):
        piece = " --" + piece if index else piece
        if len(lines[-1]) + len(piece) > 76:
            lines.append(" ")
        lines[-1] += piece
    return "Example:\n  " + " \\\n  ".join(lines)


def overview() -> str:
    options = [
        ("--version", "Show the version."),
        ("--install-completion", "Install completion for the current shell."),
        ("--show-completion", "Print the completion script."),
        ("-h, --help", "Show this help. After a command, show that command's."),
    ]
    parts = [
        "Usage: fdrpower COMMAND [OPTIONS]",
        "Exact power and sample size for studies with many tests.",
        _pasteable(_FIRST_COMMAND),
        _section("Commands", ((name, command.summary) for name, command in COMMANDS.items()), 15),
        _section("Options", options, 24),
    ]
    return "\n\n".join(parts)


def usage(command: Command) -> str:
    arguments = "".join(f" {item.flag}" for item in command.inputs.values() if item.positional)
    return f"fdrpower {command.name}{arguments} [OPTIONS]"


def entry(item: Input) -> tuple[str, str]:
    name = item.flag if item.positional or not item.has_flag else f"{item.flag} {item.type.metavar}"
    return name.strip(), spelled(item.described)


def command_help(command: Command) -> str:
    groups = {"Common options": [command.options[key] for key in command.common]}
    for key, item in command.options.items():
        if key not in command.common:
            groups.setdefault(item.group, []).append(item)
    parts = [
        f"Usage: {usage(command)}",
        command.summary,
        _pasteable(f"fdrpower {command.name} {command.example}"),
    ]
    if command.sweeps:
        parts.append("A number may be a list (20,30,40) or a range (20:60:5); every combination runs.")
    return "\n\n".join(parts + [_section(title, map(entry, items), 22) for title, items in groups.items()])
