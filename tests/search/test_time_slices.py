"""How the search shares out its time on goals about sets."""

from dataclasses import replace

import pytest

from bridge.search.run import Run
from bridge.search.sets.strategy import set_theory
from bridge.search.sets.time_slices import Sliced
from bridge.search.subgoal import Subgoal
from bridge.search.tactics import FIRST_ROUND, AnyOf
from bridge.solvers.catalogue import solver_from
from bridge.solvers.session import Answer, Said, Session
from tests.helpers import obligations_of

CHAIN = [f"A{n}" for n in range(12)]
LINKS = " ".join(f"@{a} {a} ⊆ {b}" for a, b in zip(CHAIN, ["S", *CHAIN], strict=False))
TEXT = f"context C sets S constants {' '.join(CHAIN)} axioms {LINKS} theorem @t A11 ⊆ A0 end"


class Stalling(Session):
    """Uses up the time of every query, without the wait."""

    def ask(self, script, seconds, values=(), turn=0):
        return Answer(Said.TIMEOUT, seconds=seconds)


def stalled(budget, leads=True, is_long_shot=False):
    """The run after one query has had all the rounds that it is going to get."""
    obligation = obligations_of(TEXT)["C/t/THM"]
    subgoal = Subgoal.of(obligation)
    run = Run(obligation, Stalling(solver_from("z3"), 2048), None, budget, leads=leads)
    query = Sliced(subgoal, subgoal.declarations, is_long_shot=is_long_shot)
    list(query.rounds(run, FIRST_ROUND))
    return run


@pytest.mark.parametrize("budget", [2, 10, 600])
def test_no_one_query_uses_up_the_limit_and_a_larger_limit_gives_it_more(budget):
    run = stalled(budget)
    assert run.cut_short
    assert run.spent < budget / 2
    assert run.spent < stalled(3 * budget).spent


def test_a_long_shot_and_a_backup_solver_get_less():
    assert 0 < stalled(10, is_long_shot=True).spent < stalled(10).spent
    assert 0 < stalled(10, leads=False).spent <= 10 / 5


def test_the_leading_solver_tries_each_query_once_whatever_the_limit():
    assert stalled(0.2, is_long_shot=True).asked == 1


def test_a_precedent_saves_queries_and_proves_no_false_goal(portfolio):
    obligation, precedents = obligations_of(TEXT)["C/t/THM"], {}

    def searched(obligation, budget=60):
        subgoal = Subgoal.of(obligation)
        run = Run(obligation, portfolio.session(solver_from("z3")), None, budget, {}, precedents)
        tactic = AnyOf(set_theory(subgoal, subgoal.declarations, complete=False))
        list(tactic.advance(run, 5))
        return bool(tactic.proof), run.asked

    (first, asked_first), (again, asked_again) = searched(obligation), searched(obligation)
    assert first
    assert again
    assert asked_again == 1 < asked_first
    broken = tuple(h for h in obligation.hypotheses if h.label != "A5")
    assert not searched(replace(obligation, hypotheses=broken))[0]
