"""Puts one script to one solver. Any error in its output voids the answer."""

import re
import signal
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from hashlib import sha256
from pathlib import Path

from bridge.diagnostics import printable
from bridge.formula.tree import Term
from bridge.kernel.smt.query import Query
from bridge.kernel.smt.script import Needs, Script
from bridge.solvers.answers import Expression, UnreadableError, assignments
from bridge.solvers.catalogue import Solver
from bridge.solvers.process import DeadlineError, Process
from bridge.solvers.scripts import narrowed, needs_of, script_of

_MARK = "ebridge-end-of-answer"
_CORES = "(set-option :produce-unsat-cores true)"
_FIRST_ORDER = Needs.FUNCTIONS | Needs.QUANTIFIERS
_POLYNOMIAL = Needs.REALS | Needs.NONLINEAR
_START_SECONDS = 30
_CORE_SECONDS = 0.05  # For a second go at a query, just to learn its core.
_FEW_HYPOTHESES = 20  # With more, a nonlinear query seldom gives its core in that time.
_GRACE_SECONDS = 0.1  # To stop by itself, which saves starting it again.


class Said(Enum):
    UNSAT = auto()
    SAT = auto()
    UNKNOWN = auto()
    TIMEOUT = auto()
    UNSUPPORTED = auto()
    ERROR = auto()


@dataclass(frozen=True)
class Answer:
    said: Said
    detail: str = ""
    values: dict[str, Expression] = field(default_factory=dict)
    seconds: float = 0.0
    core: Sequence[int] = ()  # After `prove`: the positions of the facts that made it `unsat`.


def _read(output: str) -> Answer:
    # cvc5 says why, as in `unknown (INCOMPLETE)`.
    lines = [re.sub(r"^unknown .*", "unknown", line.strip()) for line in output.splitlines()]
    if errors := [line for line in lines if "(error" in line]:
        return Answer(Said.ERROR, printable(errors[0])[:200])
    words = [line for line in lines if line in ("sat", "unsat", "unknown", "timeout")]
    if "unsupported" in lines and not words:
        return Answer(Said.UNSUPPORTED, "the solver does not support this script")
    if len(words) != 1:
        return Answer(Said.ERROR, f"no clear answer: {printable(output.strip())[:200]!r}")
    return Answer(Said[words[0].upper()])


def _is_named(script: Script) -> bool:
    return " :named h.0))" in script.body


def _with_values(output: str) -> Answer:
    try:
        return Answer(Said.SAT, values=assignments(output))
    except UnreadableError:
        return Answer(Said.SAT)


def _death(code: int, output: str) -> Answer:
    how = f"was ended: {signal.strsignal(-code)}" if code < 0 else f"exited with code {code}"
    last = printable(output.strip()[-160:])
    return Answer(Said.ERROR, f"the solver {how}" + (f" after {last!r}" if last else ""))


