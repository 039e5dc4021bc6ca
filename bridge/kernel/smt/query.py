"""The leaves that a solver closes."""

from dataclasses import dataclass
from hashlib import sha256

from bridge.formula.enumerations import Enumeration, enumerations
from bridge.formula.operators import FUNCTION_ARROWS, Op
from bridge.formula.tree import Apply, Name, Term, is_op
from bridge.kernel.rules import Rule
from bridge.kernel.sequent import Sequent
from bridge.kernel.well_typed import require


@dataclass(frozen=True)
class Encoding:
    """Ways to translate, all of them sound. They differ only in what solvers find easy."""

    coded: bool = False  # The members of enumerations are numbers, which keeps arithmetic pure.
    real_codes: bool = False
    opaque: bool = False  # Each nonlinear term is an unknown.
    handles: bool = False  # Each set is a term, whose operator a solver unfolds only at need.


@dataclass(frozen=True)
class Shape:
    """What a translation builds in."""

    enumerations: tuple[Enumeration, ...]
    functions: frozenset[Name]
    encoding: Encoding


@dataclass(frozen=True)
class Query:
    """Of the `declarations`, only the enumerations and functions that they state are assumed."""

    declarations: tuple[Term, ...]
    hypotheses: tuple[Term, ...]
    goal: Term
    encoding: Encoding

    @property
    def shape(self) -> Shape:
        listed = {each.carrier: each for each in enumerations(self.declarations)}
        functions = frozenset(filter(None, map(declared_function, self.declarations)))
        return Shape(tuple(listed.values()), functions, self.encoding)

    @property
    def digest(self) -> bytes:
        terms = (*self.declarations, *self.hypotheses, self.goal)
        return sha256(b"".join([term.digest for term in terms])).digest()


def declared_function(fact: Term) -> Name | None:
    match fact:
        case Apply(Op.IN, (Name() as function, arrow)) if is_op(arrow, *FUNCTION_ARROWS):
            return function
    return None


@dataclass(frozen=True)
class AskSolver(Rule):
    """─────────  where a solver finds the cited facts with ¬G unsatisfiable
      Γ ⊢ G

    The first `declarations` of the cited facts are the query's declarations.
    """

    encoding: Encoding = Encoding()
    declarations: int = 0

    def query(self, sequent: Sequent, *cited: Term) -> Query:
        names = {(n.text, n.type) for term in (*cited, sequent.goal) for n in term.free.values()}
        require(len(dict(names)) == len(names), "one name has two types")
        first = self.declarations
        return Query(cited[:first], cited[first:], sequent.goal, self.encoding)
