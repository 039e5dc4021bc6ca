"""Measures each speed target as a ratio of two whole processes, in one run.

Run it from the checkout, on a quiet machine with two cores. The row for rossi needs a folder of
Rodin projects and `rossi` on the PATH; the row for Dask needs the `cluster` extra.
"""

import compileall
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import IO, Any

import click

from bridge.solvers.catalogue import solver_from

CHECKOUT = Path(__file__).resolve().parents[1]
STUDY = CHECKOUT / "models" / "pullover"
GUARD = ("M4_2.eventb", "@will_run_more 0 < p_v", "@will_run_more 0 < 2 ∗ p_v")


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    megabytes: float  # Of its largest process.


def run(
    *command: object,
    codes: Sequence[int] = (0,),
    cwd: Path | None = None,
    stdout: IO[str] | int = subprocess.DEVNULL,
) -> Cost:
    started = time.perf_counter()
    words = list(map(str, command))
    process = subprocess.Popen(words, cwd=cwd, stdout=stdout, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in codes:
        raise click.ClickException(f"{command} exited with code {process.returncode}")
    return Cost(time.perf_counter() - started, usage.ru_maxrss / 1024)


ebridge = partial(run, sys.executable, "-m", "bridge")


def best(times: int, measure: Callable[[], Cost]) -> Cost:
    return min(measure() for _ in range(times))


def prove(model: Path, *flags: str) -> Cost:
    return ebridge("prove", model, "--jobs=2", "--proofs", model / ".proofs", *flags)


def from_nothing(model: Path, *flags: str) -> Cost:
    shutil.rmtree(model / ".proofs", ignore_errors=True)
    return prove(model, *flags)


def edited(model: Path) -> Cost:
    file, guard, changed = GUARD
    text = (STUDY / file).read_text(encoding="utf-8")
    assert guard in text
    (model / file).write_text(text.replace(guard, changed), encoding="utf-8")
    return prove(model)


def row(work: str, ours: float, beside: str, theirs: float, target: float, unit: str = "s") -> str:
    verdict = "met" if ours / theirs <= target else "MISSED"
    measured = f"{work}, {ours:.3g} {unit} | {beside}, {theirs:.3g} {unit}"
    return f"| {measured} | {ours / theirs:.2f} | {target}, {verdict} |"


def study_round(model: Path, scripts: Sequence[Path]) -> dict[str, Cost]:
    """One of each, so that a machine whose speed drifts favours none."""
    shutil.copytree(STUDY, model, dirs_exist_ok=True)
    z3 = solver_from("z3").command[0]
    return {
        "crossed": from_nothing(model, "--cross-check"),
        "loop": Cost(sum(run(z3, "-T:1", file, codes=(0, 1)).seconds for file in scripts), 0),
        "cold": from_nothing(model),
        "listing": ebridge("obligations", model),
        "warm": prove(model),
        "edited": edited(model),
    }


def study(scratch: Path) -> Iterator[str]:
    ebridge("export", "smt", STUDY, "--out", scratch / "smt")
    scripts = list(scratch.rglob("*.smt2"))
    rounds = [study_round(scratch / "pullover", scripts) for _ in range(3)]
    took = {name: min(each[name].seconds for each in rounds) for name in rounds[0]}
    megabytes = max(each["cold"].megabytes for each in rounds)
    work = f"cold `prove` (largest process {megabytes:.0f} MB)"
    yield row(work, took["cold"], "loop of `z3 -T:1`", took["loop"], 0.25)
    yield row("`prove`, nothing changed", took["warm"], "`obligations`", took["listing"], 1.5)
    yield row("`prove`, one guard edited", took["edited"], "cold `prove`", took["cold"], 0.25)
    yield row("cold `prove --cross-check`", took["crossed"], "cold `prove`", took["cold"], 5)


def start_up() -> Iterator[str]:
    ours = best(10, lambda: ebridge("--version"))
    theirs = best(10, lambda: run(sys.executable, "-c", "import click"))
    yield row("`--version`", ours.seconds, "`import click`", theirs.seconds, 2)


def against_rossi(scratch: Path, corpus: Path) -> Iterator[str]:
    projects = sorted({file.parent for file in corpus.rglob("*.bu[mc]")})

    def build(project: Path) -> Cost:
        return run(
            "rossi", "build", project, "--output", tempfile.mkdtemp(dir=scratch), codes=(0, 1)
        )

    theirs = min(sum(build(project).seconds for project in projects) for _ in range(3))
    ours = best(3, lambda: ebridge("obligations", corpus))
    work = f"`obligations`, {len(projects)} projects"
    yield row(work, ours.seconds, "`rossi build`", theirs, 4)


def many_events(folder: Path, count: int) -> Path:
    folder.mkdir()
    events = "".join(f"event e{n} where @g x < {n} then @a x ≔ x + {n} end\n" for n in range(count))
    start = "event INITIALISATION then @a x ≔ 0 end"
    text = f"machine M variables x invariants @i x ∈ ℕ events {start}\n{events}end"
    (folder / "M.eventb").write_text(text, encoding="utf-8")
    return folder


def scaling(scratch: Path) -> Iterator[str]:
    models = [many_events(scratch / f"events{count}", count) for count in (5000, 500)]
    large, small = (best(3, partial(from_nothing, model)) for model in models)
    yield row("`prove`, 5,000 events", large.seconds, "500 events", small.seconds, 12)
    yield row("its memory", large.megabytes, "500 events", small.megabytes, 12, "MB")


def cluster(scratch: Path) -> Iterator[str]:
    import distributed

    dask: Any = distributed
    model, tasks = many_events(scratch / "cluster", 500), 2 * 500 + 1
    local = prove(model)
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with dask.LocalCluster(n_workers=2, **options) as started:
        before = time.process_time()  # The scheduler runs in this process.
        remote = ebridge(
            "prove", model, "--scheduler", started.scheduler_address, "--proofs", scratch / "remote"
        )
        scheduling = time.process_time() - before
    yield (
        f"\n{tasks} small tasks: {local.seconds:.1f} s locally, "
        f"{remote.seconds:.1f} s on two Dask workers; "
        f"{1000 * (remote.seconds - local.seconds) / tasks:.1f} ms more a task, "
        f"and {1000 * scheduling / tasks:.1f} ms a task of the scheduler's CPU"
    )


@click.command(help=__doc__)
@click.option("--corpus", type=click.Path(exists=True, path_type=Path), help="Rodin projects.")
def main(corpus: Path | None) -> None:
    os.environ.pop("KEYMAERAX_JAR", None)
    compileall.compile_dir(CHECKOUT / "bridge", quiet=1)  # As pip does when it installs a wheel.
    click.echo("| work | beside | ratio | target |\n| --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        parts = [study(scratch), start_up()]
        parts += [against_rossi(scratch, corpus)] if corpus and shutil.which("rossi") else []
        parts += [scaling(scratch), *([cluster(scratch)] if find_spec("distributed") else [])]
        for line in (line for part in parts for line in part):
            click.echo(line)


if __name__ == "__main__":
    main()
