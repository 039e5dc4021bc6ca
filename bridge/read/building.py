"""Builds untyped trees for the formula grammar, and refuses the mixes that Rodin refuses."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

from lark import Token, Transformer, v_args

from bridge import limits
from bridge.diagnostics import FormulaError
from bridge.formula.operators import ASSOCIATIVE, COMPARISONS, Op
from bridge.formula.tree import Apply, Binder, Name, Number, Term, is_op
from bridge.formula.types import REAL, UNTYPED
from bridge.model.syntax import Assignment, Becomes, Definition

_RESTRICTED = {Op.INTER, Op.MINUS, Op.THEN, Op.DIRECT, Op.KEEP_RAN, Op.DROP_RAN}
# `a L b R c` means `(a L b) R c` for these pairs, and needs parentheses for all others.
_MAY_FOLLOW: dict[Op, set[Op]] = {
    **{op: {op} for op in (*ASSOCIATIVE, Op.PRODUCT, Op.PAIR)},
    **{op: {Op.ADD, Op.SUB} for op in (Op.ADD, Op.SUB)},
    **{op: {Op.MUL, Op.DIV, Op.MOD} for op in (Op.MUL, Op.DIV, Op.MOD)},
    Op.INTER: {Op.INTER, Op.MINUS, Op.KEEP_RAN, Op.DROP_RAN},
    Op.THEN: {Op.THEN, Op.KEEP_RAN, Op.DROP_RAN},
    Op.KEEP_DOM: _RESTRICTED,
    Op.DROP_DOM: _RESTRICTED,
}


def _at(token: Token) -> int:
    return token.start_pos or 0


def _mix_error(left: Token, right: Token) -> FormulaError:
    return FormulaError(
        _at(right),
        "syntax",
        f"'{left}' and '{right}' cannot be mixed without parentheses",
        f"write (a {left} b) {right} c or a {left} (b {right} c)",
    )


def _declared(terms: Sequence[Term]) -> tuple[Name, ...]:
    """The names that a binder or a definition declares, each with its `⦂` if it has one."""
    names: dict[str, Name] = {}
    for term in terms:
        name = term.parts[0] if is_op(term, Op.OF_TYPE) else term
        if not isinstance(name, Name):
            raise FormulaError(term.at, "syntax", "expected a name", "only names can be declared")
        if name.text in names:
            raise FormulaError(name.at, "duplicate", f"'{name.text}' is bound twice", "rename one")
        names[name.text] = name if name is term else replace(name, written=term)
    return tuple(names.values())


def _pattern_leaves(pattern: Term) -> tuple[Term, list[Term]]:
    """A λ pattern without its type annotations, and the declarations in it."""
    if is_op(pattern, Op.PAIR):
        # Recursion through `map` would use the C stack, whose overflow cannot be caught.
        (left, first), (right, second) = [_pattern_leaves(part) for part in pattern.parts]
        return Apply(Op.PAIR, (left, right), at=pattern.at), first + second
    return _declared([pattern])[0], [pattern]


@v_args(inline=True)
class Builder(Transformer[Token, Any]):
    """Runs while Lark parses, so that long formulas need no deep stack."""

    def terms(self, *terms: Term) -> tuple[Term, ...]:
        return terms

    expressions = actions = terms

    def names(self, *tokens: Token) -> tuple[Name, ...]:
        return tuple(map(self.name, tokens))

    def name(self, token: Token) -> Name:
        return Name(str(token), at=_at(token))

    def number(self, token: Token) -> Term:
        if len(token) > limits.DIGITS:
            message = f"this numeral passes the limit of {limits.DIGITS} digits"
            raise FormulaError(_at(token), "limit", message, "use a constant with axioms instead")
        return Number(Fraction(str(token)), type=REAL if "." in token else UNTYPED, at=_at(token))

    def infix(self, first: Term, *rest: Any) -> Term:
        operands, previous = [first], None
        for token, operand in zip(rest[::2], rest[1::2], strict=True):
            op = Op[token.type]
            if previous is not None:
                before = Op[previous.type]
                if op not in _MAY_FOLLOW.get(before, ()):
                    raise _mix_error(previous, token)
                if op is not before or op not in ASSOCIATIVE:
                    operands = [Apply(before, tuple(operands), at=first.at)]
            operands.append(operand)
            previous = token
        return Apply(Op[previous.type], tuple(operands), at=first.at) if previous else first

    def relation(self, *parts: Any) -> Term:
        tokens, operands = parts[1::2], parts[::2]
        for left, right in pairwise(tokens):
            if not {Op[left.type], Op[right.type]} <= COMPARISONS:
                message = f"'{left}' and '{right}' cannot be chained"
                raise FormulaError(_at(right), "syntax", message, "join two predicates with ∧")
        links = tuple(
            Apply(Op[token.type], pair, at=pair[0].at)
            for token, pair in zip(tokens, pairwise(operands), strict=True)
        )
        return links[0] if len(links) == 1 else Apply(Op.CHAIN, links, at=links[0].at)

    def product(self, *parts: Any) -> Term:
        """Operands after the first may carry a minus, where that has only one reading."""
        operators = [p for p in parts if isinstance(p, Token) and p.type != "SUB"]
        joined: list[Any] = []
        following: Token | None = None  # The next operator to the right.
        only_products = True
        for part in reversed(parts):
            if not (isinstance(part, Token) and part.type == "SUB"):
                joined.append(part)
                if isinstance(part, Token):
                    following = operators.pop()
                    only_products &= part.type == "MUL"
            elif following and not (only_products and operators[-1].type == "MUL"):
                raise _mix_error(part, following)
            else:
                joined[-1] = self.negative(part, joined[-1])
        return self.infix(*reversed(joined))

    power = product

    def negative(self, minus: Token, operand: Term) -> Term:
        if isinstance(operand, Number) and operand.at == minus.end_pos and operand.value >= 0:
            return replace(operand, value=-operand.value, at=_at(minus))
        return Apply(Op.NEG, (operand,), at=_at(minus))

    def negation_of(self, token: Token, operand: Term) -> Term:
        return Apply(Op.NOT, (operand,), at=_at(token))

    def call(self, head: Term, args: tuple[Term, ...]) -> Term:
        return Apply(Op.CALL, (head, *args), at=head.at)

    def image(self, relation: Term, of: Term) -> Term:
        return Apply(Op.IMAGE, (relation, of), at=relation.at)

    def converse(self, relation: Term) -> Term:
        return Apply(Op.CONVERSE, (relation,), at=relation.at)

    def empty(self, brace: Token) -> Term:
        return Apply(Op.EMPTY, at=_at(brace))

    def listed(self, brace: Token, members: tuple[Term, ...]) -> Term:
        return Apply(Op.LISTED, members, at=_at(brace))

    def quantifier(self, token: Token, names: tuple[Term, ...], *body: Term) -> Term:
        op = Op.SET_OF if token.type == "BRACE" else Op[token.type]
        return Binder(op, _declared(names), body, at=_at(token))

    explicit_binder = quantifier

    def implicit_binder(self, token: Token, value: Term, predicate: Term) -> Term:
        """`{E ∣ P}` binds the names of E; which words are names is for the checker to say."""
        return self.quantifier(token, (), predicate, value)

    def function(self, token: Token, pattern: Term, predicate: Term, value: Term) -> Term:
        plain, declared = _pattern_leaves(pattern)
        pair = Apply(Op.PAIR, (plain, value), at=pattern.at)
        return Binder(Op.SET_OF, _declared(declared), (predicate, pair), at=_at(token))

    def becomes(self, targets: tuple[Name, ...], values: tuple[Term, ...]) -> Assignment:
        if len(targets) != len(values):
            message = f"{len(targets)} variable(s) but {len(values)} value(s)"
            raise FormulaError(targets[0].at, "syntax", message, "give each variable one value")
        return Assignment(Becomes.EQUAL, targets, values)

    def becomes_at(self, function: Token, index: Term, value: Term) -> Assignment:
        return Assignment(Becomes.EQUAL, (self.name(function),), (value,), index)

    def becomes_in(self, targets: tuple[Name, ...], among: Term) -> Assignment:
        if len(targets) > 1:
            message = "':∈' assigns one variable"
            raise FormulaError(targets[1].at, "syntax", message, "use ':∣' for several")
        return Assignment(Becomes.MEMBER, targets, (among,))

    def becomes_such(self, targets: tuple[Name, ...], predicate: Term) -> Assignment:
        return Assignment(Becomes.SUCH_THAT, targets, (predicate,))

    def definition(self, head: Term, body: Term) -> Definition:
        name, *parameters = head.parts if is_op(head, Op.CALL) else (head,)
        return Definition(_declared([name])[0], _declared(parameters), body)
