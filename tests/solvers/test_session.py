"""A solver that is kept between queries gives sound cores, and forgets each query."""

import pytest

from bridge.search.queries import Leaf
from bridge.search.subgoal import Subgoal
from bridge.solvers.catalogue import solver_from
from bridge.solvers.scripts import needs_of, script_of
from bridge.solvers.session import Said, Session
from tests.helpers import obligations_of

# Declarations, the two axioms that the goal needs, one that it does not, and the goal.
KINDS = {
    "linear": ("constants x y z", "x > 1.5", "y > x", "z > 0.5", "y > 1"),
    "polynomial": ("constants x y z", "x = 2.0 ∗ y", "y ∗ y > 1.0", "z ∗ z > 4.0", "x ∗ x > 4"),
    "first-order": ("sets S constants A B C D", "A ⊆ S ∖ B", "C ⊆ B", "D ⊂ S", "A ∩ C = ∅"),
}


def leaf_of(kind, without=None):
    declared, *axioms, goal = KINDS[kind]
    stated = " ".join(f"@a{at} {axiom}" for at, axiom in enumerate(axioms))
    text = f"context C {declared} axioms {stated} theorem @t {goal} end"
    whole = Subgoal.of(obligations_of(text)["C/t/THM"])
    subgoal = Subgoal(tuple(h for h in whole.hypotheses if h.label != without), whole.goal)
    return Leaf.of(subgoal, subgoal.declarations)


@pytest.fixture(params=["z3", "cvc5"])
def session(request):
    kept = Session(solver_from(request.param), 2048)
    yield kept
    kept.close()


@pytest.mark.parametrize("kind", KINDS)
def test_a_core_has_every_hypothesis_that_is_needed(session, kind):
    leaf = leaf_of(kind)
    answer = session.prove(leaf.query, 20, core=True)
    used = {leaf.cited[at].label for at in answer.core}
    assert answer.said is Said.UNSAT
    assert used == {"a0", "a1"} if session.solver.stacks else used >= {"a0", "a1"}


def test_no_assertion_outlives_its_query(session):
    for kind in [*KINDS, *KINDS]:
        assert session.prove(leaf_of(kind).query, 20, core=True).said is Said.UNSAT
        for needed in ("a0", "a1"):
            weakened = leaf_of(kind, without=needed).query
            assert session.prove(weakened, 0.5, core=True).said not in (Said.UNSAT, Said.ERROR)
            assert weakened.digest not in session.receipts


@pytest.mark.parametrize("kind", KINDS)
def test_a_query_needs_what_its_script_needs(kind):
    query = leaf_of(kind).query
    assert needs_of(query) == script_of(query).needs
