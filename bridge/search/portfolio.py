"""Lets solvers take turns on one obligation, and says what each made of it."""

import re
from collections.abc import Generator
from dataclasses import dataclass, replace

from bridge.formula.operators import ELEMENTARY
from bridge.formula.printing import show
from bridge.formula.profile import profile
from bridge.kernel.sequent import Sequent
from bridge.kernel.smt.script import Needs, Script
from bridge.kernel.theorem import Proof
from bridge.search.cross_check import Confirm
from bridge.search.flows import solutions
from bridge.search.run import OutOfTimeError, Refuted, Run
from bridge.search.strategy import plain_plan, plan
from bridge.search.tactics import FIRST_ROUND, AnyOf, Later, Tactic
from bridge.search.task import Task
from bridge.search.unsat_core import with_fewest_hypotheses
from bridge.solvers.catalogue import Solver, installed
from bridge.solvers.scripts import needs_of
from bridge.solvers.session import Said, Session
from bridge.verdicts import Attempt, Proposal, Verdict

_TURN = 0.5  # A solver keeps its turn until it is this far ahead of another.
_TURN_TO_CONFIRM = FIRST_ROUND / 2  # Any of them will do, so the next is asked at once.
_ORACLE_SECONDS = 2.0
_THIRD_OPINION_SECONDS = 0.25

_Steps = Generator[None, None, Proposal]


@dataclass
class _Contender:
    run: Run
    steps: _Steps

    @property
    def had(self) -> float:
        """Seconds. A query that its solver declined was quick, but still had to be translated."""
        return self.run.spent + self.run.forfeited + FIRST_ROUND * self.run.declined


class Portfolio:
    """Keeps the solvers' processes from one obligation to the next."""

    def __init__(self, megabytes: int) -> None:
        self.megabytes = megabytes
        self._sessions: dict[Solver, Session] = {}
        self._precedents: dict[frozenset[str], object] = {}

    def close(self) -> None:
        for session in self._sessions.values():
            session.close()

    def session(self, solver: Solver) -> Session:
        if solver not in self._sessions:
            self._sessions[solver] = Session(solver, self.megabytes)
        return self._sessions[solver]

    def oracle(self, assertions: str) -> bool:
        """For the exact evaluator. Only built-in solvers are asked, and only `unsat` counts."""
        script = Script(assertions, ~Needs.NOTHING, "ALL")
        for solver in installed():
            said = self.session(solver).ask(script, _ORACLE_SECONDS).said
            if said in (Said.UNSAT, Said.SAT):
                return said is Said.UNSAT
        return False

    def attempt(self, task: Task) -> dict[str, Attempt]:
        return task.checked(self.search(task))

    def search(self, task: Task) -> dict[str, Proposal]:
        """Without `cross_check`, a solver still at work when another decides is left out."""
        shared: dict[object, object] = {}
        known = self._precedents
        runs = [
            Run(task.obligation, self.session(s), self.oracle, task.seconds, shared, known)
            for s in task.solvers
        ]
        for run in runs:
            run.session.receipts.clear()
            run.leads = task.cross_check or run is runs[0]
            quick = (each.session for each in runs if each.session.solver.is_quick)
            if run.session.solver.is_kept and not run.session.solver.is_quick:
                run.scout = next(quick, None)
        waiting = [_Contender(run, _steps(run)) for run in runs]
        finished: list[tuple[Run, Proposal]] = []
        provers: list[Run] = []
        while waiting:
            turn = _TURN_TO_CONFIRM if provers else _TURN
            least = min(each.had for each in waiting)
            contender = next(each for each in waiting if each.had <= least + turn)
            try:
                next(contender.steps)
            except StopIteration as end:
                waiting.remove(contender)
                finished.append((contender.run, proposal := end.value))
                if proposal.proof:
                    provers.append(contender.run)
                if (
                    proposal.proof or proposal.attempt.verdict.is_decisive
                ) and not task.cross_check:
                    break
                if proposal.proof:
                    _hand_round(proposal.proof, len(provers), waiting)
        return {run.session.solver.name: _signed(run, p, provers) for run, p in finished}


def _hand_round(proof: Proof, agreeing: int, others: list[_Contender]) -> None:
    """The others get the first proof's leaves, and little more time once two solvers agree."""
    others.sort(key=lambda each: not each.run.session.solver.is_quick)
    for other in (each for each in others if each.run.session.solver.is_kept):
        if agreeing == 1:
            other.steps.close()
            other.run.turn, other.steps = 0, _steps(other.run, proof)
        else:
            other.run.budget = min(other.run.budget, other.run.spent + _THIRD_OPINION_SECONDS)


def _steps(run: Run, found: Proof | None = None) -> _Steps:
    obligation, kept = run.obligation, run.session.solver.is_kept
    tactic: Tactic
    if found:
        afresh = Later(lambda: plan(obligation), skipped=2, share=1 / 9)  # As from the first round.
        tactic = AnyOf([Confirm(Sequent.of(obligation), found), afresh])
    else:
        tactic = plan(obligation) if kept else plain_plan(obligation)
    verdict, reason = Verdict.UNKNOWN, "the solver found neither a proof nor a small counterexample"
    try:
        yield from tactic.rounds(run, FIRST_ROUND if kept else run.budget)
    except Refuted as refuted:
        return Proposal(Attempt(Verdict.REFUTED, counterexample=refuted.counterexample))
    except OutOfTimeError:
        run.cut_short = True
    if run.cut_short:
        verdict, reason = Verdict.TIMEOUT, f"no answer with a limit of {run.budget:.3g} s"
    if proof := tactic.proof:
        proof = with_fewest_hypotheses(run, proof) if obligation.is_health_check else proof
        return Proposal(Attempt(Verdict.UNKNOWN, invariants=run.invariants), proof)
    if verdict is Verdict.UNKNOWN and run.trouble and not run.doubt:
        return Proposal(Attempt(Verdict[run.trouble.said.name], reason=run.trouble.detail))
    stuck = re.sub(r"(?<=[\w'])∀\d+", "", show(tactic.open_goal)) if tactic.open_goal else ""
    reason = _explained(run, run.doubt or reason)
    return Proposal(Attempt(verdict, reason=reason, open_goal=stuck, hint=run.hint))


def _explained(run: Run, reason: str) -> str:
    flow = run.obligation.flow
    if flow is None:
        return reason
    if len(solutions(flow)) < len(flow.motions):
        reason = "the flow has no polynomial solution, and no differential invariant was shown"
    return f"{reason}; try KeYmaera X, with --solver keymaerax"


def _signed(run: Run, proposal: Proposal, provers: list[Run]) -> Proposal:
    undecided = not (proposal.proof or proposal.attempt.verdict.is_decisive)
    attempt = replace(
        proposal.attempt,
        seconds=run.spent,
        version=run.session.solver.version,
        disputes=undecided and _disputes(run, provers),
    )
    return replace(proposal, attempt=attempt, receipts=frozenset(run.session.receipts))


def _disputes(run: Run, provers: list[Run]) -> bool:
    """Whether its `sat` rules out a proof: the query is exact, or another finds it unsat."""
    query = run.satisfied
    if query is None or run.obligation.is_health_check:
        return False
    terms = (*query.hypotheses, query.goal)
    inexact = Needs.FUNCTIONS in needs_of(query) or any(
        profile(term).operators & ELEMENTARY for term in terms
    )
    if not (inexact or run.obligation.flow or query.encoding.opaque):
        return True
    return any(p.session.prove(query, _ORACLE_SECONDS).said is Said.UNSAT for p in provers)
