"""What typed terms must satisfy beyond their types: exponents and integrands."""

from bridge import limits
from bridge.diagnostics import FormulaError
from bridge.formula.operators import Op
from bridge.formula.polynomial import NotPolynomialError, degree
from bridge.formula.printing import show
from bridge.formula.tree import Apply, Binder, Number, Term
from bridge.formula.types import REAL


def check_node(node: Apply) -> tuple[str, str, str] | None:
    """The code, message and hint of what is wrong with this node itself."""
    match node.op, node.args:
        case Op.EXP, (_, exponent) if node.type is REAL:
            if not isinstance(exponent, Number) or exponent.value < 0:
                message = "the exponent of a real must be a natural numeral"
                return "type", message, "write a numeral such as x^2, or 1 / x^2"
        case Op.INTEGRAL, (_, _, Binder(_, (variable,), (integrand,))):
            try:
                found = degree(integrand, {variable.text: 1})
            except NotPolynomialError as error:
                message = f"the integrand is not a polynomial in '{variable.text}'"
                return "integral", message, f"the obstacle is {show(error.culprit)}"
            if found > limits.INTEGRAND_DEGREE:
                message = f"this integrand passes the degree limit of {limits.INTEGRAND_DEGREE}"
                return "limit", message, "write the integral's value instead"
    return None


def check_exponents(term: Term) -> None:
    if _exponent(term, {}) > limits.EXPONENT:
        message = f"this formula passes the exponent limit of {limits.EXPONENT}"
        raise FormulaError(0, "limit", message, "nested exponents multiply; use a constant instead")


def _exponent(term: Term, known: dict[int, int]) -> int:
    """The largest product of nested numeral exponents."""
    if id(term) not in known:
        most = max([_exponent(part, known) for part in term.parts], default=1)
        match term:
            case Apply(Op.EXP, (_, Number(value))):
                most *= max(1, int(value))
        known[id(term)] = most
    return known[id(term)]
