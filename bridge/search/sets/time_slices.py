"""A query with quantifiers is answered at once or hardly ever, so it gets only a slice of time."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from bridge.kernel.smt.script import Needs
from bridge.search.run import Run
from bridge.search.tactics import Ask
from bridge.solvers.scripts import needs_of

_LEAST_SHARE = 0.25  # Of a round's time.
_SHARE_PER_HYPOTHESIS = 0.004
_LONGEST_ROUND, _LONGEST_FOR_A_LONG_SHOT = 1 / 3, 1 / 12  # Of the time limit.
_BACKUP_RATE = 5  # A backup solver seldom succeeds where the leader fails, so its time counts more.


@dataclass
class Sliced(Ask):
    """It sits out the longest rounds, so a hopeless search ends before its time is up."""

    is_long_shot: bool = False

    @cached_property
    def has_quantifiers(self) -> bool:
        return Needs.QUANTIFIERS in needs_of(self.leaf.query)

    def advance(self, run: Run, seconds: float) -> Iterator[None]:
        slowness = run.session.solver.slowness
        longest = run.budget * (_LONGEST_FOR_A_LONG_SHOT if self.is_long_shot else _LONGEST_ROUND)
        if run.declined and not run.leads:  # It would most likely decline this one too.
            run.declined += 1
            self.exhausted = True
            yield
        elif not self.has_quantifiers:
            yield from super().advance(run, seconds)
        elif (run.turn or not run.leads) and seconds * slowness > longest:
            self.exhausted = run.cut_short = True
        else:
            share = _LEAST_SHARE + _SHARE_PER_HYPOTHESIS * len(self.leaf.query.hypotheses)
            before = run.spent
            for _ in super().advance(run, seconds * min(1, share * slowness)):
                run.forfeited += 0 if run.leads else (_BACKUP_RATE - 1) * (run.spent - before)
                yield
