"""Compares this checkout with that of an earlier release, on a folder of Rodin projects.

The two take turns on each project, so a machine whose speed drifts favours neither. Each runs its
own `benchmarks.corpus` at 2 s a solver, and its own `export smt`. The targets are those for 0.1.0.
"""

import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

import click

from benchmarks import corpus, speed

_FOLDER = click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path)
_FIGURES = ("seconds", "proved", "refuted", "memory", "scripts")


def measure(checkout: Path, project: Path) -> dict[str, float]:
    """`memory` is that of the largest process. It and `scripts` are in megabytes."""
    python = (sys.executable, "-m")
    with TemporaryFile("w+") as table, TemporaryDirectory() as out:
        cost = speed.run(*python, "benchmarks.corpus", project, cwd=checkout, stdout=table)
        table.seek(0)
        cells = next(line for line in table if line.startswith("total ")).split()[1:]
        speed.run(*python, "bridge", "export", "smt", project, "--out", out, cwd=checkout)
        written = sum(file.stat().st_size for file in Path(out).rglob("*.smt2"))
    return {
        **dict(zip(corpus.COLUMNS, map(float, cells), strict=True)),
        "seconds": cost.seconds,
        "memory": cost.megabytes,
        "scripts": written / 2**20,
    }


@click.command(help=__doc__)
@click.argument("release", type=_FOLDER)
@click.argument("projects", type=_FOLDER)
def main(release: Path, projects: Path) -> None:
    now: Counter[str] = Counter()
    then: Counter[str] = Counter()
    click.echo(corpus.row("project", ("checkout", *_FIGURES)))
    for project in corpus.projects([projects]):
        for name, checkout, total in (("this", speed.CHECKOUT, now), ("release", release, then)):
            figures = measure(checkout, project)
            total.update(figures)
            click.echo(corpus.row(project.name, (name, *(round(figures[f]) for f in _FIGURES))))
    click.echo(f"proved: {now['proved']:.0f} here, {then['proved']:.0f} by the release")
    click.echo(speed.row("proving", now["seconds"], "the release", then["seconds"], 0.5))
    click.echo(speed.row("`export smt`", now["scripts"], "the release", then["scripts"], 0.2, "MB"))


if __name__ == "__main__":
    main()
