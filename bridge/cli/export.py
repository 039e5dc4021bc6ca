import click

from bridge.cli import LazyGroup


@click.group("export", cls=LazyGroup, modules={"smt": "export_smt", "dl": "export_dl"})
def command() -> None:
    """Write the obligations for other provers."""