class Session:
    def __init__(self, solver: Solver, megabytes: int) -> None:
        self.solver, self.megabytes = solver, megabytes
        self._process: Process | None = None
        self._pushed = False
        self._satisfiable: dict[bytes, Answer] = {}
        self.receipts: set[bytes] = set()  # The digests of the queries that it found `unsat`.

    def prove(
        self,
        query: Query,
        seconds: float,
        turn: int = 0,
        core: bool = False,
        comments: Sequence[str] = (),
        watched: Sequence[Term] = (),
    ) -> Answer:
        """The one way to a receipt. With `core`, there is also one for the part that sufficed."""
        core = core and self.solver.is_kept
        needs = needs_of(query)  # Not the script's, which include those of what is watched.
        at_once = core and self._bears_names(needs, turn)
        script = script_of(query, comments, watched, named=at_once)
        answer = self.ask(script, seconds, [f"watched.{n}" for n in range(len(watched))], turn)
        if answer.said is not Said.UNSAT:
            return answer
        self.receipts.add(query.digest)
        found = self._core(script) if at_once else None
        small = Needs.NONLINEAR not in needs or len(query.hypotheses) <= _FEW_HYPOTHESES
        if core and not at_once and small and self.solver.stacks and answer.seconds < _CORE_SECONDS:
            script = script_of(query, named=True)
            found = (
                self._core(script) if self.ask(script, _CORE_SECONDS).said is Said.UNSAT else None
            )
        if found is None:
            return replace(answer, core=range(len(query.declarations) + len(query.hypotheses)))
        part, positions = narrowed(query, found)
        self.receipts.add(part.digest)
        return replace(answer, core=positions)

    def _bears_names(self, needs: Needs, turn: int) -> bool:
        """Names turn off a solver's best methods for arithmetic, but not its instantiation."""
        easy = turn == 0 and Needs.NONLINEAR not in needs
        return easy or _FIRST_ORDER in needs or bool(self._stacked_check(needs, turn))

    def _stacked_check(self, needs: Needs, turn: int) -> str:
        """The command that decides a query after `push`, or none where a reset is better."""
        if turn or not self.solver.stacks:
            return ""
        if needs == _POLYNOMIAL:
            return self.solver.polynomial_check
        eliminable = Needs.QUANTIFIERS in needs and Needs.FUNCTIONS not in needs
        return "" if eliminable or Needs.NONLINEAR in needs else "(check-sat)"

    def _core(self, script: Script) -> list[int] | None:
        try:
            output = self._send("(get-unsat-core)", 1.0) if _is_named(script) else "()"
        except DeadlineError:
            output = ""
        if not re.fullmatch(r"\s*\((\s*h\.\d+)*\s*\)\s*", output):
            self.close()
            return None
        return sorted(map(int, re.findall(r"\d+", output)))

    def ask(
        self, script: Script, seconds: float, values: Sequence[str] = (), turn: int = 0
    ) -> Answer:
        """`values` are fetched on `sat`. `turn` picks among the solver's ways with quantifiers."""
        if Needs.QUANTIFIERS in script.needs and self.solver.quantifier_options is None:
            return Answer(Said.UNSUPPORTED, f"{self.solver.name} is not given quantifiers")
        key = sha256(f"{script.body}{values}".encode()).digest()
        if key in self._satisfiable:
            return self._satisfiable[key]
        try:
            if self.solver.is_kept:
                self._start()
            started = time.monotonic()
            try:
                run = self._ask_kept if self.solver.is_kept else self._ask_command
                answer = run(script, seconds, values, turn)
            except DeadlineError:
                self.close()
                answer = Answer(Said.TIMEOUT)
        except (OSError, DeadlineError) as error:
            self.close()
            return Answer(Said.ERROR, f"the solver could not be started: {type(error).__name__}")
        if answer.said is Said.SAT and self.solver.is_kept:
            self._satisfiable[key] = answer
        return replace(answer, seconds=time.monotonic() - started)

    def close(self, patience: float = 0) -> int:
        process, self._process, self._pushed = self._process, None, False
        return process.stop(patience) if process else 0

    def _start(self) -> None:
        if self._process is None:
            self._process = Process(self.solver.command, self.megabytes)
            self._send("", _START_SECONDS)

    def _send(self, text: str, seconds: float) -> str:
        assert self._process
        request = f'{text}\n(echo "{_MARK}")\n'
        output = self._process.exchange(request, seconds, lambda got: _MARK.encode() in got[-64:])
        return output.rpartition(_MARK)[0].rstrip('"') if _MARK in output else output

    def _request(self, script: Script, limit: str, models: bool, turn: int) -> list[str]:
        """The commands that leave nothing of an earlier query, and then put this one."""
        check = self._stacked_check(script.needs, turn)
        pushed, self._pushed = self._pushed, bool(check)
        if check:
            fresh = f"(reset) (set-option :produce-models true) {_CORES}"
            return ["(pop 1)" if pushed else fresh, limit, "(push 1)", script.body, check]
        lines = ["(reset)", f"(set-option :produce-models {str(models).lower()})", limit]
        lines += [_CORES] * _is_named(script)
        lines += [self.solver.polynomial_option] * (script.needs == _POLYNOMIAL)
        if Needs.QUANTIFIERS in script.needs and (ways := self.solver.quantifier_options):
            lines.append(ways[turn % len(ways)])
        return [*lines, f"(set-logic {script.logic})", script.body, "(check-sat)"]

    def _ask_kept(self, script: Script, seconds: float, values: Sequence[str], turn: int) -> Answer:
        started, option = time.monotonic(), self.solver.time_option
        limit = option and f"(set-option {option} {max(1, int(seconds * 1000))})"
        lines = self._request(script, limit, bool(values), turn)
        output = self._send("\n".join(lines), seconds + _GRACE_SECONDS * bool(limit))
        if self._process is None or self._process.ended:
            return _death(self.close(_GRACE_SECONDS), output)
        answer = _read(output)
        self._pushed &= answer.said in (Said.UNSAT, Said.SAT)  # Or it may be left half-way.
        if answer.said in (Said.UNKNOWN, Said.ERROR) and time.monotonic() - started > 0.9 * seconds:
            return Answer(Said.TIMEOUT)
        if answer.said is Said.ERROR:
            self.close()
        if answer.said is Said.SAT and values:
            return _with_values(self._send(f"(get-value ({' '.join(values)}))", seconds + 1))
        return answer

    def _ask_command(self, script: Script, seconds: float, values: Sequence[str], _: int) -> Answer:
        with tempfile.TemporaryDirectory(prefix="ebridge-") as folder:
            file = Path(folder, "query.smt2")
            file.write_text(script.standalone(values=values), encoding="ascii")
            command = [word.replace("{}", str(file)) for word in self.solver.command]
            self._process = Process(command, self.megabytes)
            self._process.close_input()
            output = self._process.exchange("", seconds, lambda _: False)
            code = self.close(patience=1)
        if values and output.split()[:1] in (["unsat"], ["unknown"]):
            return Answer(Said.UNKNOWN)  # Its complaint that it has no values is no fault.
        answer = _read(output)
        if code != 0 and not (answer.said is Said.ERROR and "(error" in answer.detail):
            return _death(code, output)
        return _with_values(output) if answer.said is Said.SAT else answer
