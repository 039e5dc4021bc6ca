"""The `ebridge` command. Each subcommand is a thin module, imported only when it is used."""

import atexit
import gc
import sys
from importlib import import_module
from typing import Any

import click

from bridge import __version__
from bridge.limits import collect_garbage_seldom


class LazyGroup(click.Group):
    """Its commands are the `command` of the modules in this package that `modules` names."""

    def __init__(self, *args: Any, modules: dict[str, str], **options: Any) -> None:
        super().__init__(*args, **options)
        self.modules = modules

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.modules)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.modules:
            return None
        command: click.Command = import_module(f"{__name__}.{self.modules[cmd_name]}").command
        return command


_COMMANDS = ["check", "obligations", "prove", "status", "verify", "explain", "derive", "mutate"]
_COMMANDS += ["simulate", "export", "graph", "dashboard", "convert", "lsp", "solvers"]


@click.group(
    cls=LazyGroup,
    modules={name: name for name in _COMMANDS},
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="ebridge")
def ebridge() -> None:
    """Prove Event-B models, with reals and flows, automatically.

    A PATH is a file, a folder or a zip archive. Exit codes: 0 done, 1 something is not proved,
    2 bad input or usage, 3 provers conflict.
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # Formulas must not crash a narrow locale.
            stream.reconfigure(errors="backslashreplace")
    collect_garbage_seldom()
    atexit.register(gc.freeze)  # Or Python would go through every formula once more as it exits.
    ebridge(prog_name="ebridge")
