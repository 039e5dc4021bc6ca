"""Compares ebridge with Rodin on a folder of Rodin projects: names, and automatic proofs.

Rodin's results come from each project's `.bps` files, or from an `obligations.tsv` with the
columns component, name and status (auto, manual or open). A folder with such a table and with
theories below it is a workspace of the Theory plug-in. There a `stale.tsv` may list the proofs that
are complete but that Rodin has marked as broken. A workspace whose theories contradict themselves
counts for the names alone.
"""

import resource
import time
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from defusedxml.ElementTree import parse

from bridge.ledger.records import Record, Status, status_of
from bridge.obligations.obligation import Obligation
from bridge.proving.inventory import Provers
from bridge.proving.jobs import report_on
from bridge.proving.loading import load
from bridge.proving.options import DEFAULT_MEMORY, Options
from bridge.report.warnings import INCONSISTENT_AXIOMS
from bridge.search.task import Task
from bridge.solvers.catalogue import installed
from bridge.workers.pool import run_locally

COLUMNS = ("rodin", "missing", "extra", "closed", "auto", "proved", "refuted", "seconds")
_DISCHARGED = 500  # Rodin's confidence above which a proof counts.


def rodin_results(folder: Path) -> dict[str, str]:
    results = {}
    for file in folder.glob("*.bps"):
        for element in parse(file).iter("org.eventb.core.psStatus"):
            closed = int(element.get("org.eventb.core.confidence", "0")) > _DISCHARGED
            closed &= element.get("org.eventb.core.psBroken") != "true"
            manual = element.get("org.eventb.core.psManual") == "true"
            results[f"{file.stem}/{element.get('name')}"] = (
                ("manual" if manual else "auto") if closed else "open"
            )
    for table in (*folder.glob("obligations.tsv"), *folder.glob("stale.tsv")):
        for row in filter(None, table.read_text(encoding="utf-8").split("\n")[1:]):
            component, name, status = row.split("\t")
            results[f"{component}/{name}".replace("\\n", "\n").replace("\\t", "\t")] = status
    return results


def prove(
    obligations: list[Obligation], timeout: float, jobs: int, verbose: bool
) -> Counter[Status]:
    tasks = [Task(obligation, tuple(installed()), timeout) for obligation in obligations]
    counts: Counter[Status] = Counter()
    for index, attempts in run_locally(tasks, jobs, DEFAULT_MEMORY):
        status = status_of({name: Record.of(each, timeout, "") for name, each in attempts.items()})
        counts[status] += 1
        if verbose and status is not Status.PROVED:
            said = {
                name: f"{each.verdict} {each.reason}".strip() for name, each in attempts.items()
            }
            click.echo(
                f"  {status} {obligations[index].development} {obligations[index].id!r} {said}"
            )
    return counts


def prove_workspace(
    folder: Path, wanted: list[str], timeout: float, jobs: int, verbose: bool
) -> Counter[Status] | None:
    """As `prove` does it, since theorems help only once proved. None if a theory is unsound."""
    with TemporaryDirectory() as ledger:
        provers = Provers(Options(timeout=timeout, jobs=jobs))
        report, _ = report_on([folder], Path(ledger), wanted[:1], provers=provers)
        if any(warning.kind == INCONSISTENT_AXIOMS for warning in report.warnings):
            return None
        report, _ = report_on([folder], Path(ledger), [*wanted, "*-THM"], provers=provers)
    results = {result.id: result for result in report.results if result.id in wanted}
    for result in results.values():
        if verbose and result.status is not Status.PROVED:
            click.echo(f"  {result.status} {result.id!r} {result.verdicts}")
    return Counter(result.status for result in results.values())


def projects(paths: Iterable[Path]) -> dict[Path, bool]:
    """Each project or workspace, and whether it is a workspace."""
    tables = (table for path in paths for table in path.rglob("obligations.tsv"))
    workspaces = {table.parent for table in tables if any(table.parent.rglob("*.tuf"))}
    folders = {file.parent for path in paths for file in path.rglob("*.bu[mc]")}
    plain = {folder for folder in folders if workspaces.isdisjoint(folder.parents)}
    return {folder: folder in workspaces for folder in sorted(plain | workspaces)}


def row(name: str, cells: Iterable[object]) -> str:
    return f"{name:24}" + "".join(f"{cell:>9}" for cell in cells)


@click.command(help=__doc__)
@click.argument("paths", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--timeout", default=2.0, show_default=True)
@click.option("--jobs", default=2, show_default=True)
@click.option("--every", default=1, help="Prove only every nth obligation, for a quick sample.")
@click.option("--verbose", is_flag=True, help="List what is not proved, and the differing names.")
def main(paths: tuple[Path, ...], timeout: float, jobs: int, every: int, verbose: bool) -> None:
    total: Counter[str] = Counter()
    click.echo(row("project", COLUMNS))
    for folder, is_workspace in projects(paths).items():
        started, loaded, rodin = time.monotonic(), load([folder]), rodin_results(folder)
        ours = {each.id: each for found in loaded.obligations().values() for each in found}
        if is_workspace:  # Its table lists only some of the components.
            listed = {name.partition("/")[0] for name in rodin}
            ours = {name: each for name, each in ours.items() if each.component in listed}
        for error in loaded.errors:
            click.echo(error.render(), err=True)
        if verbose and ours.keys() != rodin.keys():
            click.echo(f"  differing: {sorted(ours.keys() ^ rodin.keys())}")
        closed = [name for name, status in rodin.items() if status in ("auto", "manual")][::every]
        wanted = [name for name in closed if name in ours]
        if not (is_workspace and wanted):
            counts = prove([ours[name] for name in wanted], timeout, jobs, verbose)
        elif (found := prove_workspace(folder, wanted, timeout, jobs, verbose)) is None:
            click.echo(f"{folder.name}: its theories contradict themselves, so no proof counts")
            counts, closed = Counter(), []
        else:
            counts = found
        figures = {
            "rodin": len(rodin),
            "missing": len(rodin.keys() - ours.keys()),
            "extra": len(ours.keys() - rodin.keys()),
            "closed": len(closed),
            "auto": sum(rodin[name] == "auto" for name in closed),
            "proved": counts[Status.PROVED],
            "refuted": counts[Status.REFUTED] + counts[Status.CONFLICT],
            "seconds": round(time.monotonic() - started),
        }
        total.update(figures)
        click.echo(row(folder.name, [figures[column] for column in COLUMNS]))
    click.echo(row("total", [total[column] for column in COLUMNS]))
    if total["closed"]:
        agreeing = 1 - (total["missing"] + total["extra"]) / total["rodin"]
        largest = max(
            resource.getrusage(who).ru_maxrss
            for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
        )
        click.echo(f"Rodin's names that are here: {1 - total['missing'] / total['rodin']:.2%}")
        click.echo(f"names that agree: {agreeing:.2%}; largest process: {largest >> 10} MB")
        click.echo(
            f"of those closed in Rodin: {total['proved'] / total['closed']:.1%} proved here, "
            f"{total['auto'] / total['closed']:.1%} by Rodin's automatic provers"
        )


if __name__ == "__main__":
    main()
